//! What a person sees and types.

use std::io::Read;
use std::process::Stdio;

use crate::console::with_console;
use crate::support::Folder;

/// Windows' status for a process that Ctrl-C ended.
const INTERRUPTED: Option<i32> = Some(0xc000_013a_u32 as i32);

#[test]
fn accents_are_shown_and_typed_rightly() {
    with_console(|console| {
        let source =
            "prints \"Prénom? \"\nalloc $t0 400\nreadln $t0 100\nprints \"→ \"\nprints $t0\nreadi $t1";
        let folder = Folder::with(&[("à.ez", source)]);
        for (mode, name) in [("-O2", "Zoë"), ("--interpret", "Łukasz")] {
            let mut program = console.start(folder.command("gfsc", &["run", mode, "à.ez"]));
            console.type_in(&format!("{name}\r"));
            console.await_text(&format!("→ {name}"));
            // Ctrl-Z ends the input.
            console.type_in("\x1a\r");
            assert_eq!(program.wait().unwrap().code(), Some(70));
        }
        console.await_text("Prénom?");
        console.await_text("à.ez:6");
    });
}

#[test]
fn a_character_may_be_printed_a_byte_at_a_time() {
    with_console(|console| {
        let source = "add r20 r0 text\nscall 4\nstop\ntext:\n\"é\"";
        let folder = Folder::with(&[("a.asm", source)]);
        assert!(console.start(folder.command("gfsc", &["run", "a.asm"])).wait().unwrap().success());
        assert_eq!(console.screen(), "é");
    });
}

#[test]
fn an_error_is_red() {
    with_console(|console| {
        let folder = Folder::with(&[("a.gfs", "ad r0 1")]);
        let mut check = folder.command("gfsc", &["check", "a.gfs"]);
        check.env_remove("NO_COLOR").env_remove("TERM");
        console.start(check).wait().unwrap();
        assert!(console.screen().starts_with("error: unknown instruction `ad` --> a.gfs:1:1"));
        assert_eq!(console.first_colours(), 0xc);
    });
}

#[test]
fn ctrl_c_keeps_all_the_output_and_leaves_nothing() {
    with_console(|console| {
        let folder = Folder::with(&[("a.gfs", "add r0 1\nlog r0\njmp -2")]);
        folder.run("gfsc", &["a.gfs"]);
        for (program, arguments) in
            [("a.exe", &[][..]), ("gfsc", &["run", "a.gfs"]), ("gfsc", &["run", "--interpret", "a.gfs"])]
        {
            let mut running = folder.command(program, arguments).stdout(Stdio::piped()).spawn().unwrap();
            let (mut pipe, mut output) = (running.stdout.take().unwrap(), vec![0; 10]);
            pipe.read_exact(&mut output).unwrap();
            console.press_ctrl_c();
            pipe.read_to_end(&mut output).unwrap();
            assert_eq!(running.wait().unwrap().code(), INTERRUPTED, "{arguments:?}");
            let output = String::from_utf8(output).unwrap();
            assert!(output.ends_with('\n') && output.lines().zip(1..).all(|(line, n)| line == n.to_string()));
            assert!(folder.temporary_files().is_empty());
        }
    });
}

#[test]
fn ctrl_c_at_a_prompt_is_not_the_end_of_the_input() {
    with_console(|console| {
        let folder = Folder::with(&[("a.ez", "prints \"number?\"\nreadi $t0")]);
        let mut program = console.start(folder.command("gfsc", &["run", "a.ez"]));
        console.await_text("number?");
        console.press_ctrl_c();
        assert_eq!(program.wait().unwrap().code(), INTERRUPTED);
        assert_eq!(console.screen(), "number?");
    });
}

#[test]
fn ctrl_c_stops_a_test_and_leaves_nothing() {
    with_console(|console| {
        let folder = Folder::with(&[("a.gfs", "add r0 1\njmp -1"), ("a.out", "")]);
        let arguments = ["test", "a.gfs", "--max-steps=999999999999999", "--timeout=600"];
        let mut grader = console.start(folder.command("gfsc", &arguments));
        crate::support::eventually("the program", || !folder.temporary_files().is_empty());
        console.press_ctrl_c();
        assert_eq!(grader.wait().unwrap().code(), INTERRUPTED);
        assert!(folder.temporary_files().is_empty() && !console.screen().contains("FAIL"));
    });
}

#[test]
fn the_debugger_steps_once_for_each_key() {
    with_console(|console| {
        let folder = Folder::with(&[("é.gfs", "set r0 41\nadd r0 1\nlog r0\nhalt")]);
        let mut debugger = console.start(folder.command("gfsc", &["debug", "é.gfs"]));
        console.await_text("é.gfs");
        console.type_in("ss");
        console.await_text("step 2 paused");
        console.type_in("q");
        assert!(debugger.wait().unwrap().success());
        assert_eq!(console.screen(), "");
    });
}

#[test]
fn a_program_that_is_alone_in_its_console_waits_for_a_key() {
    with_console(|console| {
        // The loop gives the test time to leave the console.
        let source =
            "prints \"Ready\"\nreadi $t0\nagain:\nmul $t1 $t1 $t0\ndec $t0\nbne $t0 0 again\ndiv $t0 $t1 $t0";
        let folder = Folder::with(&[("a.ez", source)]);
        folder.run("gfsc", &["a.ez", "-O0"]);
        let mut program = console.start(folder.command("a.exe", &[]));
        console.await_text("Ready");
        console.type_in("500000000\r");
        console.leave_to(&mut program, |program| {
            std::thread::sleep(std::time::Duration::from_secs(10));
            assert_eq!(program.try_wait().unwrap(), None);
        });
        console
            .await_text("fault: division of 0 by zero div $t0 $t1 $t0 Press any key to close this window.");
        console.type_in("x");
        assert_eq!(program.wait().unwrap().code(), Some(70));
    });
}
