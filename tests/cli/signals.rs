//! A program that is ended from outside keeps its output, and an ignored signal stays ignored.

#![cfg(target_os = "linux")]

use std::io::Write;
use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::running::Running;
use crate::support::{Folder, ran};

/// Every way to run `a.ez` or `a.gfs`.
fn modes(source: &str) -> [String; 4] {
    [
        format!("gfsc {source} -o builtin; exec ./builtin"),
        format!("gfsc {source} --linker cc -o hosted; exec ./hosted"),
        format!("exec gfsc run {source}"),
        format!("exec gfsc run --interpret {source}"),
    ]
}

#[test]
fn output_so_far_is_written_before_a_signal_ends_the_program() {
    let folder = Folder::with(&[("a.gfs", "log 1\nprint 33\nlog 2\njmp 0")]);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        for mode in modes("a.gfs") {
            let program = Running::start(&folder, &mode);
            program.await_busy();
            program.signal(signal);
            let ended = program.finish();
            assert_eq!(
                (ended.status.signal(), &*ended.stdout),
                (Some(signal.as_raw()), &b"1!\n2\n"[..]),
                "{mode}"
            );
        }
    }
}

/// The pipe is full when the signal comes, so it finds a write half done.
#[test]
fn a_signal_during_a_write_repeats_and_drops_nothing() {
    let folder = Folder::with(&[("a.gfs", "add r0 1\nlog r0\njmp -2")]);
    for mode in modes("a.gfs") {
        let program = Running::start(&folder, &mode);
        program.await_stalled();
        program.signal(Signal::TERM);
        let output = String::from_utf8(program.finish().stdout).unwrap();
        let expected: String = (1..=output.lines().count()).map(|number| format!("{number}\n")).collect();
        assert!(output.len() > 1 << 16 && output == expected, "{mode}");
    }
}

#[test]
fn a_reader_that_has_stopped_does_not_keep_the_program_alive() {
    let folder = Folder::with(&[("a.gfs", "log 1\njmp -1")]);
    let programs = modes("a.gfs").map(|mode| Running::start(&folder, &mode));
    for program in &programs {
        program.await_stalled();
        program.signal(Signal::INT);
    }
    for mut program in programs {
        assert_eq!(program.await_end().signal(), Some(Signal::INT.as_raw()));
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::with(&[("a.ez", "prints \"?\"\nreadi $t0\nprinti $t0")]);
    for mode in modes("a.ez") {
        let mut program = Running::start(&folder, &format!("trap '' HUP INT TERM; {mode}"));
        program.await_stalled();
        [Signal::HUP, Signal::INT, Signal::TERM].into_iter().for_each(|signal| program.signal(signal));
        program.input().write_all(b"5\n").unwrap();
        let ended = program.finish();
        assert_eq!((ended.status.code(), &*ended.stdout), (Some(0), &b"?5"[..]), "{mode}");
    }
}

/// The program would take 128 MiB before its own limit stopped it.
#[test]
fn output_so_far_is_written_when_memory_runs_out() {
    let fill = "log 7\nset r0 2\nmul r0 r0\nadd r1 1\njne -2 r1 19\nadd r0 1\nstore r0 r2\nadd r2 1\njmp -3";
    let folder = Folder::with(&[("a.gfs", &format!("mem {}\n{fill}", "0 ".repeat(3000)))]);
    for mode in modes("a.gfs") {
        let result = folder.shell(&mode.replace("exec", "ulimit -d 60000; exec"));
        assert_eq!(
            result,
            ran(70, "7\n", "fault: the system has no more memory for this program\n"),
            "{mode}"
        );
    }
}
