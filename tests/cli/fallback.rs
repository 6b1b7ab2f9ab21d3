//! Where no executable can be made or started, `run` and `test` interpret.

use crate::support::{Folder, linker_of_script, ran};

const INSTEAD: &str = "so the interpreter is used instead; it gives the same results, more slowly\n";

fn class() -> Folder {
    let folder =
        Folder::with(&[("cases/a.in", "4"), ("cases/a.out", "4"), ("cases/b.in", "5"), ("cases/b.out", "4")]);
    (0..6).for_each(|student| folder.write(&format!("class/{student}.ez"), "readi $t0\nprinti $t0"));
    folder
}

#[test]
fn without_a_linker_the_results_are_the_same_and_it_is_said_once() {
    let (folder, note) = (class(), format!("note: no linker was found (`no-such-cc`), {INSTEAD}"));
    assert_eq!(folder.shell("CC=no-such-cc gfsc run --linker cc class/0.ez cases/b.in"), ran(0, "5", &note));
    let marks = folder.shell("gfsc test class --cases cases").out;
    assert_eq!(
        folder.shell("CC=no-such-cc gfsc test class --cases cases --linker cc"),
        ran(1, &marks, &note)
    );
}

#[test]
fn a_linker_that_fails_or_a_comparison_that_needs_one_is_still_an_error() {
    let folder = class();
    assert_eq!(folder.shell("CC=false gfsc run --linker cc class/0.ez").status, 1);
    let compared = folder.shell("CC=no-such-cc gfsc test class --cases cases --linker cc --differential");
    assert!(compared.out.ends_with("0 passed, 12 failed\n"), "{compared:?}");
}

/// The stand-in's executable is nothing that the system knows, as gfsc's own are under an emulator.
#[test]
fn an_executable_that_cannot_start_is_not_given_to_a_shell() {
    let folder = class();
    folder.write("cc", "for output; do :; done; echo 'touch ran' > \"$output\"");
    let note =
        format!("note: this system does not let gfsc start an executable (exec format error), {INSTEAD}");
    assert_eq!(folder.shell("CC='sh cc' gfsc run --linker cc class/0.ez cases/b.in"), ran(0, "5", &note));
    let marked = folder.shell("CC='sh cc' gfsc test class --cases cases --linker cc");
    assert!(marked.out.ends_with("6 passed, 6 failed\n") && marked.err == note, "{marked:?}");
    assert_eq!(folder.names(), "cases cc class");
}

/// The stand-in's executables end as gfsc's own would if it had a bug.
#[test]
fn a_failure_of_the_executable_is_no_verdict_on_the_program() {
    let folder = class();
    for (status, report) in [(101, "error: gfsc has a bug"), (1, "error: no"), (70, "no"), (124, "no")] {
        folder.write("cc", linker_of_script(&format!("echo '{report}' >&2; exit {status}")));
        let marked = folder.shell("CC='sh cc' gfsc test class/0.ez --cases cases --linker cc --format json");
        assert_eq!(marked.out.matches(r#""verdict": "error""#).count(), 2, "{marked:?}");
        assert!(marked.out.contains(&format!("the executable failed with status {status}")), "{marked:?}");
    }
}
