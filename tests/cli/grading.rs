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
    assert_eq!(result.status, 1);
    insta::assert_snapshot!(result.err + &result.out);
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
        ("a.out", "2\r\n"),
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

/// The grader relies on an executable's count, and would only be slower if none ever arrived.
#[test]
fn an_executable_is_asked_for_its_steps_and_they_are_compared() {
    let miscounting = linker_of_script("echo 1; [ -z \"$GFSC_STEPS\" ] || printf 'steps: 7' >&2");
    let folder = Folder::with(&[("a.gfs", "log 1"), ("a.out", "1\n"), ("linker", &miscounting)]);
    let result = folder.shell("CC='sh linker' gfsc test a.gfs --differential --linker cc");
    assert!(result.out.contains("-1 steps\n    +7 steps"), "{result:?}");
    assert_eq!(folder.shell("gfsc a.gfs --max-steps 9 && GFSC_STEPS=1 ./a").err, "steps: 1");
}

#[test]
fn an_endless_program_is_not_run_without_its_step_limit() {
    let folder = Folder::with(&[("a.gfs", "jmp 0"), ("a.status", "124")]);
    assert_eq!(folder.shell("gfsc test a.gfs --differential --max-steps 99").out, "1 passed, 0 failed\n");
}

#[test]
fn case_files_are_read_however_they_were_saved() {
    let echo = "alloc $s0 80\nreadln $s0\nprints $s0";
    let folder = Folder::with(&[("echo.ez", echo), ("c/b.status.txt", "ANY")]);
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    folder.write("c/A.IN", utf16("a\r\n"));
    folder.write("c/a.Out.TXT", "\u{feff}a\r\n");
    folder.write("c/b.in.txt", "\u{feff}b\r\n");
    folder.write("c/b.out", utf16("b\r\n"));
    // This one is about its input's very bytes, which no program can read.
    folder.write("c/c.in", utf16("c\r\n"));
    folder.write("c/c.status", "fault");
    folder.write("c/d.in", "");
    let result = folder.shell("gfsc test echo.ez --cases c");
    assert_eq!(result.err, "skipped c/d.in: it has no .out or .status beside it\n");
    assert!(result.out.ends_with("3 passed, 0 failed\n"), "{result:?}");
}

#[test]
fn only_a_fault_passes_for_one_and_any_takes_the_rest() {
    let folder = Folder::with(&[
        ("exit.ez", "exit 70"),
        ("fault.ez", "pop $t0"),
        ("c/70.status", "70"),
        ("c/any.status", "any"),
        ("c/fault.status", "fault"),
    ]);
    let table = folder.shell("gfsc test exit.ez fault.ez --cases c").out;
    assert!(
        table.contains("exit.ez   pass  pass   wrong-status")
            && table.contains("fault.ez  pass  fault  pass"),
        "{table}"
    );
}

#[test]
fn the_diff_shows_the_difference() {
    let long = "x".repeat(300);
    let lines = |from: u32| (from..from + 20).map(|number| format!("{number}\n")).collect::<String>();
    let pairs = [
        (lines(0), lines(100), "exact"),
        (format!("{long}é1{long}\n"), format!("{long}é2{long}\n"), "exact"),
        ("a b\n".to_owned(), "a\tb\n".to_owned(), "exact"),
        ("a\n".to_owned(), "a \n".to_owned(), "exact"),
        ("a\n".to_owned(), "a".to_owned(), "exact"),
        ("a b\n".to_owned(), "a\u{a0}b\n".to_owned(), "exact"),
        (lines(0), lines(0).replace("15\n", ""), "lines"),
        ("a \nb\n".to_owned(), "a\nb \n\n".to_owned(), "lines"),
        ("1 2\n3\n".to_owned(), " 1\n2\t3".to_owned(), "words"),
        ("1 2 3\n".to_owned(), "1\n23\n".to_owned(), "words"),
    ];
    let mut reports = String::new();
    for (expected, actual, compare) in pairs {
        let program: String =
            actual.chars().map(|character| format!("printc {}\n", character as u32)).collect();
        reports += &Folder::with(&[("a.ez", &program), ("a.out", &expected)])
            .shell(&format!("gfsc test a.ez --compare {compare}"))
            .out;
    }
    insta::assert_snapshot!(reports);
}
