//! The debugger on a pseudo-terminal: however it ends, it does end, and it leaves the terminal as it was.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};
use rustix::{io, pty};

use crate::support::{Folder, GFSC};

/// Long enough that only a hang reaches it.
const PATIENCE: Duration = Duration::from_secs(60);
const MOMENT: Duration = Duration::from_millis(50);

/// gfsc debugging an endless loop.
struct Debugger {
    process: Child,
    /// The end that a terminal window would hold.
    window: Option<File>,
    terminal: File,
    folder: Folder,
}

impl Debugger {
    fn start() -> std::io::Result<Self> {
        let mut debugger = Self::on_a_terminal(Command::new(GFSC).args(["debug", "a.gfs"]))?;
        debugger.await_text("paused");
        Ok(debugger)
    }

    fn on_a_terminal(command: &mut Command) -> std::io::Result<Self> {
        let window = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
        io::fcntl_setfd(&window, io::FdFlags::CLOEXEC)?;
        pty::grantpt(&window)?;
        pty::unlockpt(&window)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let terminal = File::from(rustix::fs::open(pty::ptsname(&window, [])?, flags, Mode::empty())?);
        tcsetwinsize(&terminal, Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 })?;

        let folder = Folder::with(&[("a.gfs", "add r0 1\njmp -1")]);
        let process = command
            .current_dir(folder.path())
            .stdin(terminal.try_clone()?)
            .stdout(terminal.try_clone()?)
            .stderr(terminal.try_clone()?)
            .spawn()?;
        Ok(Self { process, window: Some(window.into()), terminal, folder })
    }

    fn press(&mut self, keys: &str) {
        self.window.as_ref().expect("an open window").write_all(keys.as_bytes()).expect("keys are taken");
    }

    /// What has been drawn, if anything is within a moment.
    fn take_drawing(&mut self) -> String {
        let Some(window) = &mut self.window else {
            std::thread::sleep(MOMENT);
            return String::new();
        };
        let wait = Timespec::try_from(MOMENT).expect("a short time");
        let mut bytes = [0; 4096];
        let count = match poll(&mut [PollFd::new(window, PollFlags::IN)], Some(&wait)) {
            Ok(1) => window.read(&mut bytes).expect("a readable window"),
            _ => 0,
        };
        String::from_utf8_lossy(&bytes[..count]).into_owned()
    }

    /// Keeps the window drained until `look`, given all that was drawn meanwhile, finds something.
    fn wait_for<T>(&mut self, mut look: impl FnMut(&mut Child, &str) -> Option<T>) -> T {
        let (started, mut drawn) = (Instant::now(), String::new());
        while started.elapsed() < PATIENCE {
            drawn += &self.take_drawing();
            if let Some(found) = look(&mut self.process, &drawn) {
                return found;
            }
        }
        panic!("the debugger hangs");
    }

    fn await_text(&mut self, text: &str) {
        self.wait_for(|_, drawn| drawn.contains(text).then_some(()));
    }

    fn await_end(&mut self) -> ExitStatus {
        self.wait_for(|process, _| process.try_wait().expect("a child"))
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process), signal).expect("it is running");
    }

    fn terminal_echoes(&self) -> bool {
        tcgetattr(&self.terminal).expect("a terminal").local_modes.contains(LocalModes::ECHO)
    }
}

impl Drop for Debugger {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn a_key_quits_an_endless_loop_and_restores_the_terminal() {
    let mut debugger = Debugger::start().unwrap();
    assert!(!debugger.terminal_echoes());
    debugger.press("c");
    debugger.await_text("running");
    debugger.press("q");
    assert_eq!(debugger.await_end().code(), Some(0));
    assert!(debugger.terminal_echoes());
}

#[test]
fn reloading_shows_errors_and_then_runs_the_mended_program() {
    let mut debugger = Debugger::start().unwrap();
    debugger.folder.write("a.gfs", "ad r0 1");
    debugger.press("r");
    debugger.await_text("unknown");
    debugger.folder.write("a.gfs", "set r0 1111\nmul r0 7\nlog r0");
    debugger.press("rc");
    debugger.await_text("7777");
}

#[test]
fn a_signal_restores_the_terminal() {
    let mut debugger = Debugger::start().unwrap();
    debugger.signal(Signal::TERM);
    assert_eq!(debugger.await_end().signal(), Some(Signal::TERM.as_raw()));
    assert!(debugger.terminal_echoes());
}

/// It is not the controlling terminal, so no signal arrives to help.
#[test]
fn closing_the_window_ends_the_debugger() {
    for keys in ["", "p", "c", "\x1b["] {
        let mut debugger = Debugger::start().unwrap();
        debugger.press(keys);
        debugger.take_drawing();
        debugger.window = None;
        assert_eq!(debugger.await_end().code(), Some(1), "after {keys:?}");
    }
}

/// The test starts itself again, on a terminal, to have a process that panics.
#[test]
fn a_panic_restores_the_terminal_and_says_what_to_report() {
    if std::env::var_os("GFSC_TEST_PANIC").is_some() {
        return gfsc::cli::panic_in_the_debugger();
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]).env("GFSC_TEST_PANIC", "1");
    let mut debugger = Debugger::on_a_terminal(&mut command).unwrap();
    let drawn = debugger.wait_for(|_, drawn| drawn.contains("may work").then(|| drawn.to_owned()));
    let (_, after_the_screen) = drawn.split_once("\x1b[?1049l").unwrap();
    for part in ["gfsc has a bug", "not the fault of your program", "Please report", "panic.rs", "on purpose"]
    {
        assert!(after_the_screen.contains(part), "{drawn}");
    }
    assert!(!debugger.await_end().success() && debugger.terminal_echoes());
}
