//! Runs each `.ir` file here through the passes that it names, and compares the result with the `.out` file beside
//! it. docs/ir.md describes the files. Each is a test of its own: `cargo test --test ir unroll/counted_loop`.

#![expect(clippy::disallowed_methods, reason = "tests use the system")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gfsc::test_support;
use libtest_mimic::{Arguments, Trial};

const UNCHANGED: &str = "unchanged\n";

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).expect("a folder").map(|entry| entry.expect("an entry").path()).collect();
    paths.sort();
    paths
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ir")
}

fn tests_in(folder: &Path) -> Vec<PathBuf> {
    entries(folder)
        .into_iter()
        .filter(|path| path.extension().is_some_and(|extension| extension == "ir"))
        .collect()
}

fn check(path: &Path) -> Result<(), String> {
    let text = fs::read_to_string(path).map_err(|error| error.to_string())?;
    let field = |name: &'static str| text.lines().filter_map(move |line| line.strip_prefix(name));
    let passes: Vec<&str> = field("; passes:").flat_map(str::split_whitespace).collect();
    let mut inputs: Vec<&str> = field("; input:").collect();
    if passes.is_empty() {
        return Err("it has no line that starts `; passes:`".to_owned());
    }
    if inputs.is_empty() {
        inputs.push("");
    }
    let actual = test_support::apply(&text, &passes, &inputs)?.unwrap_or_else(|| UNCHANGED.to_owned());
    let result = path.with_extension("out");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        return fs::write(result, actual).map_err(|error| error.to_string());
    }
    let expected = fs::read_to_string(result).unwrap_or_default();
    if actual == expected {
        return Ok(());
    }
    Err(format!("after {passes:?}, expected\n{expected}\nbut found\n{actual}"))
}

/// Each pass needs a test that shows it at work, and one that shows where it has to stop.
fn fires_and_holds_back(pass: &str) -> Result<(), String> {
    let holds_back =
        |path: &PathBuf| fs::read_to_string(path.with_extension("out")).is_ok_and(|text| text == UNCHANGED);
    let tests = tests_in(&root().join(pass));
    if tests.iter().all(holds_back) {
        return Err(format!("no test shows `{pass}` at work"));
    }
    if !tests.iter().any(holds_back) {
        return Err(format!("no test shows where `{pass}` has to stop"));
    }
    Ok(())
}

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for folder in entries(&root()).iter().filter(|path| path.is_dir()) {
        for path in tests_in(folder) {
            let name = path.strip_prefix(root()).expect("it is below the root").with_extension("");
            trials.push(Trial::test(name.display().to_string(), move || Ok(check(&path)?)));
        }
    }
    for pass in test_support::passes() {
        trials.push(Trial::test(format!("{pass}/fires_and_holds_back"), move || {
            Ok(fires_and_holds_back(pass)?)
        }));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
