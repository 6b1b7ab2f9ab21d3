//! Marks do not depend on the machine: on its load, its limits, or how the grader was started and stopped.

#![cfg(target_os = "linux")]

use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use rustix::process::Signal;

use crate::running::{Running, eventually, status};
use crate::support::{Folder, linker_of_script, ran};

const UNLIMITED: &str = "--max-steps 999999999999999 --timeout 600";

fn endless() -> Folder {
    Folder::with(&[("a.gfs", "add r0 1\njmp -1"), ("a.out", "")])
}

#[test]
fn a_program_does_not_outlive_its_grader() {
    for signal in [Signal::KILL, Signal::TERM] {
        let folder = endless();
        let grader = Running::start(&folder, &format!("exec gfsc test a.gfs {UNLIMITED}"));
        let program = grader.await_child();
        grader.signal(signal);
        eventually("the program to end", || {
            status(program).is_none_or(|status| status.state == 'Z').then_some(())
        });
    }
}

/// Each worker puts off signals while it links, and together they always have one linking.
#[test]
fn an_interrupt_stops_the_grader_and_leaves_nothing() {
    let folder = Folder::with(&[("cases/a.out", ""), ("cc", "touch linking; sleep 0.3; echo >> linked")]);
    (0..400).for_each(|student| folder.write(&format!("class/{student}.gfs"), "halt"));
    let script = "TMPDIR=cases CC='sh cc' exec gfsc test class --cases cases --linker cc --jobs 8";
    let grader = Running::start(&folder, script);
    eventually("a link", || folder.path().join("linking").exists().then_some(()));
    grader.signal(Signal::INT);
    let ended = grader.finish();
    assert_eq!((ended.status.signal(), &*ended.stdout), (Some(Signal::INT.as_raw()), &b""[..]));
    assert_eq!(folder.shell("ls -A cases").out, "a.out\n");
    assert!(folder.read("linked").len() < 400);
}

/// The stand-in program takes hardly any processor time, however long it waits.
#[test]
fn time_spent_waiting_or_suspended_is_not_the_programs() {
    let program = linker_of_script("touch started; until [ -e go ]; do sleep 0.1; done");
    let folder = Folder::with(&[("a.gfs", "halt"), ("a.out", ""), ("cc", &program)]);
    let grader = Running::start(&folder, "CC='sh cc' exec gfsc test a.gfs --linker cc --timeout 0.3");
    eventually("the program to start", || folder.path().join("started").exists().then_some(()));
    for signal in [Signal::STOP, Signal::CONT] {
        grader.signal_all(signal);
        std::thread::sleep(Duration::from_millis(500));
    }
    folder.write("go", "");
    assert_eq!(grader.finish().stdout, b"1 passed, 0 failed\n");
}

#[test]
fn a_program_that_gets_no_time_at_all_is_not_waited_for_or_blamed() {
    let folder =
        Folder::with(&[("a.gfs", "halt"), ("a.out", ""), ("cc", &linker_of_script("kill -STOP $$"))]);
    let result = folder.shell("CC='sh cc' gfsc test a.gfs --linker cc --timeout 0.02");
    assert!(result.out.contains("error\n    the machine gave the program too little time"), "{result:?}");
}

#[test]
fn signals_that_the_grader_needs_may_have_been_ignored() {
    let folder = Folder::with(&[("a.gfs", "log 1"), ("a.out", "1\n")]);
    for linker in ["", "--linker cc"] {
        let result = folder.shell(&format!("env --ignore-signal=CHLD gfsc test a.gfs {linker}"));
        assert_eq!(result, ran(0, "1 passed, 0 failed\n", ""));
    }
    let script = "env --ignore-signal=PROF --block-signal=PROF gfsc test a.gfs --max-steps 999999999999999 --timeout 0.05";
    assert!(endless().shell(script).out.contains("FAIL a.gfs: timeout"));
}

#[test]
fn a_lack_of_descriptors_or_processes_changes_no_mark() {
    let folder = Folder::with(&[("cases/a.in", "4"), ("cases/a.out", "4"), ("cases/b.out", "")]);
    for student in 0..70 {
        let main = format!(
            "import \"lib.ez\"\nreadi $t0\nagain:\ninc $t1\nblt $t1 20000 again\ncall {}",
            ["show", "other"][student % 2]
        );
        folder.write(&format!("class/{student}/main.ez"), main);
        folder.write(&format!("class/{student}/lib.ez"), "show:\nprinti $t0\nother:\nexit");
    }
    let grade = "exec gfsc test class --cases cases --jobs 64";
    let expected = folder.shell(grade);
    assert!(expected.out.ends_with("35 passed, 105 failed\n"), "{expected:?}");
    for limit in ["-n 64", "-n 12", "-n 5", "-u 24", "-u 2", "-u 1"] {
        assert_eq!(folder.shell_unprivileged(&format!("ulimit {limit}; {grade}")), expected, "{limit}");
    }
}

#[test]
fn names_that_differ_only_in_bytes_that_are_not_text_stay_apart() {
    let script = r"mkdir class cases; echo 1 > cases/$'\xfe'.out; echo 2 > cases/$'\xff'.out
                   echo log 1 > class/$'ren\xe9'.gfs; echo log 2 > class/$'ren\xe8'.gfs
                   gfsc test class --cases cases | tail -n 5";
    let table = r"program            \xfe          \xff          score
class/ren\xe8.gfs  wrong-output  pass          1/2
class/ren\xe9.gfs  pass          wrong-output  1/2

2 passed, 2 failed
";
    assert_eq!(Folder::with(&[]).shell(script).out, table);
}

/// The interpreter cannot stand in here, so the work has to be done again.
#[test]
fn work_that_found_no_process_is_repeated() {
    let folder = Folder::with(&[("cases/a.out", "1\n")]);
    (0..24).for_each(|student| folder.write(&format!("class/{student}.gfs"), "log 1"));
    let result =
        folder.shell_unprivileged("ulimit -u 6; exec gfsc test class --cases cases --jobs 24 --differential");
    assert!(result.out.ends_with("24 passed, 0 failed\n"), "{result:?}");
}
