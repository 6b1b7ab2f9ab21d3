//! Tells which of a student's files are programs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::work::{self, File, Work};
use crate::base::diagnostic::Refusal;
use crate::base::source::{Files, Source, SourceFile};
use crate::lang::{self, LANGUAGES, Language, Loaded, Settings};

#[derive(Default)]
pub struct Sorted<'a> {
    /// In the order of their paths.
    pub programs: Vec<Candidate<'a>>,
    /// What each of the other files is.
    pub others: BTreeMap<&'a str, String>,
}

/// A file that is a program, or is meant to be one.
pub struct Candidate<'a> {
    pub path: &'a str,
    pub is_accepted: bool,
    pub is_blank: bool,
    /// The files that it imports, directly or not.
    pub imports: BTreeSet<String>,
    /// The names that its own `import` lines give, whether or not those lead anywhere.
    pub wanted: Vec<String>,
}

impl Candidate<'_> {
    /// Its own, and those that it imports.
    pub fn files<'a>(&self, work: &'a Work) -> impl Iterator<Item = &'a File> {
        [self.path]
            .into_iter()
            .chain(self.imports.iter().map(String::as_str))
            .filter_map(|path| work.files.get(path))
    }
}

/// Its content decides, and its extension counts only where that leaves a doubt.
pub fn load(file: &SourceFile, settings: &Settings, work: &Work) -> Result<Loaded, Refusal> {
    let picked = work.files.get(&file.name).and_then(|file| file.language);
    let settings = &Settings { picked, ..settings.clone() };
    lang::load(file, settings, work).or_else(|refusal| {
        let nameless = SourceFile {
            name: format!("{}.", file.name),
            path: file.path.clone(),
            bytes: file.bytes.clone(),
        };
        let Ok(found) = lang::load(&nameless, settings, work) else { return Err(refusal) };
        lang::load(file, &Settings { language: Some(found.language), ..settings.clone() }, work).or(Ok(found))
    })
}

pub fn load_path(path: &str, settings: &Settings, work: &Work) -> Result<Loaded, Refusal> {
    load(&work.read(Path::new(path))?, settings, work)
}

/// The error says what the file is instead.
fn recognise<'a>(path: &'a str, settings: &Settings, work: &Work) -> Result<Candidate<'a>, String> {
    if work.has_been_read_too_much() {
        return Err("it was not looked at, since the other files took so much reading".to_owned());
    }
    let file = work.read(Path::new(path))?;
    let (extension, source) = (file.extension(), file.decode());
    let is_named_so = extension != "txt" && Language::may_have_extension(&extension);
    if source.is_none() && !is_named_so && lang::load(&file, &Settings::default(), work).is_err() {
        return Err("it is binary data".to_owned());
    }
    let loaded = load(&file, settings, work);
    let is_blank = loaded.as_ref().is_ok_and(|loaded| loaded.written_instructions().is_empty());
    let is_readme = work::file_name(path).to_lowercase().starts_with("readme");
    let is_like_one =
        || !is_readme && source.as_ref().is_some_and(|source| lang::resembles_a_program(source, work));
    if !is_named_so && (is_blank || (loaded.is_err() && !is_like_one())) {
        return Err(match work.files[path].found_in {
            Some(title) => format!("it is {title} with no program as text, which a person should look at"),
            None if file.bytes.is_empty() => "it is empty".to_owned(),
            None => "it is text, but no program".to_owned(),
        });
    }
    let sources = loaded.as_ref().map_or_else(|refusal| &refusal.sources, |loaded| &loaded.sources);
    let imports = sources.iter().skip(1).map(|source| source.name.clone()).collect();
    let wanted = source.as_ref().map_or_else(Vec::new, wanted_by);
    Ok(Candidate { path, is_accepted: loaded.is_ok(), is_blank, imports, wanted })
}

fn wanted_by(source: &Source) -> Vec<String> {
    const LONGEST_NAME: usize = 255;
    let mut names = Vec::new();
    for language in LANGUAGES.into_iter().filter(|language| language.can_import()) {
        for line in language.instructions_in(source) {
            if let [mnemonic, path] = line.words()
                && mnemonic.is("import")
            {
                names.extend(
                    path.text
                        .trim_matches('"')
                        .rsplit(['/', '\\'])
                        .next()
                        .map(|name| work::normalised(&name[..name.floor_char_boundary(LONGEST_NAME)])),
                );
            }
        }
    }
    names
}

/// The smallest come first, in case the reading runs out.
pub fn all<'a>(work: &'a Work, settings: &Settings) -> Sorted<'a> {
    let mut paths: Vec<&String> = work.files.keys().collect();
    paths.sort_by_key(|path| work.files[*path].bytes.len());
    let mut sorted = Sorted::default();
    for path in paths {
        match recognise(path, settings, work) {
            Ok(candidate) => sorted.programs.push(candidate),
            Err(reason) => _ = sorted.others.insert(path, reason),
        }
    }
    sorted.programs.sort_by_key(|candidate| candidate.path);
    sorted
}
