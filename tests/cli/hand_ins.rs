//! The file that a hand-out page saves, as `gfsc grade` reads it. `playground/test/` has the page's side.

use crate::classes::{class, report, summary, zipped};
use crate::support::project;

fn stored(name: &str) -> String {
    std::fs::read_to_string(project("tests/formats").join(name)).expect("a stored file")
}

#[test]
fn version_1_is_marked_however_it_has_travelled() {
    let file = stored("hand-in-1.txt");
    let utf16: Vec<u8> = format!("\u{feff}{file}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = class(
        &stored("unit-1.toml"),
        &[
            ("ada.txt", file.as_bytes()),
            ("ben/Two small ones (1).txt", file.replace('\n', "\r\n").as_bytes()),
            ("cleo.zip", &zipped(&[("answers", file.as_bytes())])),
            ("dan.txt", format!("Dan, group 2\n\n{file}").as_bytes()),
            ("eve.txt", &utf16),
        ],
    );
    let table = folder.shell("gfsc grade a.toml class").out;
    let rows = "student  score  note\nada      2/2\nben      2/2\ncleo     2/2\ndan      2/2\neve      2/2\n";
    assert_eq!(table, format!("{rows}\n5 students, 5 with full marks\n"));
    assert!(folder.shell("gfsc grade a.toml class/ada.txt").out.ends_with("1 student, 1 with full marks\n"));
}

#[test]
fn the_note_says_what_is_wrong_with_one() {
    let file = stored("hand-in-1.txt");
    let many = format!("{file}{}", "[[answer.file]]\nname = 'a'\ntext = ''\n".repeat(500));
    let folder = class(
        &stored("unit-1.toml"),
        &[
            ("cut.txt", &file.as_bytes()[..file.len() - 9]),
            ("cut early.txt", &file.as_bytes()[..200]),
            ("page.html", br#"<!doctype html><script id="compiler" type="application/gzip">"#),
            ("signed.txt", (file.replace("= 1\n", "= 1\nName: Jo\n") + "\nThanks, Jo").as_bytes()),
            ("later.txt", file.replace("= 1", "= 2").as_bytes()),
            ("empty.txt", b"gfsc-hand-in = 1\nunit = ''"),
            ("many.txt", many.as_bytes()),
            ("other.txt", file.replace("Two small", "Other\\u001b").as_bytes()),
        ],
    );
    insta::assert_snapshot!(summary(&report(&folder, "class")));
}

#[test]
fn the_command_for_a_failure_reaches_into_it() {
    let file = stored("hand-in-1.txt").replace("\"Ada\"", "\"Ben\"");
    let folder = class(&stored("unit-1.toml"), &[("ada.txt", file.as_bytes())]);
    let text = folder.shell("gfsc grade a.toml class").out;
    let command = text.lines().find_map(|line| line.trim().strip_prefix("to see it again: ")).unwrap();
    assert_eq!(folder.shell(command).out, "Héllo, Ben");
}

/// `answers` has a problem, a file's name and its text for each.
fn scores(top: &str, answers: &[[&str; 3]]) -> String {
    let unit = format!(
        "version = 1\nlang = 'gfs'\n{top}\n[[problem]]\nname = 'a'\ncase = [{{ end = {{ r0 = 1 }} }}]\n\
         [[problem]]\nname = 'b'\ncase = [{{ end = {{ r0 = 1 }} }}, {{ end = {{ r1 = 2 }} }}]"
    );
    let mut file = "gfsc-hand-in = 1\nunit = ''\n".to_owned();
    for [problem, name, text] in answers {
        file += &format!(
            "[[answer]]\nproblem = '{problem}'\nlang = 'gfs'\nfile = [{{ name = '{name}', text = {text:?} }}]\n"
        );
    }
    let problems =
        &report(&class(&unit, &[("ada.txt", file.as_bytes())]), "class")["students"][0]["problems"];
    format!("{} {}", problems[0]["score"], problems[1]["score"])
}

#[test]
fn an_answer_counts_for_another_problem_only_if_it_solves_that() {
    assert_eq!(scores("", &[["a", "a.gfs", "set r0 1"]]), "1 0");
    assert_eq!(scores("", &[["a", "a.gfs", "set r0 1\nset r1 2"]]), "1 2");
}

#[test]
fn main_does_not_keep_a_problems_own_answer_from_being_tried() {
    let answers = [["a", "main.gfs", "set r0 1"], ["b", "x.gfs", "set r0 1\nset r1 2"]];
    assert_eq!(scores("main = 'main.gfs'", &answers), "1 2");
}

#[test]
fn a_starters_library_is_not_blamed_in_its_place() {
    let main = "import \"lib.ez\"\ncall f";
    let files = [("ada/a.ez", main.as_bytes()), ("ada/lib.ez", b"f:\nreturn")];
    let folder = class("version = 1\nstarter = 'given/a.ez'\n[[case]]\noutput = '1'", &files);
    folder.shell("cp -r class/ada given");
    assert_eq!(
        summary(&report(&folder, "--one class/ada")),
        "ada | 0 | a.ez | the program is the starter, unchanged\n"
    );
}
