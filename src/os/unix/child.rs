//! Starting another process so that it cannot outlive this one, or its allowance of processor time.

#![expect(unsafe_code, reason = "a child has to be set up between `fork` and `exec`")]

use std::ffi::CString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

/// Starts `command`, as a child that the system kills if the calling thread ends first. Only Linux can promise that.
pub fn spawn(command: &mut Command) -> io::Result<Child> {
    #[cfg(target_os = "linux")]
    end_with_parent(command);
    execute_plainly(command)?;
    // A child that another thread is starting can briefly hold a new file open for writing.
    for _ in 0..200 {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(Duration::from_millis(5))
            }
            result => return result,
        }
    }
    command.spawn()
}

/// Makes this process `command`, and returns only if that fails.
pub fn become_it(command: &mut Command) -> io::Error {
    execute_plainly(command).err().unwrap_or_else(|| command.exec())
}

/// If the system cannot run a file, `execvp` gives it to a shell as a script. This reports the error instead.
///
/// `command` must be a path with no arguments, and have had everything else done to it.
fn execute_plainly(command: &mut Command) -> io::Result<()> {
    let path = CString::new(command.get_program().as_bytes())?;
    let added = command.get_envs().filter_map(|(name, value)| Some((name.to_owned(), value?.to_owned())));
    let inherited = std::env::vars_os().filter(|(name, _)| command.get_envs().all(|(own, _)| own != name));
    let mut variables = Vec::new();
    for (name, value) in added.chain(inherited) {
        variables.push(CString::new([name.as_bytes(), b"=", value.as_bytes()].concat())?);
    }
    // As addresses, since a closure that holds pointers could not be handed over.
    let environment: Vec<usize> = variables.iter().map(|text| text.as_ptr() as usize).chain([0]).collect();
    let execute = move || {
        let (arguments, _kept_alive) = ([path.as_ptr(), std::ptr::null()], &variables);
        // SAFETY: the path and the variables are C strings that the closure owns, and both lists end with a null pointer.
        checked(unsafe { libc::execve(path.as_ptr(), arguments.as_ptr(), environment.as_ptr().cast()) })
    };
    // SAFETY: it makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(execute) };
    Ok(())
}

#[cfg(target_os = "linux")]
fn end_with_parent(command: &mut Command) {
    use rustix::process::{Signal, getpid, getppid, set_parent_process_death_signal};

    let parent = getpid();
    let ask = move || {
        // An emulator may not know the request, and the program should still run.
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        // The parent may have gone before it was made.
        if getppid() == Some(parent) { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    };
    // SAFETY: it makes two system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(ask) };
}

/// Keeps `descriptor` open in what `command` becomes, and in no other child.
#[cfg(target_os = "linux")]
pub fn pass_on(command: &mut Command, descriptor: std::os::fd::RawFd) {
    // SAFETY: `fcntl` may be called there, and takes no pointer.
    unsafe { command.pre_exec(move || checked(libc::fcntl(descriptor, libc::F_SETFD, 0))) };
}

/// The signal that ends a child at its limit on processor time.
pub const OUT_OF_TIME: i32 = libc::SIGPROF;

/// The child carries the timer itself, so it holds even if this process is suspended or killed.
pub fn limit_processor_time(command: &mut Command, limit: Duration) {
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec: limit.as_secs() as _, tv_usec: limit.subsec_micros() as _ },
    };
    let start_timer = move || {
        // SAFETY: zeros are a valid set of signals, and each pointer is to a local or null.
        unsafe {
            // The signal may have been ignored or blocked by whatever started gfsc.
            let mut signals: libc::sigset_t = std::mem::zeroed();
            libc::sigaddset(&mut signals, OUT_OF_TIME);
            libc::sigprocmask(libc::SIG_UNBLOCK, &signals, std::ptr::null_mut());
            libc::signal(OUT_OF_TIME, libc::SIG_DFL);
            checked(libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()))
        }
    };
    // SAFETY: it makes only system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(start_timer) };
}

/// Lets this process learn how its children end, which it cannot while `SIGCHLD` is ignored.
pub fn keep_statuses() {
    // SAFETY: the default action installs no code.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

fn checked(result: libc::c_int) -> io::Result<()> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
