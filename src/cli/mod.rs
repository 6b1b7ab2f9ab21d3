//! The command line. All printing, and the choice of exit status, happens below this module.

mod arguments;
mod build;
mod check;
mod choices;
mod dap;
mod debug;
mod fmt;
mod framing;
mod grade;
mod handout;
mod lsp;
mod new;
mod origin;
mod output;
mod panic;
mod profile;
mod run;
mod screen;
mod test;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};
use gfsc_runtime::fault::{BUG_STATUS, FAILURE_STATUS};

use crate::base::diagnostic::Refusal;
use crate::base::source::{Files, SourceFile};
use crate::base::text::reason;
use crate::lang::{self, LANGUAGES, Loaded, Settings};
use crate::os::build::BuildError;
use crate::os::files::{self, Disk};
use crate::os::{interrupt, process, stream};
use crate::tools::editor;
use crate::tools::run::StreamError;
use arguments::{Arguments, Command, LanguageArguments, StartArguments};

pub use panic::panic_in_the_debugger;

const USAGE_STATUS: u8 = 2;

/// Why a command could not be carried out.
enum Failure {
    Reported(Refusal),
    Usage(String),
    /// gfsc has found a bug in itself.
    Bug(String),
    /// Whatever was reading standard output has gone, as in `gfsc run prog.gfs | head`.
    ClosedPipe,
}

/// A command's exit status, or its failure.
type Outcome = Result<u8, Failure>;

impl Failure {
    fn of(problem: impl std::fmt::Display) -> Self {
        Self::Reported(problem.to_string().into())
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Self {
        if error.is_bug() { Self::Bug(error.to_string()) } else { Self::of(error) }
    }
}

impl From<StreamError> for Failure {
    fn from(error: StreamError) -> Self {
        match error {
            StreamError::Write(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            error => Self::of(error),
        }
    }
}

/// Carries out the process's command line.
pub fn main() -> ExitCode {
    panic::install_hook();
    process::start(carry_out)
}

fn carry_out(arguments: Vec<OsString>) -> ExitCode {
    interrupt::install();
    let outcome = Arguments::try_parse_from(arguments).map_or_else(|message| explain(&message), dispatch);

    ExitCode::from(outcome.unwrap_or_else(|failure| match failure {
        Failure::Reported(refusal) => {
            output::refuse(&refusal);
            FAILURE_STATUS
        }
        Failure::Usage(problem) => {
            output::refuse(&problem.into());
            USAGE_STATUS
        }
        Failure::Bug(problem) => {
            output::refuse(&problem.into());
            BUG_STATUS
        }
        Failure::ClosedPipe => 0,
    }))
}

/// Shows the help, the version, or what is wrong with the arguments.
fn explain(message: &clap::Error) -> Outcome {
    // clap takes the second of two bare words for a command in the wrong place.
    if message.kind() == ErrorKind::ArgumentConflict && message.get(ContextKind::InvalidSubcommand).is_some()
    {
        let advice = "give one FILE to compile, or put a command first, such as run or debug";
        return Err(Failure::Usage(format!("{advice} (see gfsc --help)")));
    }
    let render =
        |colour| if colour { message.render().ansi().to_string() } else { message.render().to_string() };
    if message.use_stderr() {
        let _ = output::print_in_style(stream::errors(), render);
        return Ok(USAGE_STATUS);
    }
    output::print_in_style(stream::output(), render).map(|()| 0)
}

fn dispatch(arguments: Arguments) -> Outcome {
    match arguments.command {
        None => build::build(&arguments.build),
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Check(arguments)) => check::check(&arguments),
        Some(Command::Debug(arguments)) => debug::debug(&arguments),
        Some(Command::Profile(arguments)) => profile::profile(&arguments),
        Some(Command::Test(arguments)) => test::test(&arguments),
        Some(Command::New { folder, lang }) => new::new(&folder, lang.unwrap_or(LANGUAGES[0])),
        Some(Command::Grade(arguments)) => grade::grade(&arguments),
        Some(Command::Handout(arguments)) => handout::handout(&arguments),
        Some(Command::Fmt(arguments)) => fmt::fmt(&arguments),
        Some(Command::Explain { word, lang }) => {
            let text = match word {
                Some(word) => editor::explain::word(&word, lang).map_err(Failure::of)?,
                None => editor::explain::page(lang.unwrap_or(LANGUAGES[0])),
            };
            output::print(text.as_bytes()).map(|()| 0)
        }
        Some(Command::Lsp { .. }) => lsp::serve(),
        Some(Command::Dap) => dap::serve(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "gfsc", &mut script);
            output::print(&script).map(|()| 0)
        }
    }
}

/// `-` is standard input.
fn read(path: &Path) -> Result<SourceFile, Refusal> {
    if path != "-" {
        return Ok(Disk.read(path)?);
    }
    let bytes = files::read_limited(stream::input())
        .map_err(|error| format!("cannot read standard input: {}", reason(&error)))?;
    Ok(SourceFile { name: "<stdin>".to_owned(), path: None, bytes })
}

/// Reads and parses a program.
fn parse(path: &Path, settings: &Settings) -> Result<Loaded, Refusal> {
    lang::load(&read(path)?, settings, &Disk)
}

/// The same, with the starting state that is asked for.
fn parse_and_start(
    path: &Path,
    language: &LanguageArguments,
    start: &StartArguments,
) -> Result<Loaded, Refusal> {
    started(&parse(path, &language.settings())?, start)
}

fn started(loaded: &Loaded, start: &StartArguments) -> Result<Loaded, Refusal> {
    Ok(loaded
        .started(&start.request())
        .map_err(|problem| format!("{} cannot start as asked: {problem}", loaded.name))?)
}

/// Shows a program's warnings, or has its errors shown.
fn reported(parsed: Result<Loaded, Refusal>) -> Result<Loaded, Failure> {
    parsed.inspect(|loaded| output::report(&loaded.warnings, &loaded.sources)).map_err(Failure::Reported)
}
