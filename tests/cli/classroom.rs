//! The trace, the dump, and the step limit.

use crate::support::{Folder, ran};

#[test]
fn a_trace_has_a_line_for_each_step() {
    let folder = Folder::with(&[
        ("a.gfs", "mem 4 5\nload r1 1\nlog r1\nstore r1 r1"),
        ("a.ez", "push 7\nhere:\npop $t0\nprints \"\\33a\\n\""),
        ("m.asm", "add r1 r0 9\nstore r1 r0 100\nstop"),
        ("f.asm", "$3 = 2 * 4\nwrite $3"),
        ("t.casm", "PUSH 0x5\nCMP GP_I32_0 0x0\nHALT"),
    ]);
    insta::assert_snapshot!(
        folder.shell("for program in a.gfs a.ez m.asm f.asm t.casm; do gfsc run --trace $program; done").err
    );
}

#[test]
fn the_dump_is_written_however_the_run_ends() {
    let folder = Folder::with(&[("a.gfs", "mem 3 99999999999999999999\nset r2 -1\nlog r2\nload r0 r2")]);
    let dump = |status, steps, r2| {
        format!(
            r#"{{"status":{status},"steps":{steps},"registers":{{"r0":0,"r1":0,"r2":{r2},"r3":0}},"memory":[{{"start":0,"values":[3,99999999999999999999]}}]}}"#
        ) + "\n"
    };
    let result = folder.shell("gfsc run a.gfs --dump -");
    assert_eq!((result.status, result.out), (70, format!("-1\n{}", dump(70, 4, -1))));
    let result = folder.shell("gfsc run a.gfs --max-steps 1 --dump state.json");
    assert_eq!((result.status, folder.read("state.json")), (124, dump(124, 1, 0).into()));
}

#[test]
fn a_dump_of_bytes_has_runs_of_words_on_a_line_of_its_own() {
    let folder = Folder::with(&[("a.ez", "alloc $t0 400\nmove 8($t0) 5\nmove 16($t0) 6\npush 0\nprinti 1")]);
    let out = folder.shell("gfsc run a.ez --dump -").out;
    let dump: serde_json::Value = serde_json::from_str(out.strip_prefix("1\n").unwrap()).unwrap();
    assert_eq!(
        dump["memory"].to_string(),
        r#"[{"start":524296,"values":[5,0,6]},{"start":8912892,"values":[0]}]"#
    );
}

#[test]
fn the_step_limit_stops_before_the_next_step() {
    let folder = Folder::with(&[("a.gfs", "log 1\nlog 2")]);
    assert_eq!(folder.run("a.gfs --max-steps 2"), ran(0, "1\n2\n", ""));
    assert_eq!(folder.run("a.gfs --max-steps 18446744073709551615"), ran(0, "1\n2\n", ""));
    assert_eq!(
        folder.run("a.gfs --max-steps 1"),
        ran(124, "1\n", "a.gfs:2: stopped: reached the limit of 1 step\n    log 2\n")
    );
    assert!(!folder.shell("gfsc a.gfs --emit ir").out.contains("step"));
}

#[test]
fn without_a_terminal_the_debugger_points_to_the_trace() {
    let result = Folder::with(&[("a.gfs", "halt")]).shell("gfsc debug a.gfs");
    assert!(result.status == 1 && result.err.contains("gfsc run --trace a.gfs"), "{result:?}");
}
