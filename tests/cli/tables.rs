//! Each language's table of instructions is true, and the manual agrees with it.

use std::fs;

use gfsc::{Options, test_support};

use crate::support::{Folder, project};

/// The word that a form is known by. An assignment's is its `=`.
fn name(form: &str) -> &str {
    if form.contains(" = ") { "=" } else { form.split(' ').next().unwrap_or_default() }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|character: char| character.is_whitespace() || "`,".contains(character)).collect()
}

#[test]
fn every_example_uses_its_instruction_and_prints_what_it_says() {
    let folder = Folder::with(&[("library.ez", "")]);
    for language in test_support::detected_languages() {
        let entries = test_support::instructions(language);
        assert!(entries.len() >= 4, "{language}");
        for entry in entries {
            let (path, options) = (folder.path().join("example.txt"), Options::default().language(language));
            let outcome = gfsc::interpret(&path, entry.example.as_bytes(), b"42 ab", &options).unwrap();
            let output = String::from_utf8(outcome.output).unwrap();
            // TinyCpu always prints four lines, of which the examples show the first.
            let shown =
                if language == "tinycpu" { output.split_inclusive('\n').next().unwrap() } else { &output };
            assert_eq!((shown, outcome.status), (entry.example_output, 0), "{}", entry.example);
            assert!(words(entry.example).contains(&name(entry.forms[0])), "{}", entry.example);
            assert!(entry.meaning.ends_with('.'), "{}", entry.meaning);
        }
    }
}

/// An editor puts a line's own operands in their places.
#[test]
fn every_meaning_names_the_operands_of_its_form() {
    for entry in test_support::detected_languages().into_iter().flat_map(test_support::instructions) {
        let meanings = [Some(entry.meaning), entry.other_meaning];
        for (form, meaning) in
            entry.forms.iter().zip(meanings).filter_map(|(form, meaning)| Some((form, meaning?)))
        {
            let mut operands = form.split(' ').skip(1).filter(|name| !["=", "if"].contains(name));
            let mut seen = std::collections::BTreeSet::new();
            assert!(operands.all(|name| meaning.contains(name) && seen.insert(name)), "{form}: {meaning}");
        }
    }
}

#[test]
fn the_editors_grammars_have_every_mnemonic() {
    for language in test_support::detected_languages() {
        let path = format!("editors/vscode/grammars/{}.json", language.trim_end_matches("-classic"));
        let grammar = fs::read_to_string(project(&path)).unwrap();
        let words: Vec<&str> = grammar.split(['|', '(', ')', ':']).collect();
        for form in test_support::instructions(language).iter().flat_map(|entry| entry.forms) {
            assert!(name(form) == "=" || words.contains(&name(form)), "{path} lacks `{form}`");
        }
    }
}

#[test]
fn the_manual_has_every_spelling() {
    for language in test_support::detected_languages() {
        let page = fs::read_to_string(project(&format!("docs/languages/{language}.md"))).unwrap();
        let rows: String = page.lines().filter(|line| line.starts_with("| `")).collect();
        for form in test_support::instructions(language).iter().flat_map(|entry| entry.forms) {
            assert!(words(&rows).contains(&name(form)), "the page for {language} lacks `{form}`");
        }
    }
}
