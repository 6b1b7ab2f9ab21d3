//! `gfsc test` on a class's work.

use crate::support::Folder;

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
