//! Rules, solutions, and assignments of several problems.

use serde_json::Value;

use crate::classes::{list, report, text};
use crate::support::{Folder, project, shell_in};

/// In each text, `;` ends a line.
pub fn folder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[]);
    for (name, text) in files {
        folder.write(name, text.replace(';', "\n"));
    }
    folder
}

fn verdicts(report: &Value) -> Vec<String> {
    let of_student = |student| {
        list(student, "cases").iter().map(|case| text(case, "verdict")).collect::<Vec<_>>().join(" ")
    };
    list(report, "students").iter().map(of_student).collect()
}

/// The first line of the error in an assignment, and the number of the line that it points at.
fn mistake(assignment: &str, others: &[(&str, &str)]) -> String {
    let assignment = format!("version = 1;lang = \"gfs\";{assignment}");
    let ran = folder(&[&[("a.toml", &*assignment), ("class/a.gfs", "")], others].concat())
        .shell("gfsc grade a.toml class");
    assert_eq!(ran.status, 1, "{}", ran.out);
    let lines: Vec<&str> = ran.err.lines().collect();
    format!("{} @{}", lines[0].trim_start_matches("error: "), lines[1].split(':').nth(1).expect("a line"))
}

#[test]
fn a_rule_may_require_an_instruction_or_limit_them_all() {
    let report = report(
        &folder(&[
            (
                "a.toml",
                "version = 1;rules = { require = [\"mul\"], max-instructions = 3 };[[case]];output = \"6\"",
            ),
            ("class/a.gfs", "-- Six.;set r0 2;mul r0 3;log r0"),
            ("class/b.gfs", "log 6"),
            ("class/c.gfs", "set r0 2;mul r0 3;log r0;halt"),
        ]),
        "class",
    );
    assert_eq!(verdicts(&report), ["pass", "broke-rule", "broke-rule"]);
    assert_eq!(
        report["students"][1]["note"],
        "b.gfs: the assignment requires `mul`, and the program has none"
    );
    assert_eq!(
        report["students"][2]["note"],
        "c.gfs: the assignment allows 3 instructions, and the program has 4"
    );
    let contrary = "rules = { forbid = [\"read\"], require = [\"load\"] };[[case]];status = 0";
    assert_eq!(mistake(contrary, &[]), "`load` is both required and forbidden @3");
}

#[test]
fn a_case_may_have_a_step_limit_of_its_own() {
    // The last two are long enough to be compiled, and have one start.
    let cases =
        "[[case]];status = 0;max-steps = 5;[[case]];status = 0;max-steps = 1000000;[[case]];status = 0";
    let assignment = format!("version = 1;max-steps = 999999;{cases}");
    let report =
        report(&folder(&[("a.toml", &assignment), ("class/a.gfs", "add r0 1;jne -1 r0 500000")]), "class");
    assert_eq!(verdicts(&report), ["step-limit pass step-limit"]);
    assert!(text(&report["students"][0]["cases"][0], "detail").contains("--max-steps 5 "));
}

const UNIT: &str = "version = 1;lang = \"gfs\";rules = { forbid = [\"div\"] };\
    [[problem]];name = \"double\";starter = \"double.gfs\";rules = { require = [\"log\"] };\
    [[problem.case]];name = \"four\";start = { r0 = 4 };output = \"8\";\
    [[problem]];name = \"double twice\";\
    [[problem.case]];name = \"four\";points = 2;start = { r0 = 4 };output = \"16\"";
const DOUBLE: &str = "mul r0 2;log r0";
const TWICE: &str = "mul r0 4;log r0";

fn unit(class: &[(&str, &str)]) -> Folder {
    folder(&[&[("a.toml", UNIT), ("double.gfs", "log r0")], class].concat())
}

/// Each student's program for each problem, and their note.
fn choices(report: &Value) -> Vec<String> {
    let of_student = |student| {
        let programs =
            list(student, "problems").iter().map(|problem| problem["program"].as_str().unwrap_or("-"));
        format!("{} | {}", programs.collect::<Vec<_>>().join(" "), text(student, "note"))
    };
    list(report, "students").iter().map(of_student).collect()
}

#[test]
fn each_problem_gets_the_best_mark_whatever_the_programs_are_called() {
    let folder = unit(&[
        ("class/a/double.gfs", DOUBLE),
        ("class/a/Double-Twice.gfs", TWICE),
        ("class/b/double.gfs", TWICE),
        ("class/b/x.gfs", DOUBLE),
    ]);
    let report = report(&folder, "class");
    assert_eq!(verdicts(&report), ["pass pass", "pass pass"]);
    let crossed = "double: x.gfs has the best mark of 2 programs; \
                   double twice: double.gfs has the best mark, although it is named for another problem";
    assert_eq!(
        choices(&report),
        ["double.gfs Double-Twice.gfs | ".to_owned(), format!("x.gfs double.gfs | {crossed}")]
    );
    let student = &report["students"][0];
    assert_eq!((&student["score"], &student["problems"][1]["score"]), (&3.into(), &2.into()));
    assert_eq!(student["cases"][1]["problem"], "double twice");
    let csv = folder.shell("gfsc grade a.toml class --format csv").out;
    assert!(csv.contains("\"double/four\",\"double twice/four\""), "{csv}");
}

#[test]
fn a_failure_is_never_about_the_answer_to_another_problem() {
    let report = report(
        &unit(&[
            ("class/a/p1.gfs", DOUBLE),
            ("class/b/p1.gfs", DOUBLE),
            ("class/b/p2.gfs", "log 1"),
            ("class/c/double.gfs", "log r0"),
            ("class/c/double_twice.gfs", "log 1"),
        ]),
        "class",
    );
    assert_eq!(verdicts(&report), ["pass no-program", "pass wrong-output", "wrong-output wrong-output"]);
    assert_eq!(
        choices(&report),
        [
            "p1.gfs - | no program was found for double twice",
            "p1.gfs p2.gfs | double: p1.gfs has the best mark of 2 programs",
            "double.gfs double_twice.gfs | double: the program is the starter, unchanged",
        ]
    );
}

#[test]
fn a_problem_inherits_each_rule_that_it_does_not_give() {
    let report = report(&unit(&[("class/a/double.gfs", "mul r0 4;div r0 2;log r0")]), "class");
    assert_eq!(verdicts(&report), ["broke-rule no-program"]);
}

#[test]
fn problems_may_be_in_different_languages() {
    let assignment = "version = 1;[[problem]];name = \"a\";lang = \"gfs\";[[problem.case]];output = \"1\";\
                      [[problem]];name = \"b\";lang = \"ezasm\";[[problem.case]];output = \"2\"";
    let files = [
        ("a.toml", assignment),
        ("class/s/x.txt", "printi 2"),
        ("class/s/y.txt", "log 1"),
        ("class/t/z.gfs", "log 2"),
    ];
    assert_eq!(verdicts(&report(&folder(&files), "class"))[0], "pass pass");
}

#[test]
fn a_mistake_in_a_problem_is_an_error_at_its_line() {
    let case = "[[problem.case]];status = 0";
    for (assignment, expected) in [
        (format!("[[problem]];{case}"), "this problem has no `name` @3"),
        ("[[problem]];name = \"a\"".to_owned(), "the problem has no cases @3"),
        (
            "[[problem]];name = \"a\";[[case]];status = 0".to_owned(),
            "an assignment has either cases of its own or problems @5",
        ),
        (
            format!("[[problem]];name = \"a b\";{case};[[problem]];name = \"A/b\";{case}"),
            "another problem has the name `A/b`, or one too like it @8",
        ),
        (format!("[[problem]];name = \"a\";version = 1;{case}"), "only the top level may have this @5"),
        ("name = \"a\";[[case]];status = 0".to_owned(), "only a problem or a case has a `name` @3"),
    ] {
        assert_eq!(mistake(&assignment, &[]), expected);
    }
}

/// The verdict on each program, for one case that takes `parts` from the solution.
fn like(language: &str, case: &str, parts: &str, solution: &str, programs: &[&str]) -> Vec<String> {
    let assignment = format!(
        "version = 1;lang = \"{language}\";solution = \"s.txt\";[[case]];{case};like-solution = [{parts}]"
    );
    let folder = folder(&[("a.toml", &assignment), ("s.txt", solution)]);
    for (number, program) in programs.iter().enumerate() {
        folder.write(&format!("class/{number}.asm"), program.replace(';', "\n"));
    }
    verdicts(&report(&folder, "class"))
}

#[test]
fn a_case_takes_its_values_from_the_solution() {
    let programs = ["mul r0 r0;log r0", "set r1 r0;mul r1 r0;log r1", "mul r0 r0"];
    let huge = "start = { r0 = \"123456789012345678901234567890123456789012345678901234567890\" }";
    assert_eq!(
        like("gfs", huge, "'output', 'r0'", programs[0], &programs),
        ["pass", "wrong-state", "wrong-output"]
    );
    let halves = ["itof $ft0 $t0;divf $ft0 $ft0 2.0", "itof $ft0 $t0;mulf $ft0 $ft0 0.5", "div $ft0 $t0 2"];
    assert_eq!(
        like("ezasm", "start = { t0 = 5 }", "'$ft0'", halves[0], &halves),
        ["pass", "pass", "wrong-state"]
    );
    assert_eq!(like("gfs", "", "'status'", "div r0 r1", &["mod r0 r1", "halt"]), ["pass", "wrong-status"]);
}

#[test]
fn memory_is_like_the_solutions_as_far_as_it_is_data() {
    let start = "start = { memory = [1, 2] }";
    assert_eq!(like("gfs", start, "'memory'", "store 0 1", &["store 0 1", "halt"]), ["pass", "wrong-state"]);
    assert_eq!(like("fake", start, "'memory'", "$5 = $1", &["$5 = 2", "$4 = 2"]), ["pass", "wrong-state"]);
    let (start, solution) = ("start = { 'memory[500]' = [1, 2] }", "store r0 r0 501;stop");
    let programs = ["add r1 r0 0;store r1 r0 501;stop", "stop"];
    assert_eq!(like("minimips", start, "'memory'", solution, &programs), ["pass", "wrong-state"]);
}

#[test]
fn a_solution_that_gives_no_values_is_an_error() {
    for (case, solution, expected) in [
        ("like-solution = ['r0']", "lgo 1", "the solution does not compile @3"),
        ("like-solution = ['r0']", "div r0 r1", "the solution fails this case, so it gives no values @5"),
        (
            "like-solution = ['status'];max-steps = 9",
            "jmp 0",
            "the solution fails this case, so it gives no values @5",
        ),
        (
            "like-solution = ['r9']",
            "halt",
            "`r9` is not `output`, `status`, `memory`, a register or a cell @5",
        ),
        ("like-solution = ['output'];output = '1'", "log 1", "the case has its own `output` too @5"),
    ] {
        assert_eq!(mistake(&format!("solution = 's.gfs';[[case]];{case}"), &[("s.gfs", solution)]), expected);
    }
    assert_eq!(mistake("[[case]];like-solution = ['r0']", &[]), "there is no solution @4");
}

#[test]
fn with_nothing_handed_in_the_assignment_is_checked() {
    let assignment = "version = 1;lang = 'gfs';solution = 's.gfs';starter = 't.gfs';rules = { forbid = ['div'] };\
                      [[problem]];name = 'sign';\
                      [[problem.case]];name = 'zero';start = { r0 = 0 };like-solution = ['r0'];\
                      [[problem.case]];name = 'five';hidden = true;start = { r0 = 5 };end = { r0 = 1 };like-solution = ['output']";
    let check = |solution, starter| {
        folder(&[("a.toml", assignment), ("s.gfs", solution), ("t.gfs", starter)]).shell("gfsc grade a.toml")
    };
    let right = "jeq 2 r0 0;set r0 1;log r0;halt;log 7";
    let sound = check(right, "halt");
    assert_eq!((sound.status, &*sound.err), (0, ""));
    insta::assert_snapshot!(sound.out);
    for (solution, starter, finding) in [
        ("log r0", "halt", "FAIL the solution on sign/five: wrong-state\n    r0 is 5, but should be 1"),
        ("div r0 5", "halt", "broke-rule"),
        (right, right, "FAIL the starter already has full marks"),
    ] {
        let ran = check(solution, starter);
        assert!(ran.status == 1 && ran.out.contains(finding), "{}", ran.out);
    }
    assert_eq!(unit(&[]).shell("gfsc grade a.toml --format csv").status, 2);
}

/// The snapshot has what the solutions give, which has been read against each statement.
#[test]
fn the_units_that_ship_pass_their_own_check() {
    let ran = shell_in(
        &project("examples/assignments"),
        "for unit in loops routines; do gfsc grade $unit/assignment.toml || exit; done",
    );
    assert_eq!((ran.status, &*ran.err), (0, ""));
    insta::assert_snapshot!(ran.out);
}
