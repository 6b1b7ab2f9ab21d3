//! What holds of the cases as a whole. `tests/cases.rs` runs each of them.

use std::fs;

use gfsc::test_support;

use crate::support::{Folder, files_in};

pub fn programs(folder: &str) -> Vec<std::path::PathBuf> {
    let is_program = |path: &std::path::PathBuf| {
        path.extension()
            .is_some_and(|extension| !["in", "out", "status"].iter().any(|other| extension == *other))
    };
    files_in(folder).into_iter().filter(is_program).collect()
}

#[test]
fn the_language_of_every_case_is_detected_from_its_content() {
    for language in test_support::detected_languages() {
        for program in programs(&format!("tests/cases/{language}")) {
            let expected = fs::read(program.with_extension("out")).unwrap_or_default();
            if !expected.is_empty() {
                let (source, input) =
                    (fs::read(&program).unwrap(), fs::read(program.with_extension("in")).unwrap_or_default());
                let name =
                    program.with_extension(if program.extension().unwrap() == "bin" { "bin" } else { "txt" });
                let outcome = gfsc::interpret(name, &source, &input, &gfsc::Options::default());
                assert_eq!(
                    outcome.map(|outcome| outcome.output).ok(),
                    Some(expected),
                    "{}",
                    program.display()
                );
            }
        }
    }
}

#[test]
fn bytecode_is_the_original_assemblers() {
    let folder = Folder::with(&[]);
    let binaries =
        ["minimips", "tinycpu"].into_iter().flat_map(|language| files_in(&format!("tests/cases/{language}")));
    let binaries: Vec<_> =
        binaries.filter(|path| path.extension().is_some_and(|extension| extension == "bin")).collect();
    assert!(binaries.len() >= 10);
    for binary in binaries {
        folder
            .shell(&format!("gfsc '{}' --emit bytecode -o out.bin", binary.with_extension("asm").display()));
        assert_eq!(folder.read("out.bin"), fs::read(&binary).unwrap(), "{}", binary.display());
    }
}

#[test]
fn every_pass_changes_several_cases() {
    let mut changed = Vec::new();
    for language in test_support::languages() {
        for program in programs(&format!("tests/cases/{language}")) {
            let (source, plain) = (fs::read(&program).unwrap(), gfsc::Options::default().language(language));
            // One pass runs only with a step limit, and another only without. Some cases are to be refused.
            let [limited, unlimited] = [plain.clone().max_steps(1 << 40), plain].map(|options| {
                test_support::passes_that_change(&program, &source, &options).unwrap_or_default()
            });
            changed.extend(limited.union(&unlimited).copied());
        }
    }
    for pass in test_support::passes() {
        let count = changed.iter().filter(|&&name| name == pass).count();
        assert!(count >= 2, "`{pass}` changes {count} of the cases");
    }
}
