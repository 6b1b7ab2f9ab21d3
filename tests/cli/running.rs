//! A process that a test watches from outside, through /proc, so that no test depends on how fast it runs.

#![cfg(target_os = "linux")]

use std::fs;
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, ExitStatus, Output, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::support::{Folder, command_in};

/// Waits until `look` finds something. Only a hang takes as long as it is given.
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// What /proc says of a process.
pub struct Status {
    /// `R` for running, `S` for waiting, `T` for stopped and `Z` for ended.
    pub state: char,
    parent: i32,
    /// Its processor time, in hundredths of a second.
    pub ticks: u64,
}

pub fn status(process: Pid) -> Option<Status> {
    let text = fs::read_to_string(format!("/proc/{}/stat", process.as_raw_pid())).ok()?;
    let fields: Vec<&str> = text.rsplit_once(") ")?.1.split(' ').collect();
    Some(Status {
        state: fields[0].chars().next()?,
        parent: fields[1].parse().ok()?,
        ticks: fields[11].parse().ok()?,
    })
}

/// A shell command with a process group of its own and pipes for its streams. It should end in `exec`.
pub struct Running(Child);

impl Running {
    pub fn start(folder: &Folder, script: &str) -> Self {
        let mut command = command_in(folder.path(), script);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        Self(command.spawn().expect("bash runs"))
    }

    fn id(&self) -> Pid {
        Pid::from_child(&self.0)
    }

    pub fn input(&mut self) -> &mut ChildStdin {
        self.0.stdin.as_mut().expect("a pipe")
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(self.id(), signal).expect("it is running");
    }

    /// Signals it and its children, as the terminal does for Ctrl-C and Ctrl-Z.
    pub fn signal_all(&self, signal: Signal) {
        kill_process_group(self.id(), signal).expect("it is running");
    }

    /// Waits until one of its children has had some processor time.
    pub fn await_child(&self) -> Pid {
        let is_busy_child = |&process: &Pid| {
            status(process).is_some_and(|status| status.parent == self.id().as_raw_pid() && status.ticks > 0)
        };
        eventually("a child", || {
            let names = fs::read_dir("/proc").expect("/proc").flatten().map(|entry| entry.file_name());
            names.filter_map(|name| Pid::from_raw(name.to_str()?.parse().ok()?)).find(is_busy_child)
        })
    }

    /// Waits until it has computed for far longer than starting up takes.
    pub fn await_busy(&self) {
        eventually("it to be busy", || status(self.id()).filter(|status| status.ticks >= 15));
    }

    /// Waits until it has written something, and can go no further by itself.
    pub fn await_stalled(&self) {
        let has_written = || rustix::io::ioctl_fionread(self.0.stdout.as_ref().expect("a pipe")) != Ok(0);
        eventually("it to wait", || {
            has_written().then(|| status(self.id()))?.filter(|status| status.state == 'S')
        });
    }

    /// Waits for its end without reading its output.
    pub fn await_end(&mut self) -> ExitStatus {
        eventually("it to end", || self.0.try_wait().expect("a child"))
    }

    pub fn finish(mut self) -> Output {
        let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
        self.0.stdout.take().expect("a pipe").read_to_end(&mut stdout).expect("its output");
        self.0.stderr.take().expect("a pipe").read_to_end(&mut stderr).expect("its errors");
        Output { status: self.await_end(), stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = kill_process_group(self.id(), Signal::KILL);
        let _ = self.0.wait();
    }
}
