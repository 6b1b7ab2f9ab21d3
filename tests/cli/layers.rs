//! The layers of the source, as `docs/architecture.md` draws them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::project;

/// Each module may use only those before it. The core ends where `os` begins.
const ORDER: &str = "base ir machine lang compiler tools marking web os api test_support cli";

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flatten().flat_map(|entry| rust_files(&entry.path())).collect(),
        Err(_) => Vec::from_iter(
            path.extension().is_some_and(|extension| extension == "rs").then(|| path.to_owned()),
        ),
    }
}

/// The first name of each path that starts with `prefix`, outside comments and tests.
fn names_after(prefix: &str, file: &Path) -> BTreeSet<String> {
    let text = fs::read_to_string(file).expect("a source file");
    let code = text
        .split("#[cfg(test)]")
        .next()
        .unwrap_or_default()
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code: String = code.collect();
    let mut names = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        let paths = match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap_or_default().split(',').collect(),
            None => vec![rest],
        };
        for path in paths {
            names.insert(
                path.trim().chars().take_while(|&letter| letter.is_alphanumeric() || letter == '_').collect(),
            );
        }
    }
    names
}

#[test]
fn each_module_uses_only_those_below_it() {
    let order: Vec<&str> = ORDER.split(' ').collect();
    for file in rust_files(&project("src")) {
        let top = file.strip_prefix(project("src")).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main"].contains(&module) || file.ends_with("tests.rs") {
            continue;
        }
        let rank =
            order.iter().position(|&name| name == module).expect("every module has its place in the order");
        for used in names_after("crate::", &file).into_iter().filter(|name| !name.is_empty()) {
            assert!(order[..=rank].contains(&&*used), "{} uses `{used}`", file.display());
        }
    }
}

#[test]
fn no_two_neighbours_use_each_other() {
    for file in rust_files(&project("src")) {
        let own = file.file_stem().unwrap().to_str().unwrap();
        for used in names_after("super::", &file) {
            let neighbour = file.with_file_name(format!("{used}.rs"));
            let is_mutual = neighbour.exists() && names_after("super::", &neighbour).contains(own);
            assert!(!is_mutual, "{} and {used}.rs use each other", file.display());
        }
    }
}
