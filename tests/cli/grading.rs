//! `gfsc test` on a class's work.

use crate::support::{Folder, linker_of_script};

fn class() -> Folder {
    Folder::with(&[
        ("cases/one.in", "1\n"),
        ("cases/one.out", "2\n"),
        ("cases/two.in", "2\n"),
        ("cases/two.out", "4\n"),
        ("class/right.ez", "readi $t0\nadd $t0 $t0 $t0\nprinti $t0\nprintc 10"),
        ("class/half.asm", "scall 0\nadd r20 r20 1\nscall 1\nstop"),
        ("class/typo.ez", "raedi $t0"),
        ("class/endless.gfs", "jmp 0"),
        ("class/flood.gfs", "log 1\njmp -1"),
        ("class/fault.ez", "pop $t0"),
        ("class/escape.ez", "prints \"\\33[2J<&\\n\""),
        ("class/status.ez", "readi $t0\nmul $t0 $t0 2\nprinti $t0\nprintc 10\nexit 70"),
        ("class/peek/main.ez", "import \"../right.ez\""),
        ("class/split/main.ez", "import \"lib.ez\"\nreadi $t0\ncall show"),
        ("class/split/lib.ez", "show:\nmul $t0 $t0 2\nprinti $t0\nprintc 10\nreturn"),
        ("class/notes.md", "Not a program."),
    ])
}

#[test]
fn each_submission_gets_its_own_verdict() {
    let result = class().shell("gfsc test class --cases cases --max-steps 5000000");
    assert_eq!((result.status, &*result.err), (1, ""));
    insta::assert_snapshot!(result.out);
}

#[test]
fn reports_for_other_programs() {
    let folder = class();
    let report = |format: &str| {
        folder.shell(&format!("gfsc test class/half.asm class/escape.ez --cases cases --format {format}")).out
    };
    insta::assert_snapshot!("json", report("json"));
    // The times vary, so each must be a number and is then shown as `S`.
    let mut junit = report("junit");
    for rest in junit.clone().split(" time=\"").skip(1) {
        let seconds = rest.split('"').next().filter(|seconds| seconds.parse::<f64>().is_ok()).unwrap();
        junit = junit.replace(&format!("time=\"{seconds}\""), "time=\"S\"");
    }
    insta::assert_snapshot!("junit", junit);
}

#[test]
fn time_is_limited_too() {
    let result =
        class().shell("gfsc test class/endless.gfs --cases cases --max-steps 999999999999999 --timeout 0.05");
    assert!(result.out.contains("on one, two: timeout"), "{result:?}");
}

#[test]
fn a_link_does_not_lead_an_import_out_of_its_folder() {
    let folder = class();
    let result =
        folder.shell("cd class/split && ln -sf ../right.ez lib.ez && gfsc test main.ez --cases ../../cases");
    assert!(result.out.contains("cannot find `lib.ez` inside the program's folder"), "{result:?}");
}

#[test]
fn only_programs_with_a_case_beside_them_are_run() {
    let folder = Folder::with(&[
        ("a.gfs", "log 1"),
        ("a.out", "1\r\n"),
        ("b.gfs", "ad"),
        ("b.status", "\u{feff}Reject\r\n"),
        ("c.gfs", "ad"),
        ("d.gfs", ""),
        ("d.status", "maybe"),
    ]);
    insta::assert_snapshot!(folder.shell("gfsc test .").out);
    let nothing = folder.shell("gfsc test c.gfs");
    assert!(nothing.status == 1 && nothing.err.contains("found no programs"));
}

/// The stand-in linker spoils one build of the three that it is given.
#[test]
fn the_builds_with_no_step_limit_are_compared_too() {
    for (spoilt, name) in
        [(2, "compiled at -O2 with no step limit"), (3, "compiled at -O0 with no step limit")]
    {
        let linker = format!(
            "echo >> links; [ $(wc -l < links) = {spoilt} ] || exec cc \"$@\"\n\
             grep -q gfsc_step_limit \"$1\" && exit 1\n{}",
            linker_of_script("echo 2")
        );
        let folder =
            Folder::with(&[("a.gfs", "add r0 1\njne -1 r0 9\nlog 1"), ("a.out", "1\n"), ("linker", &linker)]);
        let result = folder.shell("CC='sh linker' gfsc test a.gfs --differential --linker cc");
        assert!(result.out.starts_with("FAIL a.gfs: mismatch") && result.out.contains(name), "{result:?}");
    }
}

#[test]
fn an_endless_program_is_not_run_without_its_step_limit() {
    let folder = Folder::with(&[("a.gfs", "jmp 0"), ("a.status", "124")]);
    assert_eq!(folder.shell("gfsc test a.gfs --differential --max-steps 99").out, "1 passed, 0 failed\n");
}
