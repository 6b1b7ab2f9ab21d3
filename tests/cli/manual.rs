//! The manual's commands print what it says, and its links lead somewhere.

use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, files_in, project};

fn pages() -> Vec<PathBuf> {
    let mut pages = [files_in(""), files_in("docs"), files_in("docs/languages")].concat();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
}

/// A line of `...` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

/// A page's blocks run in order, in one folder that starts with the examples.
#[test]
fn every_command_prints_what_is_shown() {
    let mut commands = 0;
    for page in pages() {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), Folder::with(&[]));
        folder.shell(&format!("cp -R '{}' .", project("examples").display()));
        for block in text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap()) {
            for entry in block.split("\n$ ").skip(1) {
                let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
                if let Some(name) =
                    command.strip_prefix("cat ").filter(|name| !folder.path().join(name).exists())
                {
                    folder.write(name, format!("{shown}\n"));
                    continue;
                }
                let printed = folder.shell(&format!("exec 2>&1; {command}")).out;
                let [shown, lines] = [shown, &printed].map(|text| Vec::from_iter(text.trim_end().lines()));
                assert!(matches(&shown, &lines), "{}: `{command}` prints\n{printed}", page.display());
                commands += 1;
            }
        }
    }
    assert!(commands >= 30, "{commands}");
}

/// As GitHub makes it of a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&character| character.is_alphanumeric() || "-_".contains(character)).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (name, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if name.is_empty() { page.clone() } else { page.with_file_name(name) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{}: {link}", page.display());
        }
    }
}
