//! The page's files, which are all the files that there are.

use std::collections::VecDeque;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::protocol::{Answer, MachineOption, ProgramFile, Refused, Source, Survey};
use crate::base::diagnostic::Refusal;
use crate::base::source::{self, Files, NoFiles, SourceFile};
use crate::base::text::{printable, quoted};
use crate::compiler::emit;
use crate::lang::common::own_options;
use crate::lang::common::start::Request;
use crate::lang::{self, Argument, Choice, Language, Loaded, Settings};

/// Where the data is. No file of the page's can have this name.
const DATA_PATH: &str = "/data";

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

/// An option that the language lacks is dropped, since a program may have been given another language since it was an answer.
pub fn settings(picked: &'static Language, machine: &[MachineOption]) -> Settings {
    let mut settings = Settings { picked: Some(picked), ..Settings::default() };
    for MachineOption { name, value } in machine {
        if let Some(option) = picked.options.iter().find(|option| option.name == name) {
            settings.choices.push(Choice {
                option: option.name,
                value: Argument::Number(*value),
                span: None,
            });
        }
    }
    settings
}

/// The program at `path`, with each import under the name by which the page will look for it. `files` may find one
/// under another. If there is no such file, the program is empty.
pub fn gathered(path: &str, language: &'static Language, files: &dyn Files) -> Source {
    const MOST_FILES: usize = 50;
    let beside = |file: &str, import: &str| source::tidied(&Path::new(file).with_file_name("").join(import));
    let mut program = Source {
        language: language.name.to_owned(),
        files: Vec::new(),
        set: None,
        data: None,
        machine: None,
    };
    let mut pending = VecDeque::from([path.to_owned()]);
    while let Some(name) = pending.pop_front().filter(|_| program.files.len() < MOST_FILES) {
        let file = files.read(name.as_ref()).ok().and_then(|file| in_page(&name, file, language));
        let file = file.unwrap_or(ProgramFile { name, text: String::new(), bytes: None });
        for import in survey(file.text.clone()).imports.iter().take(MOST_FILES) {
            let found = [path, &file.name]
                .map(|from| beside(from, import))
                .into_iter()
                .find(|place| files.is_file(place));
            let Some(found) = found.map(|place| place.to_string_lossy().into_owned()) else { continue };
            if found != file.name && program.file_at(found.as_ref()).is_none() && !pending.contains(&found) {
                pending.push_back(found);
            }
        }
        program.files.push(file);
    }
    program
}

fn in_page(name: &str, file: SourceFile, language: &'static Language) -> Option<ProgramFile> {
    let Answer::Open { text, is_bytecode, .. } = open(&file, language).ok()? else { return None };
    Some(ProgramFile { name: name.to_owned(), text, bytes: is_bytecode.then_some(file.bytes) })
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
    fn main(&self) -> Result<&ProgramFile, Refused> {
        self.files.first().ok_or_else(|| Refused::by("the program has no files"))
    }

    pub fn load(&self) -> Result<Loaded, Refused> {
        let main = self.main()?.read();
        let picked = language(&self.language)?;
        let mut settings = settings(picked, self.machine.as_deref().unwrap_or_default());
        let language = main.decode().and_then(|source| own_options::language_of(&source)).unwrap_or(picked);
        if let Some(option) = language.data_option().filter(|_| self.data.is_some()) {
            settings.choices.push(Choice {
                option: option.name,
                value: Argument::File(DATA_PATH.into()),
                span: None,
            });
        }
        let refusal = match lang::load(&main, &settings, self) {
            Ok(loaded) => {
                let started = start_in(self.set.as_deref().unwrap_or_default())
                    .and_then(|start| loaded.started(&start));
                return started.map_err(|problem| Refused::by(format!("in the starting values: {problem}")));
            }
            Err(refusal) => refusal,
        };
        // Without its name, only what is in it decides.
        let detected = lang::load(&SourceFile { name: String::new(), ..main }, &Settings::default(), self);
        let other = detected.ok().map(|loaded| loaded.language.name).filter(|&name| name != language.name);
        Err(Refused { suggestion: other.map(String::from), ..refusal.into() })
    }

    pub fn labelled(&self) -> Result<String, Refused> {
        let (main, wanted) = (self.main()?, language(&self.language)?);
        let taken_as = match lang::load(&main.read(), &Settings::default(), self) {
            Ok(loaded) => Some(loaded.language.name),
            Err(refusal) => refusal.language,
        };
        if taken_as == Some(wanted.name) {
            return Ok(main.text.clone());
        }
        Ok(own_options::with_language(&source::Source::new(String::new(), None, main.text.clone()), wanted))
    }

    fn file_at(&self, path: &Path) -> Option<&ProgramFile> {
        let path = source::tidied(path);
        self.files.iter().find(|file| Path::new(&file.name) == path)
    }
}

/// Several values may share a line: each starts with a word that has a `=` in it.
fn start_in(text: &str) -> Result<Request, String> {
    let mut request = Request::default();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some(label) = line.strip_prefix("call ") {
            request.call = Some(label.trim().to_owned());
            continue;
        }
        let mut pieces: Vec<String> = Vec::new();
        for word in line.split_inclusive(' ') {
            let is_a_name = word.contains('=') && !word.starts_with(['=', '\'']);
            match pieces.last_mut().filter(|_| !is_a_name) {
                Some(piece) => *piece += word,
                None => pieces.push(word.to_owned()),
            }
        }
        for piece in pieces {
            request.values.push(piece.parse()?);
        }
    }
    Ok(request)
}

impl Files for Source {
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.file_at(path).map(|file| PathBuf::from(&file.name))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.file_at(path).is_some()
    }

    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        if let Some(data) = self.data.as_ref().filter(|_| path == Path::new(DATA_PATH)) {
            return Ok(SourceFile::of_text("data".to_owned(), None, data));
        }
        self.file_at(path).map(ProgramFile::read).ok_or_else(|| "there is no such file".to_owned())
    }
}

pub fn survey(text: String) -> Survey {
    let source = source::Source::new(String::new(), None, text);
    Survey {
        language: own_options::language_of(&source).map(|language| language.name.into()),
        imports: lang::imports_in(&source),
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
