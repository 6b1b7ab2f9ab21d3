//! `gfsc explain`.

use gfsc::test_support;

use crate::support::Folder;

#[test]
fn an_instruction_a_register_another_assemblers_word_and_a_page() {
    let questions =
        ["jeq", "readi", "--lang gfs-v2 log", "--lang gfs div", "sp", "mov", "--lang gfs bge", "jeqq", ""];
    let script: String = questions
        .map(|question| {
            format!("echo '$ gfsc explain {question}'; gfsc explain {question} 2>&1 || echo $?\n")
        })
        .concat();
    insta::assert_snapshot!(Folder::with(&[]).shell(&script).out);
}

#[test]
fn every_instruction_is_on_its_page_and_has_its_example_run() {
    let folder = Folder::with(&[]);
    for language in test_support::languages() {
        let page = folder.shell(&format!("gfsc explain --lang {language}")).out;
        assert!(page.lines().all(|line| line.chars().count() <= 80), "{page}");
        for entry in test_support::instructions(language) {
            let text = folder.shell(&format!("gfsc explain --lang {language} {}", entry.name())).out;
            let printed = text.split_once("prints\n\n").unwrap().1.lines().next().unwrap().trim();
            assert!(page.contains(entry.forms[0]) && text.contains("Faults: "), "{text}");
            assert!(printed.starts_with(entry.example_output.lines().next().unwrap()), "{text}");
        }
    }
}
