//! The page's files, which are all the files that there are.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::protocol::{Answer, ProgramFile, Refused, Source};
use crate::base::diagnostic::Refusal;
use crate::base::source::{self, Files, NoFiles, SourceFile};
use crate::base::text::{printable, quoted};
use crate::compiler::emit;
use crate::lang::{self, Language, Loaded, Settings};

impl Refused {
    pub fn by(problem: impl Display) -> Self {
        Self { report: format!("error: {problem}\n"), suggestion: None }
    }
}

impl From<Refusal> for Refused {
    fn from(refusal: Refusal) -> Self {
        Self { report: refusal.render(false), suggestion: None }
    }
}

pub fn language(name: &str) -> Result<&'static Language, Refused> {
    Language::named(name).ok_or_else(|| Refused::by(format!("there is no language {}", quoted(name))))
}

impl ProgramFile {
    fn read(&self) -> SourceFile {
        let (name, path) = (printable(&self.name), Some(PathBuf::from(&self.name)));
        match &self.bytes {
            Some(bytes) => SourceFile { name, path, bytes: bytes.clone() },
            None => SourceFile::of_text(name, path, &self.text),
        }
    }
}

impl Source {
    pub fn load(&self) -> Result<Loaded, Refused> {
        let main = self.files.first().ok_or_else(|| Refused::by("the program has no files"))?.read();
        let picked = language(&self.language)?;
        let refusal = match lang::load(&main, &Settings { picked: Some(picked), ..Settings::default() }, self)
        {
            Ok(loaded) => return Ok(loaded),
            Err(refusal) => refusal,
        };
        // Without its name, only what is in it decides.
        let detected = lang::load(&SourceFile { name: String::new(), ..main }, &Settings::default(), self);
        Err(Refused { suggestion: detected.ok().map(|loaded| loaded.language.name.into()), ..refusal.into() })
    }

    fn file_at(&self, path: &Path) -> Option<&ProgramFile> {
        let path = source::tidied(path);
        self.files.iter().find(|file| Path::new(&file.name) == path)
    }
}

impl Files for Source {
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.file_at(path).map(|file| PathBuf::from(&file.name))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.file_at(path).is_some()
    }

    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        self.file_at(path).map(ProgramFile::read).ok_or_else(|| "there is no such file".to_owned())
    }
}

/// A file's language and its text, in whatever encoding it came. For bytecode, the text is its listing.
pub fn open(file: &SourceFile, otherwise: &'static Language) -> Result<Answer, Refused> {
    let mut result = lang::load(file, &Settings::default(), &NoFiles);
    if result.as_ref().is_err_and(|refusal| refusal.language.is_none()) {
        result = lang::load(file, &Settings { picked: Some(otherwise), ..Settings::default() }, &NoFiles);
    }
    let opened =
        |language: &str, text, is_bytecode| Answer::Open { language: language.into(), text, is_bytecode };
    match (result, file.decode()) {
        (Ok(loaded), Some(source)) if !loaded.is_decoded() => {
            Ok(opened(loaded.language.name, source.text, false))
        }
        (Ok(loaded), _) => Ok(opened(loaded.language.name, emit::listing(&loaded).unwrap_or_default(), true)),
        // Its errors are for the editor to show.
        (Err(refusal), Some(source)) => {
            Ok(opened(refusal.language.unwrap_or(otherwise.name), source.text, false))
        }
        (Err(refusal), None) => Err(refusal.into()),
    }
}
