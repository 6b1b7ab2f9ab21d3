//! A console of a test's own, which it can read and type in.

#![expect(unsafe_code, reason = "std cannot read a console's screen or type in it")]

use std::fs::File;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, Stdio};

use windows_sys::Win32::System::Console as win32;
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use crate::support::eventually;

const MARK: &str = "GFSC_TEST_HAS_CONSOLE";

pub struct Console(());

/// A process has one console, so the calling test is run again in a process of its own.
pub fn with_console(test: impl FnOnce(&Console)) {
    if std::env::var_os(MARK).is_some() {
        extern "system" fn survive(_: u32) -> i32 {
            1
        }
        // SAFETY: the first call stops ignoring Ctrl-C, which children would inherit. The handler does nothing.
        unsafe {
            win32::SetConsoleCtrlHandler(None, 0);
            win32::SetConsoleCtrlHandler(Some(survive), 1);
        }
        return test(&Console(()));
    }
    let name = std::thread::current().name().expect("a test's thread has its name").to_owned();
    let mut again = Command::new(std::env::current_exe().expect("a path"));
    again.args([&name, "--exact"]).env(MARK, "1").creation_flags(CREATE_NO_WINDOW);
    // A pipe would be held open by any program that a failed test leaves running.
    let log = tempfile::NamedTempFile::new().expect("a scratch file");
    let status =
        again.stdout(log.reopen().expect("the log")).stderr(Stdio::null()).status().expect("it starts");
    let log = std::fs::read_to_string(log).expect("the log");
    assert!(status.success() && log.contains("1 passed"), "{log}");
}

fn open(name: &str) -> File {
    File::options().read(true).write(true).open(name).expect("a console")
}

impl Console {
    /// Starts `command` with all three of its streams in the console.
    pub fn start(&self, mut command: Command) -> Child {
        command
            .stdin(open("CONIN$"))
            .stdout(open("CONOUT$"))
            .stderr(open("CONOUT$"))
            .spawn()
            .expect("it starts")
    }

    pub fn screen(&self) -> String {
        let (mut units, mut count, corner) = (vec![0; 120 * 50], 0, win32::COORD { X: 0, Y: 0 });
        let screen = open("CONOUT$");
        // SAFETY: there is room for that many.
        unsafe {
            win32::ReadConsoleOutputCharacterW(
                screen.as_raw_handle(),
                units.as_mut_ptr(),
                120 * 50,
                corner,
                &mut count,
            )
        };
        let text = String::from_utf16_lossy(&units[..count as usize]);
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Those of the first cell, as the console numbers them.
    pub fn first_colours(&self) -> u16 {
        let (screen, mut colours) = (open("CONOUT$"), 0);
        // SAFETY: there is room for one.
        unsafe {
            win32::ReadConsoleOutputAttribute(
                screen.as_raw_handle(),
                &mut colours,
                1,
                Default::default(),
                &mut 0,
            )
        };
        colours
    }

    /// Waits until the screen has `text`, with one space for any run of them.
    pub fn await_text(&self, text: &str) {
        let shown_on_failure = Screen(self);
        eventually(text, || shown_on_failure.0.screen().contains(text));
    }

    pub fn type_in(&self, text: &str) {
        const ENTER: u16 = 0x0d;
        let keyboard = open("CONIN$");
        for unit in text.encode_utf16() {
            for is_down in [1, 0] {
                let mut record =
                    win32::INPUT_RECORD { EventType: win32::KEY_EVENT as u16, ..Default::default() };
                record.Event.KeyEvent = win32::KEY_EVENT_RECORD {
                    bKeyDown: is_down,
                    wRepeatCount: 1,
                    wVirtualKeyCode: if unit == ENTER { ENTER } else { 0 },
                    uChar: win32::KEY_EVENT_RECORD_0 { UnicodeChar: unit },
                    ..Default::default()
                };
                // SAFETY: there is one record.
                unsafe { win32::WriteConsoleInputW(keyboard.as_raw_handle(), &record, 1, &mut 0) };
            }
        }
    }

    /// Leaves the console to `program` alone for as long as `meanwhile` takes.
    pub fn leave_to(&self, program: &mut Child, meanwhile: impl FnOnce(&mut Child)) {
        // SAFETY: it takes nothing.
        unsafe { win32::FreeConsole() };
        meanwhile(program);
        // SAFETY: it takes no pointer.
        assert_ne!(unsafe { win32::AttachConsole(program.id()) }, 0, "the program has gone");
    }

    pub fn press_ctrl_c(&self) {
        // SAFETY: it takes no pointer, and reaches only the processes in this console.
        unsafe { win32::GenerateConsoleCtrlEvent(win32::CTRL_C_EVENT, 0) };
    }
}

/// Shows the screen if a test fails while it exists.
struct Screen<'a>(&'a Console);

impl Drop for Screen<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("the screen: {}", self.0.screen());
        }
    }
}
