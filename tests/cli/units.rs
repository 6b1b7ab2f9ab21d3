//! Rules, solutions, and assignments of several problems.

use serde_json::Value;

use crate::classes::{list, report, text};
use crate::support::Folder;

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
