//! Pipes that close, disks that fill, and other builds and signals that get in the way.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use crate::support::{Folder, GFSC, linker_of_script, ran};

const MODES: [&str; 4] = ["./builtin", "./hosted", "gfsc run many.gfs", "gfsc run --interpret many.gfs"];

/// A program that writes more than a pipe holds, built with both linkers.
fn many() -> Folder {
    let folder = Folder::with(&[("many.gfs", "add r0 1\nlog r0\njne -2 r0 100000")]);
    assert_eq!(
        folder.shell("gfsc many.gfs -o builtin && gfsc many.gfs --linker cc -o hosted"),
        ran(0, "", "")
    );
    folder
}

#[test]
fn a_closed_pipe_ends_things_quietly() {
    let folder = many();
    folder.write("long.gfs", "log r0\n".repeat(5000));
    for command in MODES.into_iter().chain(["gfsc long.gfs --emit ir", "gfsc run --trace many.gfs 2>&1"]) {
        let result = folder.shell(&format!("set -o pipefail; {command} | head -c 1"));
        assert_eq!((result.status, result.out.len(), &*result.err), (0, 1, ""), "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let folder = many();
    for command in MODES.into_iter().chain(["gfsc many.gfs --emit clif"]) {
        for (script, reason) in
            [("{} > /dev/full", "no space"), ("{} >&-", "closed"), ("ulimit -f 0; {} > file", "large")]
        {
            let result = folder.shell(&script.replace("{}", command));
            assert!(result.status == 1 && result.err.contains(reason), "{command} in {script}: {result:?}");
        }
    }
}

/// A non-blocking pipe that is read slowly takes only part of each write, and refuses some.
#[test]
fn short_writes_lose_nothing() {
    let folder = many();
    let expected: String = (1..=100_000).map(|number| format!("{number}\n")).collect();
    for command in MODES {
        let (mut reader, writer) = std::io::pipe().unwrap();
        rustix::fs::fcntl_setfl(&writer, rustix::fs::OFlags::NONBLOCK).unwrap();
        let script = command.replace("gfsc", &format!("'{GFSC}'"));
        let mut child = Command::new("bash")
            .args(["-c", &script])
            .current_dir(folder.path())
            .stdout(writer)
            .spawn()
            .unwrap();
        let (mut output, mut buffer) = (Vec::new(), [0; 61]);
        while let count @ 1.. = reader.read(&mut buffer).unwrap() {
            output.extend_from_slice(&buffer[..count]);
        }
        assert!(child.wait().unwrap().success() && output == expected.as_bytes(), "{command}");
    }
}

#[test]
fn a_prompt_is_written_before_its_answer_is_read() {
    let folder = Folder::with(&[("ask.ez", "prints \"? \"\nreadi $t0\nprinti $t0")]);
    for mode in ["-O2", "--interpret"] {
        let mut command = Command::new(GFSC);
        let mut child = command
            .args(["run", mode, "ask.ez"])
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut prompt = [0; 2];
        child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
        child.stdin.as_mut().unwrap().write_all(b"5\n").unwrap();
        assert_eq!((&prompt, &*child.wait_with_output().unwrap().stdout), (b"? ", &b"5"[..]));
    }
}

#[test]
fn an_output_that_cannot_be_made_is_named() {
    let folder = Folder::with(&[("a.gfs", "halt")]);
    assert_eq!(
        folder.shell("gfsc a.gfs -o no/a"),
        ran(1, "", "error: cannot write no/a: no such file or directory\n")
    );
    assert_eq!(folder.shell("gfsc a.gfs -o ."), ran(1, "", "error: cannot write .: is a directory\n"));
    assert_eq!(
        folder.shell("ulimit -f 1; gfsc a.gfs"),
        ran(1, "", "error: cannot write ./a: file too large\n")
    );
    assert_eq!(folder.shell("gfsc a.gfs -o /dev/null && test -c /dev/null").status, 0);
    assert_eq!(folder.names(), "a.gfs");
}

#[test]
fn an_output_that_is_running_is_replaced() {
    let folder =
        Folder::with(&[("old.ez", "prints \"ready\\n\"\nreadi $t0\nprinti $t0"), ("new.gfs", "log 2")]);
    let script = "gfsc old.ez -o out; coproc ./out; exec 5<&${COPROC[0]}; read <&5
                  gfsc new.gfs -o out; ./out; echo 1 >&${COPROC[1]}; cat <&5";
    assert_eq!(folder.shell(script), ran(0, "2\n1", ""));
}

#[test]
fn builds_at_once_leave_one_whole_output() {
    let folder = Folder::with(&[("a.gfs", "log 1")]);
    assert_eq!(
        folder.shell("for i in 1 2 3 4 5 6 7 8; do gfsc a.gfs -o out & done; wait; ./out"),
        ran(0, "1\n", "")
    );
    assert_eq!(folder.names(), "a.gfs out");
}

/// The stand-in linker interrupts gfsc at the one time when it has a temporary folder.
#[test]
fn an_interrupt_leaves_no_temporary_files() {
    let folder = Folder::with(&[("a.gfs", "halt"), ("interrupt", "kill -INT $PPID")]);
    let result = folder.shell("TMPDIR=. CC='sh interrupt' exec gfsc a.gfs --linker cc");
    assert_eq!((result, folder.names()), (ran(-1, "", ""), "a.gfs interrupt".to_owned()));
}

/// Like binfmt, qemu and valgrind, `#!` starts another program, which then opens the executable by its path.
#[test]
fn an_executable_may_be_started_through_another_program() {
    let folder =
        Folder::with(&[("a.gfs", "halt"), ("a.out", "hello\n"), ("cc", &linker_of_script("echo hello"))]);
    assert_eq!(folder.shell("CC='sh cc' gfsc run a.gfs --linker cc"), ran(0, "hello\n", ""));
    assert_eq!(folder.shell("CC='sh cc' gfsc test a.gfs --linker cc"), ran(0, "1 passed, 0 failed\n", ""));
}

#[test]
fn a_large_program_is_compiled_with_no_thread_to_spare() {
    let folder = Folder::with(&[("a.gfs", &("add r0 1\n".repeat(10_000) + "log r0"))]);
    assert_eq!(folder.shell_unprivileged("ulimit -u 1; exec gfsc run a.gfs"), ran(0, "10000\n", ""));
}

/// The pipe is still empty when gfsc first reads it.
#[cfg(target_os = "linux")]
#[test]
fn a_non_blocking_input_is_waited_for() {
    use crate::running::{eventually, status};

    let folder = Folder::with(&[("a.ez", "readi $t0\nprinti $t0\nprintc 10")]);
    for (arguments, input) in
        [("run - --lang gfs", "log 5"), ("run a.ez", "5"), ("run a.ez --interpret", "5")]
    {
        let (reader, mut writer) = std::io::pipe().unwrap();
        rustix::fs::fcntl_setfl(&reader, rustix::fs::OFlags::NONBLOCK).unwrap();
        let mut command = Command::new(GFSC);
        command.args(arguments.split(' ')).current_dir(folder.path()).stdin(reader).stdout(Stdio::piped());
        let child = command.spawn().unwrap();
        let id = rustix::process::Pid::from_child(&child);
        eventually("it to wait or end", || status(id).filter(|status| matches!(status.state, 'S' | 'Z')));
        writer.write_all(input.as_bytes()).unwrap();
        drop(writer);
        assert_eq!(child.wait_with_output().unwrap().stdout, b"5\n", "{arguments}");
    }
}
