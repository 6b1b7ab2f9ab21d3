//! Starting another process so that it cannot outlive this one.

#![expect(unsafe_code, reason = "std has no jobs")]

use std::process::{Child, Command};
use std::sync::Once;
use std::{io, ptr};

use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

/// Starts `command`, as a child that Windows ends when this process does, however that comes about.
pub fn spawn(command: &mut Command) -> io::Result<Child> {
    static HAS_JOINED: Once = Once::new();
    HAS_JOINED.call_once(join_a_job);
    super::persist(|| command.spawn())
}

/// A child is in its parent's job from its first moment. The job's one handle closes when this process ends.
fn join_a_job() {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let size = size_of_val(&limits) as u32;
    // SAFETY: the limits are of the kind and the size that are named. A job that could not be made is a null
    // handle, which the other calls refuse; the program should then still run.
    unsafe {
        let job = CreateJobObjectW(ptr::null(), ptr::null());
        SetInformationJobObject(job, JobObjectExtendedLimitInformation, (&raw const limits).cast(), size);
        AssignProcessToJobObject(job, GetCurrentProcess());
    }
}
