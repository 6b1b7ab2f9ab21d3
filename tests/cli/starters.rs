//! What `gfsc grade` makes of an assignment's starter.

use serde_json::Value;

use crate::classes::{class, list, report, text};
use crate::support::Folder;

/// A class of GFSsembly programs, with `;` for the end of a line.
fn with_starter(assignment: &str, starter: &str, programs: &[(&str, &str)]) -> (Folder, Value) {
    let programs: Vec<(&str, String)> =
        programs.iter().map(|(name, text)| (*name, text.replace(';', "\n"))).collect();
    let files: Vec<(&str, &[u8])> = programs.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    let folder =
        class(&format!("version = 1;starter = \"starter.gfss\";{assignment}").replace(';', "\n"), &files);
    folder.write("starter.gfss", starter.replace(';', "\n"));
    let report = report(&folder, "class");
    (folder, report)
}

#[test]
fn cells_added_to_the_starters_are_kept_and_a_failure_names_the_lines() {
    let (folder, report) = with_starter(
        "[[case]];start = { r1 = 2, memory = [4, 5] };output = \"100\"",
        "mem 3 1;set r1 9",
        &[
            ("a.gfss", "mem 3 1 100;set r1 9;load r0 r1;log r0"),
            ("b.gfss", "mem 3 1 7;set r1 9;load r0 r1;log r0"),
            ("c.gfss", "mem 8 8 100;load r0 2"),
        ],
    );
    let case = |student: usize, key| text(&report["students"][student]["cases"][0], key);
    assert_eq!([0, 1, 2].map(|student| case(student, "verdict")), ["pass", "wrong-output", "fault"]);
    let (detail, command) = case(1, "detail").split_once("to see it again: ").unwrap();
    let lines =
        "line 1, `mem 3 1 7`, took the case's memory=4,5,7\nline 2, `set r1 9`, took the case's r1=2\n";
    assert!(detail.ends_with(lines), "{detail}");
    assert_eq!(folder.shell(command).out, "7\n");
}

#[test]
fn the_note_tells_of_an_untouched_starter_and_of_the_other_revision() {
    let (_, report) = with_starter(
        "lang = \"gfs\";[[case]];output = \"-4\"",
        "set r0 -7;-- Halve it.;log r1",
        &[
            ("a.gfss", "-- Ada;SET  r0, -7;log r1"),
            ("b.gfss", "set r0 -7;log r0"),
            ("c.gfss", "set r0 -7;div r0 2;log r0"),
        ],
    );
    let notes: Vec<&str> = list(&report, "students").iter().map(|student| text(student, "note")).collect();
    assert_eq!(
        notes,
        [
            "the program is the starter, unchanged",
            "",
            "it would score 1 in GFSsembly's other revision, gfs-v2"
        ]
    );
    assert_eq!(report["students"][2]["score"], 0);
}

#[test]
fn programs_that_differ_only_in_names_are_listed_and_keep_their_marks() {
    let body = "top:;add $t0 $t0 1;push $t0;load $t1 0($sp);pop $t2;mul $t1 $t1 $t2;blt $t0 3 top;\
                jump out;prints \"no\";out:;sub $t1 $t1 2;printi $t1;printc 10;exit";
    let renamed =
        format!("# Mine.;spare:;{}", body.replace("$t", "$s").replace("top", "again").replace("jump", "  J"));
    let (changed, crossed) = (body.replace("\"no\"", "\"No\""), body.replace("$t1 $t1 $t2", "$t1 $t2 $t2"));
    let programs =
        [("a.ez", body), ("b.ez", &renamed), ("c.ez", &changed), ("d.ez", &crossed), ("e.ez", body)];
    let same_as = |report: &Value| -> Vec<String> {
        list(report, "students")
            .iter()
            .map(|student| student["same_as"].to_string().replace('"', ""))
            .collect()
    };
    let assignment = "lang = \"ezasm\";[[case]];output = \"7\"";
    let (folder, report) = with_starter(assignment, "# Write it here.", &programs);
    assert_eq!(same_as(&report), ["[b,e]", "[a,e]", "[]", "[]", "[a,b]"]);
    let said = folder.shell("gfsc grade a.toml class").out;
    assert!(said.contains("layout and names: a, b, e\n") && said.ends_with("5 with full marks\n"), "{said}");
    let (_, report) = with_starter(assignment, "printc 10", &programs);
    assert_eq!(same_as(&report), ["[]"; 5]);
}

#[test]
fn a_failure_is_about_the_students_own_work_and_says_what_undid_the_start() {
    let (_, report) = with_starter(
        "[[case]];start = { r0 = 5 };output = \"10\"",
        "set r0 60;log r0",
        &[
            ("a/given.gfss", "set r0 60;log r0"),
            ("a/mine.gfss", "set r0 60;mull r0 2"),
            ("b.gfss", "jmp 1;set r0 60;mul r0 2;log r0"),
        ],
    );
    assert_eq!(text(&report["students"][0], "program"), "mine.gfss");
    assert!(
        text(&report["students"][1]["cases"][0], "detail").contains("line 2, `set r0 60`, kept its own data")
    );
}
