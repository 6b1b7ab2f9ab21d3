//! The programs in `tests/cases` and `examples`, run through `gfsc test`. To add a case, add its files.

use std::fs;

use gfsc::test_support;

use crate::support::{Folder, files_in, project, shell_in};

pub fn programs(folder: &str) -> Vec<std::path::PathBuf> {
    let is_program = |path: &std::path::PathBuf| {
        path.extension()
            .is_some_and(|extension| !["in", "out", "status"].iter().any(|other| extension == *other))
    };
    files_in(folder).into_iter().filter(is_program).collect()
}

fn assert_all_pass(folder: &str, options: &str) {
    let result = shell_in(&project(""), &format!("gfsc test --differential {options} {folder}"));
    assert_eq!(
        result.out,
        format!("{} passed, 0 failed\n", programs(folder).len()),
        "{folder} {options}: {}",
        result.err
    );
}

#[test]
fn every_case_passes_at_both_levels() {
    for language in test_support::languages() {
        for level in ["-O0", "-O2"] {
            assert_all_pass(&format!("tests/cases/{language}"), &format!("--lang {language} {level}"));
        }
    }
}

/// `gfsc test` adds a step limit, which changes the code. This is the executable that a user gets.
#[test]
fn every_case_passes_when_built_with_no_options() {
    let folder = Folder::with(&[]);
    for language in test_support::languages() {
        for program in programs(&format!("tests/cases/{language}")) {
            let [input, output] = ["in", "out"].map(|part| fs::read(program.with_extension(part)));
            folder.write("input", input.unwrap_or_default());
            let name = program.display();
            folder.shell(&format!("(gfsc --lang {language} '{name}' -o built && ./built) < input > output"));
            assert!(folder.read("output") == output.unwrap_or_default(), "{name}");
        }
    }
}

#[test]
fn every_case_passes_with_the_system_linker() {
    for language in test_support::languages() {
        assert_all_pass(
            &format!("tests/cases/{language}"),
            &format!("--lang {language} --linker cc --target-cpu native"),
        );
    }
}

#[test]
fn every_example_passes_and_has_no_warning() {
    for language in test_support::languages() {
        assert_all_pass(&format!("examples/{language}"), "");
        for program in programs(&format!("examples/{language}")) {
            assert_eq!(shell_in(&project(""), &format!("gfsc check '{}'", program.display())).err, "");
        }
    }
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
            let options = gfsc::Options::default().language(language).max_steps(1 << 40);
            // Some cases are to be refused.
            changed.extend(
                test_support::passes_that_change(&program, &fs::read(&program).unwrap(), &options)
                    .unwrap_or_default(),
            );
        }
    }
    for pass in test_support::passes() {
        let count = changed.iter().filter(|&&name| name == pass).count();
        assert!(count >= 2, "`{pass}` changes {count} of the cases");
    }
}

/// A case that was written for one pass tests nothing once that pass leaves it alone.
#[test]
fn a_case_that_names_a_pass_is_changed_by_it() {
    let mut named = 0;
    for language in test_support::languages() {
        for program in programs(&format!("tests/cases/{language}")) {
            let source = fs::read(&program).unwrap();
            if let Some((_, rest)) = String::from_utf8_lossy(&source).split_once("For the pass `") {
                let options = gfsc::Options::default().language(language);
                let passes = test_support::passes_that_change(&program, &source, &options).unwrap();
                assert!(passes.contains(rest.split('`').next().unwrap()), "{}", program.display());
                named += 1;
            }
        }
    }
    assert!(named >= 4);
}

#[test]
fn the_ir_of_every_case_parses_back_at_every_stage() {
    for language in test_support::languages() {
        for program in programs(&format!("tests/cases/{language}")) {
            let (source, options) =
                (fs::read(&program).unwrap(), gfsc::Options::default().language(language).max_steps(99));
            if gfsc::interpret(&program, &source, b"", &options).is_ok() {
                test_support::round_trip(&program, &source, &options)
                    .unwrap_or_else(|error| panic!("{error}"));
            }
        }
    }
}
