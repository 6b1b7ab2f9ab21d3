//! The open documents, which stand in for their files, and what the parser last made of each.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use serde_json::Value;

use super::positions::Encoding;
use super::{Abilities, Folders, Problem};
use crate::base::diagnostic::{Diagnostics, Refusal};
use crate::base::limits;
use crate::base::source::{Files, Source, SourceFile, Sources, extension_of, tidied};
use crate::base::text::{shown, with_line_feeds};
use crate::lang::common::tree::Tree;
use crate::lang::{self, Language, Loaded, Settings};
use crate::tools::editor::Edit;
use crate::tools::editor::aims::Aims;
use crate::tools::editor::jumps::Jumps;
use crate::tools::uri;

/// For how many of a document's versions the jumps' aims are kept, so that undoing an edit restores them.
const VERSIONS_KEPT: usize = 32;

pub struct Document {
    pub uri: String,
    pub version: Option<i32>,
    pub source: Arc<Source>,
    /// The same for every way to reach its file.
    identity: Option<PathBuf>,
    /// For as long as the text does not show its language: the editor's choice, and later the last that it did show.
    language: Option<&'static Language>,
    /// `None` after a change.
    pub program: Option<Program>,
    aims: Aims,
    /// Whether they include the jumps that the latest edit wrote. That is put off, so that diagnostics come sooner.
    are_aims_current: bool,
    earlier_aims: VecDeque<(u64, Aims)>,
}

/// A main file with its imports, as far as it could be read.
pub struct Program {
    pub language: Option<&'static Language>,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// If it has no errors.
    pub loaded: Option<Loaded>,
    /// For each source.
    pub uris: Vec<String>,
}

pub struct Documents<'a> {
    pub folders: &'a dyn Folders,
    pub encoding: Encoding,
    pub settings: Settings,
    /// The editor's workspace.
    pub roots: Vec<PathBuf>,
    pub open: BTreeMap<String, Document>,
    /// The files whose diagnostics may have changed since they were last sent.
    pub unpublished: BTreeSet<String>,
}

/// One open document in a known language, for a request to look at.
pub struct View<'v> {
    pub documents: &'v Documents<'v>,
    pub abilities: &'v Abilities,
    pub document: &'v Document,
    pub source: &'v Source,
    pub language: &'static Language,
    pub encoding: Encoding,
}

fn as_file(source: &Source) -> SourceFile {
    SourceFile::of_text(source.name.clone(), source.path.clone(), &source.text)
}

impl Document {
    /// Its jumps, and what they are meant to land on.
    pub fn jumps(&self) -> (Jumps, Aims) {
        let jumps = self.language.map(|language| Jumps::of(language, &self.source)).unwrap_or_default();
        let mut aims = self.aims.clone();
        aims.update(&self.source, &jumps);
        (jumps, aims)
    }

    pub fn update_aims(&mut self) {
        if !std::mem::replace(&mut self.are_aims_current, self.language.is_some()) {
            self.aims = self.jumps().1;
        }
    }

    pub fn recall_aims(&mut self, meant: &BTreeMap<usize, i64>) {
        let (jumps, mut aims) = self.jumps();
        aims.recall(&self.source, &jumps, meant);
        self.aims = aims;
    }

    fn edit(&mut self, edit: &Edit) {
        let text = edit.applied_to(&self.source.text);
        if self.language.is_some_and(|language| !language.manual.relative_jumps.is_empty()) {
            let (old, new) = (FxBuildHasher.hash_one(&self.source.text), FxBuildHasher.hash_one(&text));
            self.update_aims();
            self.are_aims_current = false;
            self.earlier_aims.truncate(VERSIONS_KEPT);
            self.earlier_aims.push_front((old, self.aims.clone()));
            match self.earlier_aims.iter().find(|(hash, _)| *hash == new) {
                Some((_, aims)) => self.aims = aims.clone(),
                None => self.aims.follow(&self.source.text, edit),
            }
        }
        self.source = Arc::new(Source::new(self.source.name.clone(), self.source.path.clone(), text));
    }
}

impl<'a> Documents<'a> {
    pub fn new(folders: &'a dyn Folders, settings: Settings) -> Self {
        Self {
            folders,
            encoding: Encoding::default(),
            settings,
            roots: Vec::new(),
            open: BTreeMap::new(),
            unpublished: BTreeSet::new(),
        }
    }

    /// `None`, here and below, if the parameters make no sense.
    pub fn open(&mut self, item: &Value) -> Option<()> {
        let (uri, text) = (item["uri"].as_str()?, item["text"].as_str()?);
        let path = uri::path(uri);
        let name = shown(path.as_deref().and_then(Path::file_name).map_or(Path::new(uri), Path::new));
        let source = Source::new(name, path.clone(), with_line_feeds(text));
        let named =
            item["languageId"].as_str().and_then(|id| Language::named(id.trim_start_matches("gfsc-")));
        let document = Document {
            uri: uri.to_owned(),
            version: version_of(item),
            identity: path.map(|path| self.identity(&path)),
            language: Language::of_extension(&extension_of(source.name.as_ref())).or(named),
            source: Arc::new(source),
            program: None,
            aims: Aims::default(),
            are_aims_current: false,
            earlier_aims: VecDeque::new(),
        };
        self.doubt_imports();
        self.open.insert(uri.to_owned(), document);
        Some(())
    }

    pub fn change(&mut self, parameters: &Value) -> Option<()> {
        let (uri, changes) =
            (parameters["textDocument"]["uri"].as_str()?, parameters["contentChanges"].as_array()?);
        self.doubt(|program| program.uris.iter().any(|own| own == uri));
        let document = self.open.get_mut(uri)?;
        document.version = version_of(&parameters["textDocument"]);
        for change in changes {
            let bytes = match &change["range"] {
                Value::Null => 0..document.source.text.len(),
                range => self.encoding.bytes(&document.source, range)?,
            };
            let text = with_line_feeds(change["text"].as_str()?);
            // Far past the limit on source, there is no need to keep up with it.
            if document.source.text.len() - bytes.len() + text.len() <= 4 * limits::SOURCE_BYTES {
                document.edit(&Edit { bytes, text });
            }
        }
        Some(())
    }

    pub fn close(&mut self, item: &Value) -> Option<()> {
        let uri = item["uri"].as_str()?;
        self.doubt(|program| program.uris.iter().any(|own| own == uri));
        self.open.remove(uri).map(drop)
    }

    /// For when a file may have appeared, or changed on the disk.
    pub fn doubt_imports(&mut self) {
        self.doubt(|program| {
            program.language.is_some_and(Language::can_import)
                && (program.uris.len() > 1 || program.loaded.is_none())
        });
    }

    fn doubt(&mut self, is_affected: impl Fn(&Program) -> bool) {
        for document in self.open.values_mut() {
            self.unpublished.extend(
                document
                    .program
                    .take_if(|program| is_affected(program))
                    .into_iter()
                    .flat_map(|program| program.uris),
            );
        }
    }

    /// Parses what has changed.
    pub fn check(&mut self) {
        let stale = self.open.values().filter(|document| document.program.is_none());
        let parsed: Vec<_> = stale
            .map(|document| {
                (document.uri.clone(), self.parse(&document.uri, &document.source, document.language))
            })
            .collect();
        for (uri, program) in parsed {
            self.unpublished.extend(program.uris.iter().cloned());
            if let Some(document) = self.open.get_mut(&uri) {
                document.language = program.language;
                document.program = Some(program);
            }
        }
    }

    /// `fallback` is the language for a text that does not show its own.
    pub fn parse(&self, uri: &str, source: &Arc<Source>, fallback: Option<&'static Language>) -> Program {
        let file = as_file(source);
        let mut result = lang::load(&file, &self.settings, self);
        if fallback.is_some() && result.as_ref().is_err_and(|refusal| refusal.language.is_none()) {
            result = lang::load(&file, &Settings { language: fallback, ..self.settings.clone() }, self);
        }
        let (language, mut sources, mut diagnostics, loaded) = match result {
            Ok(loaded) => {
                (Some(loaded.language), loaded.sources.clone(), loaded.warnings.clone(), Some(loaded))
            }
            Err(Refusal { sources, diagnostics, language }) => {
                (language.and_then(Language::named).or(fallback), sources, diagnostics, None)
            }
        };
        if sources.is_empty() {
            sources.add(Arc::clone(source));
        }
        // A text that is in no folder, such as an old version in a diff, cannot be judged without its imports.
        let lacks_its_imports = source.path.is_none()
            && language.is_some_and(Language::can_import)
            && !lang::imports_in(source).is_empty();
        // A new file is not yet a mistake.
        if lacks_its_imports || source.text.trim().is_empty() {
            diagnostics = Diagnostics::default();
        }
        let imports =
            sources[1..].iter().map(|import| self.uri_of(import.path.as_deref().unwrap_or(Path::new(""))));
        Program {
            language,
            uris: [uri.to_owned()].into_iter().chain(imports).collect(),
            sources,
            diagnostics,
            loaded,
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.folders.canonical(path).unwrap_or_else(|| tidied(path))
    }

    pub fn document_at(&self, path: &Path) -> Option<&Document> {
        let names = [Some(self.identity(path)), Some(tidied(path))];
        self.open
            .values()
            .find(|document| names.contains(&document.identity) || names.contains(&document.source.path))
    }

    /// As the editor spells it, if it has the file open.
    pub fn uri_of(&self, path: &Path) -> String {
        self.document_at(path).map_or_else(|| uri::of(path), |document| document.uri.clone())
    }

    /// The largest open program that has this file, and its number there. A library is judged as its importer sees it.
    pub fn program_with(&self, uri: &str) -> Option<(&Program, usize)> {
        let programs = self.open.values().filter_map(|document| document.program.as_ref());
        let having =
            programs.filter_map(|program| Some((program, program.uris.iter().position(|own| own == uri)?)));
        having.max_by_key(|&(program, file)| (program.uris.len(), file == 0))
    }

    pub fn view<'v>(&'v self, uri: &str, abilities: &'v Abilities) -> Option<View<'v>> {
        let (document, (program, _)) = (self.open.get(uri)?, self.program_with(uri)?);
        let (source, language) = (&*document.source, program.language?);
        Some(View { documents: self, abilities, document, source, language, encoding: self.encoding })
    }
}

impl Files for Documents<'_> {
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.document_at(path)
            .map_or_else(|| self.folders.canonical(path), |document| document.identity.clone())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.document_at(path).is_some() || self.folders.is_file(path)
    }

    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        self.document_at(path)
            .map_or_else(|| self.folders.read(path), |document| Ok(as_file(&document.source)))
    }
}

impl<'v> View<'v> {
    pub fn tree(&self) -> Tree<'v> {
        Tree::new(self.language, self.source)
    }

    /// The program that it is part of, and its number there.
    pub fn program(&self) -> (&'v Program, usize) {
        self.documents
            .program_with(&self.document.uri)
            .expect("a view is made only of a document that has one")
    }

    /// The byte that a request is about, and the number of its line from 0.
    pub fn cursor(&self, parameters: &Value) -> Result<(u32, usize), Problem> {
        let byte = self.encoding.byte(self.source, &parameters["position"]);
        let byte = byte.ok_or_else(|| Problem::invalid_parameters("there is no position"))? as u32;
        Ok((byte, self.source.line_number(byte) - 1))
    }
}

fn version_of(document: &Value) -> Option<i32> {
    document["version"].as_i64()?.try_into().ok()
}
