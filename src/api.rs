//! The library's public interface.

use std::path::Path;

use crate::base::source::SourceFile;
use crate::base::text::{quoted, shown};
use crate::compiler::BuildOptions;
use crate::compiler::backend::{TARGETS, Target};
use crate::lang::{self, Argument, Choice, Language, Loaded, Settings};
use crate::os::build;
use crate::os::files::Disk;
use crate::tools::run::{Run, Streams};

/// How to read and compile a program. Each method matches the command-line option of the same name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    language: Option<String>,
    unoptimised: bool,
    max_steps: Option<u64>,
    target: Option<String>,
    choices: Vec<Choice>,
}

impl Options {
    /// Names the language, as `--lang` does. Otherwise the file's own options, name and content decide.
    pub fn language(self, name: &str) -> Self {
        Self { language: Some(name.to_owned()), ..self }
    }

    /// Chooses between `-O2`, the default, and `-O0`.
    pub fn optimise(self, optimise: bool) -> Self {
        Self { unoptimised: !optimise, ..self }
    }

    /// Stops the program with status 124 before it takes one step more than this.
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Names the system to compile for, as `--target` does. Otherwise it is this one.
    pub fn target(self, triple: &str) -> Self {
        Self { target: Some(triple.to_owned()), ..self }
    }

    /// Sets EzASM's bytes in a word: 4 or 8.
    pub fn word_size(self, bytes: u8) -> Self {
        self.choose("word-size", Argument::Number(bytes.into()))
    }

    /// Sets EzASM's words of heap and stack.
    pub fn memory(self, words: u64) -> Self {
        self.choose("memory", Argument::Number(words))
    }

    /// Names the file that holds classic mini-MIPS's memory at the start.
    pub fn data(self, path: impl AsRef<Path>) -> Self {
        self.choose("data", Argument::File(path.as_ref().to_owned()))
    }

    fn choose(mut self, option: &'static str, value: Argument) -> Self {
        self.choices.push(Choice { option, value, span: None });
        self
    }

    pub(crate) fn load(&self, path: &Path, source: &[u8]) -> Result<Loaded, Error> {
        let named = |name: &str| {
            Language::named(name).ok_or_else(|| Error::new(format!("there is no language {}", quoted(name))))
        };
        let language = self.language.as_deref().map(named).transpose()?;
        let settings = Settings {
            language,
            choices: self.choices.clone(),
            confine_imports: cfg!(fuzzing),
            ..Settings::default()
        };
        let file = SourceFile { name: shown(path), path: Some(path.to_owned()), bytes: source.to_vec() };
        lang::load(&file, &settings, &Disk).map_err(|refusal| Error(refusal.render(false)))
    }

    pub(crate) fn build(&self) -> BuildOptions {
        BuildOptions { unoptimised: self.unoptimised, step_limit: self.max_steps, ..build::default_options() }
    }
}

/// Why a program was refused or could not be built. It displays as the command line would show it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(problem: impl std::fmt::Display) -> Self {
        Self(format!("error: {problem}\n"))
    }
}

/// A compiled program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Executable {
    /// The file's contents.
    pub bytes: Vec<u8>,
    /// The warnings, as the command line would show them.
    pub warnings: String,
}

/// How a run went.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The program's standard output.
    pub output: Vec<u8>,
    /// The report of a fault or of the step limit. Otherwise empty.
    pub report: String,
    /// The exit status: the program's own, 70 after a fault, or 124 at the step limit.
    pub status: u8,
    /// The number of instructions that it executed.
    pub steps: u64,
}

impl Outcome {
    /// Takes `run` to its end.
    pub(crate) fn of(run: &mut Run<'_>, input: &[u8]) -> Result<Self, Error> {
        let mut streams = Streams::new(input, Vec::new());
        streams.finish(run, Run::advance).map_err(Error::new)?;
        Ok(Self {
            output: streams.output,
            report: run.report(),
            status: run.status().unwrap_or_default(),
            steps: run.steps.taken,
        })
    }
}

/// Compiles `source`, which is text or bytecode.
///
/// `path` is not opened. It names the program in messages, and EzASM's imports are looked for beside it.
pub fn compile(path: impl AsRef<Path>, source: &[u8], options: &Options) -> Result<Executable, Error> {
    let loaded = options.load(path.as_ref(), source)?;
    let mut build = options.build();
    if let Some(name) = &options.target {
        let unknown =
            || Error::new(format!("there is no target {}; there are {}", quoted(name), TARGETS.join(", ")));
        build.target = Target::named(name).ok_or_else(unknown)?;
    }
    let bytes = build::executable(&loaded, &build, None).map_err(Error::new)?.executable;
    Ok(Executable { bytes, warnings: loaded.warnings.render(&loaded.sources, false) })
}

/// Runs `source` on `input` in its reference interpreter. `path` is as for [`compile()`].
///
/// A fault is an [`Outcome`], not an error. Without [`Options::max_steps`], this may never return.
pub fn interpret(
    path: impl AsRef<Path>,
    source: &[u8],
    input: &[u8],
    options: &Options,
) -> Result<Outcome, Error> {
    let loaded = options.load(path.as_ref(), source)?;
    Outcome::of(&mut Run::new(&loaded, options.max_steps), input)
}
