//! `gfsc profile`, `gfsc test --coverage` and the formats of a trace.

use serde_json::{Value, json};

use crate::support::{Folder, files_in, shell_in};
use crate::units::folder;

fn profile(name: &str, source: &str, options: &str) -> Value {
    let ran = folder(&[(name, source)])
        .shell(&format!("gfsc profile {name} {options} --format json -o p >/dev/null; cat p"));
    serde_json::from_str(&ran.out).expect(&ran.err)
}

/// Each with its calls, its own steps and its total.
fn routines(profile: &Value) -> Vec<String> {
    let spelt = |own: &Value| {
        format!("{} {} {} {}", own["name"].as_str().expect("a name"), own["calls"], own["own"], own["total"])
    };
    profile["routines"].as_array().expect("a list").iter().map(spelt).collect()
}

/// In a `console` block, `cat` makes its file. Any other command has to print what follows it, as far as a line of dots.
#[test]
fn on_every_case_the_counts_add_up_to_the_dumps_steps() {
    let scratch = Folder::with(&[]);
    let mut compared = 0;
    for language in gfsc::test_support::languages() {
        for program in files_in(&format!("tests/cases/{language}")) {
            if ["in", "out", "status"]
                .iter()
                .any(|extension| program.extension().is_some_and(|own| own == *extension))
            {
                continue;
            }
            let input =
                Some(program.with_extension("in")).filter(|path| path.exists()).unwrap_or("/dev/null".into());
            let rest =
                format!("--lang {language} --max-steps 100000 '{}' '{}'", program.display(), input.display());
            let plain = shell_in(scratch.path(), &format!("rm -f d p; gfsc run --dump d {rest}"));
            let profiled =
                shell_in(scratch.path(), &format!("gfsc profile --cache ways=2 --format json -o p {rest}"));
            assert_eq!(profiled, plain, "{rest}");
            let read =
                |name| serde_json::from_slice::<Value>(&std::fs::read(scratch.path().join(name)).ok()?).ok();
            let (Some(dump), Some(profile)) = (read("d"), read("p")) else { continue };
            let count = |value: &Value| value.as_u64().unwrap();
            let sum = |list: &str, key: &str| {
                profile[list].as_array().unwrap().iter().map(|item| count(&item[key])).sum()
            };
            let mix = profile["instructions"].as_object().unwrap().values().map(count).sum();
            let sums = [count(&profile["steps"]), sum("lines", "count"), sum("routines", "own"), mix];
            assert_eq!(sums, [count(&dump["steps"]); 4], "{rest}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn a_recursion_counts_once_and_an_abandoned_call_ends() {
    let source = "move $a0 3;call down;exit;down:;beq $a0 0 out;dec $a0;call down;out:;return";
    assert_eq!(routines(&profile("a.ez", source, "")), ["(main) 1 3 17", "down 4 14 14"]);
    assert_eq!(
        routines(&profile("a.ez", source, "--call down --set '$a0=0'")),
        ["(main) 1 1 3", "down 1 2 2"]
    );
    // Each routine drops its frame and jumps away, so neither is inside the other.
    let source = "call f;back:;call g;f:;add $sp $sp 8;jump back;g:;exit";
    assert_eq!(routines(&profile("a.ez", source, "")), ["(main) 1 1 5", "f 1 3 3", "g 1 1 1"]);
}

#[test]
fn a_return_in_minimips_closes_the_jumps_that_only_looked_like_calls() {
    let source = "jmp r31 f;add r1 r0 1;stop;f: jmp r5 on;on: jmp r0 r31;jmp r0 r5";
    assert_eq!(routines(&profile("a.asm", source, "")), ["(main) 1 3 5", "f 1 1 2", "on 1 1 1"]);
}

#[test]
fn rewritten_code_counts_as_what_was_executed() {
    let source = "load r1 r0 new;store r1 r0 old;old: add r2 r0 1;stop;new: mul r2 r0 1";
    let profile = profile("a.asm", source, "--cycles muli=10");
    assert_eq!(profile["instructions"], json!({ "load": 1, "mul": 1, "stop": 1, "store": 1 }));
    assert_eq!((&profile["cycles"], &profile["cache"]), (&json!(13), &Value::Null));
}

#[test]
fn a_long_program_shows_its_hot_parts() {
    let source =
        format!("{}again:;inc $t1;blt $t1 500 again;{}", "inc $t0;".repeat(400), "# more;".repeat(400));
    let report = folder(&[("a.ez", &source)]).shell("gfsc profile a.ez").err;
    assert!(
        report.lines().count() < 60 && report.contains("402  inc $t1") && report.contains("busiest lines"),
        "{report}"
    );
}

#[test]
fn an_impossible_cache_or_cost_is_a_clear_error() {
    let folder = folder(&[("a.gfs", "log 1")]);
    for (options, message) in [
        ("--cache lines=6,ways=4", "6 lines cannot be divided into sets of 4 ways"),
        ("--cache lines=0", "`lines` has to be a number from 1 to 65536"),
        ("--cache words=99999999999999999999", "`words` has to be a number from 1 to 65536"),
        ("--cache write=around", "`write` has to be `through` or `back`"),
        ("--cache size=8", "but no `size`"),
        (
            "--cycles mull=2",
            "`mull` is neither `memory` nor an instruction of GFSsembly; did you mean `mul`?",
        ),
        ("--cycles mul", "`mul` needs `=` and a number of cycles"),
    ] {
        let ran = folder.shell(&format!("gfsc profile a.gfs {options}"));
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(message), "{ran:?}");
    }
    assert_eq!(folder.shell("gfsc profile a.gfs -o a.gfs; cat a.gfs").out, "log 1");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_still_gives_a_report_whether_the_program_is_busy_or_waiting() {
    use std::os::unix::process::ExitStatusExt;

    let folder =
        folder(&[("busy.ez", "prints \"go\";again:;jump again"), ("waiting.ez", "prints \"go\";readi $t0")]);
    for name in ["busy.ez", "waiting.ez"] {
        let program = crate::running::Running::start(&folder, &format!("exec gfsc profile {name}"));
        if name == "busy.ez" {
            program.await_busy()
        } else {
            program.await_stalled()
        }
        program.signal(rustix::process::Signal::INT);
        let ended = program.finish();
        let report = String::from_utf8_lossy(&ended.stderr);
        assert!(report.contains(&format!("interrupted\n{name}: ")), "{report}");
        assert_eq!(ended.status.signal(), Some(libc::SIGINT));
    }
}

#[test]
fn genhtml_reads_the_lines_and_branches_of_each_file() {
    let folder = folder(&[
        ("a.ez", "import \"lib.ez\";call f;beq $t0 1 end;printi 1;end:"),
        ("lib.ez", "f:;return;blt $t0 0 f"),
    ]);
    let tracefile = folder
        .shell("gfsc profile a.ez --format lcov -o a.info >/dev/null; sed \"s|$(pwd -P)/||\" a.info")
        .out;
    insta::assert_snapshot!(tracefile);
    if crate::support::is_installed("genhtml") {
        let ran = folder.shell("genhtml --branch-coverage -o html a.info");
        assert!(ran.out.contains("(5 of 6 lines)") && ran.out.contains("(1 of 4 branches)"), "{ran:?}");
    }
}

#[test]
fn coverage_adds_up_all_of_a_programs_cases() {
    let source =
        "readi $t0;beq $zero $zero on;on:;blt $t0 0 negative;bgt $t0 99 large;negative:;exit;large:;printi 1";
    let folder =
        folder(&[("a.ez", source), ("c/1.in", "1"), ("c/1.out", ""), ("c/2.in", "-1"), ("c/2.out", "")]);
    let ran = folder.shell("gfsc test a.ez --cases c --coverage --format json");
    let expected = json!([{
        "program": "a.ez", "lines": 6, "is_complete": true,
        "never_run": [{ "file": "a.ez", "line": 9, "text": "printi 1" }],
        "one_way": [{ "file": "a.ez", "line": 5, "text": "bgt $t0 99 large", "taken": false }],
    }]);
    assert_eq!((ran.status, &serde_json::from_str::<Value>(&ran.out).unwrap()["coverage"]), (0, &expected));
}

#[test]
fn a_trace_has_each_read_and_each_write_even_of_the_same_value() {
    let folder = folder(&[
        ("a.asm", "add r1 r0 0;load r2 r1 4;store r2 r1 9;stop;42"),
        ("a.gfs", "set r0 99999999999999999999"),
    ]);
    insta::assert_snapshot!(
        folder
            .shell(
                "for how in '' =json =table; do gfsc run --trace$how a.asm; done; gfsc run --trace=json a.gfs"
            )
            .err
    );
}

#[test]
fn a_loop_that_has_to_name_a_link_is_no_routine() {
    let source = "jmp r31 f;stop;f: add r1 r0 5000;top: sub r1 r1 1;braz r1 out;jmp r9 top;out: jmp r0 r31";
    assert_eq!(routines(&profile("a.asm", source, "")), ["(main) 1 2 15003", "f 1 15001 15001"]);
    // Here it might be one, but it is not allowed to crowd out the real call.
    let source = source.replace(";stop", ";stop;add r2 r9 0");
    assert!(routines(&profile("a.asm", &source, "")).contains(&"f 1 4 15001".to_owned()));
}

#[test]
fn a_closed_pipe_does_not_lose_the_report() {
    let ran = folder(&[("a.gfs", "log 1;jmp -1")])
        .shell("gfsc profile a.gfs -o report | head -c 1; head -c 7 report");
    assert_eq!(ran.out, "1a.gfs: ");
}

#[test]
fn a_table_has_the_registers_that_change_and_shows_floats() {
    let folder = folder(&[
        ("a.ez", "move $ft0 2.5;push $ft0"),
        ("a.asm", "scall 0;stop"),
        ("a.casm", "SETREG GP_I32_0 3;HALT"),
    ]);
    insta::assert_snapshot!(
        folder
            .shell(
                "for one in a.*; do gfsc run --trace=table --input-text 123 $one; done; gfsc run --trace a.ez"
            )
            .err
    );
}
