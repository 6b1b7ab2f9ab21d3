//! `gfsc grade`, on classes as they come from a course site.

use serde_json::Value;

use crate::classes::{
    LIBRARY, RIGHT, TWICE, WRONG, class, docx, importing, list, report, summary, text, verdicts, zipped,
};
use crate::support::{Folder, project, shell_in};

#[test]
fn every_student_has_a_row_and_every_file_is_accounted_for() {
    let utf16: Vec<u8> = format!("\u{feff}{RIGHT}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let inner = zipped(&[("hw/twice.s", RIGHT.as_bytes()), ("__MACOSX/hw/._twice.s", b"\0\x05")]);
    let (flat, nested) = (importing("lib/Lib.ez"), importing("../lib/lib.ez"));
    let files: &[(&str, &[u8])] = &[
        (".DS_Store", b"\0"),
        ("again_1_10_twice.ez", RIGHT.as_bytes()),
        ("again_1_11_twice-1.ez", WRONG.as_bytes()),
        ("flat_LATE_2_20_main-2.ez", flat.as_bytes()),
        ("flat_LATE_2_21_lib-2.ez", LIBRARY.as_bytes()),
        ("kim_3_30_a.ez", RIGHT.as_bytes()),
        ("kim_4_40_a.ez", b"raedi $t0"),
        ("word_5_50_twice.docx", &zipped(&[("word/document.xml", b"")])),
        ("zipped_6_60_hw.zip", &zipped(&[("inner.zip", &inner)])),
        ("Élève A_7_assignsubmission_file_/src/main.ez", nested.as_bytes()),
        ("Élève A_7_assignsubmission_file_/lib/lib.ez", LIBRARY.as_bytes()),
        ("Élève A_7_assignsubmission_onlinetext_/onlinetext.html", b"<p>Here it is.</p>"),
        ("j.doe/README.md", b"# Homework\n"),
        ("j.doe/draft.ez", WRONG.as_bytes()),
        ("j.doe/final", &utf16),
        ("j.roe/README.txt", b"Add two numbers and print the sum.\n"),
        ("misnamed.gfs", RIGHT.as_bytes()),
        ("typo.txt", b"readi $t0\nad $t0 $t0 $t0\nprinti $t0"),
    ];
    let folder = class(TWICE, files);
    let marks = summary(&report(&folder, "class"));
    insta::assert_snapshot!(marks);
    assert_eq!(summary(&report(&folder, "class.zip")), marks);
    folder.shell("mkdir outer && mv class outer");
    assert_eq!(summary(&report(&folder, "outer")).replace("class/", ""), marks);
}

#[test]
fn a_name_that_is_no_utf8_or_has_a_backslash_costs_no_marks() {
    let folder = Folder::with(&[
        ("a.toml", TWICE),
        ("class/a\\b.ez", RIGHT),
        ("main", &importing("lib.ez")),
        ("lib", LIBRARY),
    ]);
    folder.shell(r"mkdir -p class/x/$'caf\xe9' && mv main class/x/$'caf\xe9/\xe9.ez' && mv lib class/x/$'caf\xe9'/lib.ez");
    assert_eq!(verdicts(&report(&folder, "class")), ["pass", "pass"]);
}

#[test]
fn main_decides_among_several_programs() {
    let assignment = TWICE.replace("[[case]]", "main = \"twice.ez\"\n[[case]]");
    let (right, wrong) = (RIGHT.as_bytes(), WRONG.as_bytes());
    let files = [
        ("a/other.ez", right),
        ("a/Twice (1).EZ", wrong),
        ("b/old/twice.ez", wrong),
        ("b/twice.ez", right),
        ("c/x.ez", right),
        ("c/.history/twice.ez", wrong),
    ];
    assert_eq!(verdicts(&report(&class(&assignment, &files), "class")), ["wrong-output", "pass", "pass"]);
}

#[test]
fn a_students_work_reaches_nothing_outside_it_and_costs_only_them() {
    let zeros = vec![0; 40 << 20];
    let deep = (0..6).fold(RIGHT.as_bytes().to_vec(), |inner, _| zipped(&[("z", &inner)]));
    let mut damaged = zipped(&[("a.ez", RIGHT.as_bytes())]);
    damaged.truncate(50);
    let names: Vec<String> = (0..2100).map(|number| format!("{number}.txt")).collect();
    let many: Vec<(&str, &[u8])> = names.iter().map(|name| (&**name, &[][..])).collect();
    let (neighbour, absolute) =
        (importing("../owner/lib.ez"), importing(&project("examples/ezasm/lib/sqrt.ez").to_string_lossy()));
    let files: &[(&str, &[u8])] = &[
        ("absolute/a.ez", absolute.as_bytes()),
        ("bomb.zip", &zipped(&[("a.ez", RIGHT.as_bytes()), ("zeros.ez", &zeros)])),
        ("borrower/a.ez", neighbour.as_bytes()),
        ("damaged.zip", &damaged),
        ("deep.zip", &deep),
        ("greedy.ez", b"# gfsc: --memory 268435456\nexit"),
        ("many.zip", &zipped(&many)),
        ("owner/lib.ez", LIBRARY.as_bytes()),
        ("slip.zip", &zipped(&[("../owner/a.ez", RIGHT.as_bytes())])),
        ("\x1b[2J.ez", b"prints \"\\33[2J\""),
    ];
    let folder = class(TWICE, files);
    folder.write("solution.ez", RIGHT);
    folder.shell("cd class && mkdir link pipe && ln -s ../../solution.ez link/a.ez && ln -s .. link/up && mkfifo pipe/a.ez");
    let marks = summary(&report(&folder, "class"));
    let lines = marks.lines().filter(|line| !line.starts_with("skipped many.zip"));
    insta::assert_snapshot!(
        lines.map(|line| line.split("cannot find").next().unwrap()).collect::<Vec<_>>().join("\n")
    );
    for format in ["text", "csv", "junit", "gradescope"] {
        let result = folder.shell(&format!("gfsc grade a.toml class --format {format}"));
        assert!(result.status == 0 && !(result.out + &result.err).contains('\x1b'), "{format}");
    }
}

#[test]
fn a_spreadsheet_gets_text_and_numbers_and_no_formula() {
    let assignment = TWICE.replace("\"four\"", "\"=four\"\npoints = 0.1")
        + "[[case]]\npoints = 0.2\nstatus = \"any\"\ninput = \"1\"";
    let folder = class(
        &assignment,
        &[
            ("=1+1.ez", RIGHT.as_bytes()),
            ("a;@b,\"é\".ez", WRONG.as_bytes()),
            ("x_7_assignsubmission_file/-2.pdf", b"%PDF-"),
        ],
    );
    folder.shell("gfsc grade a.toml class --format csv -o marks.csv");
    let rows = [
        "\u{feff}\"student\",\"score\",\"possible\",\"'=four\",\"case 2\",\"note\",\"id\"",
        "\"'=1+1\",0.3,0.3,0.1,0.2,\"\",\"\"",
        "\"a;@b,\"\"é\"\"\",0.2,0.3,0,0.2,\"\",\"\"",
        "\"x\",0,0.3,0,0,\"no program was found; -2.pdf is a PDF document, which a person should look at\",7\r\n",
    ];
    assert_eq!(String::from_utf8(folder.read("marks.csv")).unwrap(), rows.join("\r\n"));
    assert!(folder.shell("gfsc grade a.toml class -o a.toml").err.contains("would overwrite"));
}

#[test]
fn a_long_run_has_the_same_verdict_and_steps_as_in_the_interpreter() {
    let cases = "[[case]]\nname = \"out\"\nstart = { r0 = 300000 }\noutput = \"7\"\n[[case]]\nname = \"end\"\nstart = { r0 = 300000 }\nend = { r1 = 7 }\n";
    let count_down = "sub r0 1\njne -1 r0 0\n";
    let [endless, fault, flood, right, wrong] =
        ["jmp 0", "load r0 0", "log 1\njmp -1", "set r1 7\nlog r1", "log 6"]
            .map(|end| format!("{count_down}{end}"));
    let files = [
        ("endless.gfs", endless),
        ("fault.gfs", fault),
        ("flood.gfs", flood),
        ("right.gfs", right),
        ("wrong.gfs", wrong),
    ];
    let files = files.each_ref().map(|(name, text)| (*name, text.as_bytes()));
    let report = report(&class(&format!("version = 1\nmax-steps = 9000000\n{cases}"), &files), "class");
    let expected =
        "step-limit step-limit fault fault output-limit output-limit pass pass wrong-output wrong-state";
    assert_eq!(verdicts(&report).join(" "), expected);
    let steps = list(&report, "students")
        .iter()
        .flat_map(|student| list(student, "cases"))
        .map(|case| case["steps"].to_string());
    assert_eq!(
        steps.collect::<Vec<_>>().join(" "),
        "9000000 9000000 600001 600001 null null 600002 600002 600001 600001"
    );
}

#[test]
fn rules_count_every_spelling_in_every_file() {
    let assignment =
        TWICE.replace("[[case]]", "[rules]\nforbid = [\"jump\"]\nat-most = { add = 1 }\n[[case]]");
    let (main, two) = (importing("lib.ez"), format!("{RIGHT}\nADD $t0 1 1"));
    let files: &[(&str, &[u8])] = &[
        ("a/main.ez", main.as_bytes()),
        ("a/lib.ez", b"twice:\nj next\nnext:\nadd $r0 $a0 $a0\nreturn"),
        ("b.ez", two.as_bytes()),
        ("c.ez", b"# jump\njumps:\nprints \"8\" # add add"),
    ];
    let report = report(&class(&assignment, files), "class");
    assert_eq!(verdicts(&report), ["broke-rule", "broke-rule", "pass"]);
    assert!(
        summary(&report).contains("lib.ez:2: the assignment forbids `jump`")
            && summary(&report).contains("b.ez:4: ")
    );
}

#[test]
fn the_printed_command_reproduces_the_failure() {
    let case = "[[case]]\ncall = \"f\"\nstart = { \"$a0\" = -3, memory = [1, 2] }\ninput = \"it's\\n\"\nend = { \"$r0\" = 1 }";
    let program = "f:\nalloc $t0 80\nadd $r0 $a0 4($t0)\nreadln $t0\nprints $t0\nreturn";
    let folder = class(&format!("version = 1\n{case}"), &[("o'x; touch ran.ez", program.as_bytes())]);
    let report = report(&folder, "class");
    let (detail, command) =
        text(&report["students"][0]["cases"][0], "detail").split_once("to see it again: ").unwrap();
    assert_eq!(detail, "$r0 is -1, but should be 1\n");
    let again = folder.shell(command).out;
    assert!(again.starts_with("it's\n") && again.contains("\"$r0\":-1,"), "{again}");
    assert_eq!(folder.names(), "a.toml class class.zip");
}

#[test]
fn a_routine_has_to_be_there_and_to_return() {
    let assignment = "version = 1\n[[case]]\ncall = \"f\"\nend = { r0 = 1 }";
    let files: &[(&str, &[u8])] = &[
        ("a.ez", b"f:\nmove $r0 1\nexit"),
        ("b.ez", b"move $r0 1"),
        ("c.ez", b"exit\nf:\nmove $r0 1\nreturn"),
    ];
    assert_eq!(verdicts(&report(&class(assignment, files), "class")), ["wrong-status", "rejected", "pass"]);
}

#[test]
fn version_1_keeps_its_meaning() {
    let main = format!("{}\nexit\n{LIBRARY}", importing("").split_once('\n').unwrap().1);
    let assignment = std::fs::read_to_string(project("tests/formats/assignment-1.toml")).unwrap();
    let folder = class(&assignment, &[("a/main.ez", main.as_bytes()), ("a/other.ez", b"exit")]);
    folder.write("number.txt", "\u{feff}5\r\n");
    folder.write("twice.txt", " 10\r\n");
    let report = report(&folder, "class");
    assert_eq!(
        (verdicts(&report), report["students"][0]["score"].to_string()),
        (vec!["pass"; 4], "4.5".to_owned())
    );
}

#[test]
fn a_mistake_in_the_assignment_is_an_error_with_its_line() {
    let mistakes = [
        "lang = \"gfs\"",
        "version = 2;novelty = 1",
        "version = 1",
        "version = 1;lang = \"mips\"",
        "version = 1;lang = “gfs”",
        "version = 1;lang = \"gfs\";memory = 99",
        "version = 1;word-size = 3",
        "version = 1;lang = \"gfs\";[rules];forbid = [\"mult\"]",
        "version = 1;[[case]];pionts = 2",
        "version = 1;[[case]];name = \"a\";start = { r0 = 1 }",
        "version = 1;[[case]];status = 0;points = -1",
        "version = 1;[[case]];status = 256",
        "version = 1;compare = \"numbers\";[[case]];output = \"none\"",
        "version = 1;compare = \"numbers\";tolerance = -1;[[case]];output = \"1\"",
        "version = 1;[[case]];output = \"1\";tolerance = 0.1",
        "version = 1;[[case]];end = { $r0 = 1 }",
        "version = 1;[[case]];output-file = \"missing\"",
        "version = 1;[[case]];name = \"a\";status = 0;[[case]];name = \"a\";status = 0",
        "version = 1;lang = \"gfs\";[[case]];input = \"1\";output = \"1\"",
        "version = 1;lang = \"gfs\";[[case]];end = { r4 = 1 }",
        "version = 1;lang = \"minimips\";[[case]];end = { \"memory[2048]\" = 1 }",
        "version = 1;lang = \"tinycpu\";[[case]];call = \"f\";status = 0",
    ];
    let mut errors = String::new();
    for mistake in mistakes {
        let result =
            class(&mistake.replace(';', "\n"), &[("a.ez", b"exit")]).shell("gfsc grade a.toml class");
        assert!(
            result.status == 1 && result.out.is_empty() && result.err.contains("a.toml:"),
            "{mistake}: {result:?}"
        );
        errors += &result.err;
    }
    insta::assert_snapshot!(errors);
}

#[test]
fn the_worked_assignments_give_their_marks() {
    let run = |name: &str| {
        shell_in(&project(&format!("examples/assignments/{name}")), "gfsc grade assignment.toml handed-in")
            .out
    };
    insta::assert_snapshot!(run("largest") + &run("sum"));
    let manual = std::fs::read_to_string(project("docs/teachers.md")).unwrap();
    assert!(manual.contains(run("largest").split_once("student ").unwrap().1));
}

#[test]
fn the_scripts_work_in_gradescopes_folders_and_keep_hidden_cases_hidden() {
    for (name, work, score) in [("largest", "ben*", 2), ("sum", "Ben*/*", 3)] {
        let (folder, example) = (Folder::with(&[]), project(&format!("examples/assignments/{name}")));
        let result = folder.shell(&format!(
            "mkdir source submission results && cp {example:?}/{{assignment.toml,setup.sh,run_autograder}} source && \
             cp {example:?}/handed-in/{work} submission && ln -s \"$(command -v gfsc)\" source/gfsc && cp source/run_autograder . && \
             export AUTOGRADER=$PWD PATH=/usr/bin:/bin && bash source/setup.sh && cd / && \"$AUTOGRADER/run_autograder\""
        ));
        assert_eq!(result.status, 0, "{result:?}");
        let results: Value = serde_json::from_slice(&folder.read("results/results.json")).unwrap();
        let hidden = &results["tests"][2];
        assert_eq!((&results["score"], text(hidden, "visibility")), (&score.into(), "after_published"));
        assert!(
            text(hidden, "output").ends_with("\nthis case is hidden") && hidden["score"] == 0,
            "{hidden}"
        );
    }
}

#[test]
fn every_program_is_a_candidate_and_a_zero_is_about_the_likeliest() {
    let (answer, lost) = (format!("{RIGHT}\nexit\n{LIBRARY}"), importing("missing.ez"));
    let drafts: Vec<String> = (0..40).map(|number| format!("drafts/.history/work_{number}.ez")).collect();
    let mut files = vec![
        ("drafts/work.ez", RIGHT.as_bytes()),
        ("lost/a_library.ez", LIBRARY.as_bytes()),
        ("lost/twice.ez", lost.as_bytes()),
        ("tested/twice.ez", answer.as_bytes()),
        ("tested/check.ez", b"import \"twice.ez\"\nmove $a0 3\ncall twice"),
    ];
    files.extend(drafts.iter().map(|name| (&**name, WRONG.as_bytes())));
    let marks = summary(&report(&class(TWICE, &files), "class"));
    assert_eq!(
        marks.lines().take(3).collect::<Vec<_>>(),
        [
            "drafts | 1 | work.ez | work.ez has the best mark of 41 programs",
            "lost | 0 | twice.ez | twice.ez has the best mark of 2 programs; error: cannot find the file `missing.ez`",
            "tested | 1 | twice.ez | twice.ez has the best mark of 2 programs",
        ]
    );
}

#[test]
fn the_printed_command_works_wherever_the_program_came_from() {
    let main = importing("lib.ez") + "\nprinti 7";
    let word = docx("<w:p><w:t>Ada Byron</w:t></w:p><w:p><w:t>printi 87</w:t></w:p>");
    let files: &[(&str, &[u8])] = &[
        ("-dash.ez", b"printi 87"),
        ("flat_1_11_main.ez", main.as_bytes()),
        ("flat_1_12_lib-1.ez", LIBRARY.as_bytes()),
        ("kim_2_21_a.ez", b"printi 87"),
        ("kim_3_31_hw.zip", &zipped(&[("o'x/a.ez", b"printi 87")])),
        ("typo_4_41_a.ez", b"pritni 87"),
        ("word_5_51_a.docx", &word),
    ];
    let folder = class(TWICE, files);
    for handed_in in ["class", "class.zip", "class/word_5_51_a.docx", "class/kim_3_31_hw.zip --one"] {
        for student in list(&report(&folder, handed_in), "students") {
            let (_, command) = text(&student["cases"][0], "detail").split_once("to see it again: ").unwrap();
            let again = folder.shell(command);
            assert!(
                again.out == "87" || again.err.contains("unknown instruction `pritni`"),
                "{command}: {again:?}"
            );
        }
    }
    assert!(
        folder
            .shell("gfsc run --from class.zip --student nobody a.ez")
            .err
            .contains("has no student `nobody`")
    );
}
