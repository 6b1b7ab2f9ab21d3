//! What the command line accepts. The comments here are its help.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::choices::Choices;
use crate::base::{limits, text};
use crate::compiler::BuildOptions;
use crate::compiler::backend::{TARGETS, Target};
use crate::lang::common::start::{Named, Request};
use crate::lang::{LANGUAGES, Language, Settings};
use crate::machine::meter::Shape;
use crate::marking::judge::Compare;
use crate::os::build::{self, Linker};
use crate::tools::debugger::cache_shape;

const EXAMPLES: &str = "\
Examples:
  gfsc prog.gfs -o prog                  Compile, and then run ./prog
  gfsc run prog.gfs                      Compile and run, leaving no files
  gfsc run --checks prog.ez              Find where a mistake was made
  gfsc run --trace prog.gfs              Show every step
  gfsc profile prog.ez                   Count where the steps go
  gfsc debug prog.gfs                    Step forward and back in the terminal
  gfsc explain jeq                       Say what an instruction does
  gfsc prog.gfs --emit asm               See the machine code for each line
  gfsc test examples                     Compare programs with their expected output
  gfsc grade hw1.toml submissions.zip    Mark a class

Exit status: 0 success, 1 refused or failed, 2 wrong usage, 70 fault, 124 step limit";

/// Compiles GFSsembly, EzASM, mini-MIPS, Fake assembly and TinyCpu to native executables
#[derive(Parser)]
#[command(name = "gfsc", version, after_help = EXAMPLES)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub build: BuildArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile and run a program, leaving no files
    Run(RunArguments),
    /// Report errors and warnings only
    Check(CheckArguments),
    /// Step through a program in the terminal
    Debug(DebugArguments),
    /// Run a program, and count where its steps go
    Profile(ProfileArguments),
    /// Run programs against their cases
    Test(TestArguments),
    /// Write a small unit of problems to start from
    New {
        /// The folder to write it in
        folder: PathBuf,
        /// The language [default: gfs]
        #[arg(long, value_parser = language())]
        lang: Option<&'static Language>,
    },
    /// Mark a class's work against an assignment
    Grade(GradeArguments),
    /// Write the students' copy of an assignment
    Handout(HandoutArguments),
    /// Lay source out as its language's examples are
    Fmt(FmtArguments),
    /// Explain an instruction, a register, a mini-MIPS word or a whole language
    Explain {
        /// An instruction or a register, of this or another assembler [default: the whole language]
        word: Option<String>,
        /// The language [default: each that has WORD, or else GFSsembly]
        #[arg(long, value_parser = language())]
        lang: Option<&'static Language>,
    },
    /// Serve an editor through the Language Server Protocol, on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Debug for an editor through the Debug Adapter Protocol, on standard input and output
    Dap,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct BuildArguments {
    /// The program, or - for standard input
    #[arg(required_unless_present = "emit")]
    pub file: Option<PathBuf>,
    /// Where to write [default: FILE's stem, with .exe for Windows; for text, standard output]
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
    pub output: Option<PathBuf>,
    /// Write this stage instead of an executable
    #[arg(long, value_name = "STAGE")]
    pub emit: Option<Stage>,
    /// With --emit passes, show only what this pass changed, as a diff
    #[arg(long, value_name = "NAME")]
    pub pass: Option<String>,
    /// The system to build for [default: this one]
    #[arg(long, value_name = "TRIPLE", value_parser = target())]
    pub target: Option<Target>,
    /// Add debug information for gdb; implies -O0
    #[arg(short = 'g')]
    pub debug_info: bool,
    #[command(flatten)]
    pub start: StartArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
    #[command(flatten)]
    pub code: CodeArguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Stage {
    /// gfsc's intermediate representation
    Ir,
    /// The same after each stage and pass that changes it
    Passes,
    /// What was optimised in each loop and routine, and what was not and why
    Remarks,
    /// The control-flow graph, for Graphviz
    Dot,
    /// Cranelift's intermediate representation
    Clif,
    /// Machine code as assembly
    Asm,
    /// Addresses, bytes and instructions (mini-MIPS and TinyCpu)
    Listing,
    /// Bytecode or an image as source with labels (mini-MIPS and TinyCpu)
    Source,
    /// The object file, without the runtime
    Obj,
    /// The runtime's object file, which cc links with that one; it takes no FILE
    Runtime,
    /// The machine's own binary (mini-MIPS and TinyCpu; .hec if OUT ends so)
    Bytecode,
}

#[derive(Args)]
pub struct RunArguments {
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub given: InputArguments,
    /// Use the reference interpreter
    #[arg(long)]
    pub interpret: bool,
    /// Treat a likely mistake as a fault, and say where it was made; implies --interpret
    #[arg(long)]
    pub checks: bool,
    /// Write a line for each step to standard error; implies --interpret
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub trace: Option<TraceFormat>,
    /// Write the final state as JSON, - for standard output; implies --interpret
    #[arg(long, value_name = "FILE")]
    pub dump: Option<PathBuf>,
    #[command(flatten)]
    pub origin: OriginArguments,
    #[command(flatten)]
    pub start: StartArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
    #[command(flatten)]
    pub code: CodeArguments,
}

#[derive(Args)]
pub struct InputArguments {
    /// A file to use as the program's input
    pub input: Option<PathBuf>,
    /// The input itself, with \n for the end of a line
    #[arg(long, value_name = "TEXT", conflicts_with = "input", allow_hyphen_values = true, value_parser = input_text)]
    pub input_text: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TraceFormat {
    Text,
    Json,
    Table,
}

#[derive(Args)]
pub struct ProfileArguments {
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub given: InputArguments,
    /// Where to write the report [default: standard error]
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
    pub output: Option<PathBuf>,
    /// How to report; genhtml reads lcov
    #[arg(long, default_value = "text")]
    pub format: ProfileFormat,
    /// Simulate a data cache; each part is optional: lines=8,words=4,ways=1,write=through (or back)
    #[arg(long, value_name = "SHAPE", num_args = 0..=1, default_missing_value = "")]
    pub cache: Option<Shape>,
    /// The cycles that instructions take, if not 1, and that going to memory adds: mul=2,memory=100
    #[arg(long, value_name = "COSTS")]
    pub cycles: Vec<String>,
    /// Stop with status 124 rather than execute more than N instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    #[command(flatten)]
    pub start: StartArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ProfileFormat {
    Text,
    Json,
    Lcov,
}

#[derive(Args)]
pub struct CheckArguments {
    /// The programs
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to report
    #[arg(long, default_value = "text")]
    pub format: CheckFormat,
    #[command(flatten)]
    pub origin: OriginArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct FmtArguments {
    /// The programs, or - to filter standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing, and fail if anything would change
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Args)]
pub struct DebugArguments {
    /// The program
    pub file: PathBuf,
    #[command(flatten)]
    pub given: InputArguments,
    /// Stop at a likely mistake, and say where it was made
    #[arg(long)]
    pub checks: bool,
    /// Show a data cache; each part is optional: lines=8,words=4,ways=1,write=through (or back)
    #[arg(long, value_name = "SHAPE", num_args = 0..=1, default_missing_value = "", value_parser = cache_shape)]
    pub cache: Option<Shape>,
    #[command(flatten)]
    pub start: StartArguments,
    #[command(flatten)]
    pub language: LanguageArguments,
}

#[derive(Args)]
#[command(mut_arg("max_steps", |limit| limit.default_value(as_default(limits::RUN_STEPS))))]
pub struct TestArguments {
    /// Programs, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Run every program against each NAME.in, NAME.out and NAME.status in this folder
    #[arg(long, value_name = "DIR")]
    pub cases: Option<PathBuf>,
    /// How to report
    #[arg(long, default_value = "text")]
    pub format: TestFormat,
    /// Which differences in output count
    #[arg(long, value_name = "HOW", default_value = "exact")]
    pub compare: Compare,
    /// Also require the reference interpreter to agree, and the -O2 and -O0 builds that have no step limit
    #[arg(long)]
    pub differential: bool,
    /// Interpret, and treat a likely mistake as a fault
    #[arg(long, conflicts_with = "differential")]
    pub checks: bool,
    /// Also list the lines that no case ran, and the branches that went only one way
    #[arg(long)]
    pub coverage: bool,
    /// The processor time for one run
    #[arg(long, value_name = "SECONDS", default_value = as_default(limits::RUN_TIME.as_secs()), value_parser = seconds)]
    pub timeout: std::time::Duration,
    /// The output of one run, if that is more than the case expects
    #[arg(long, value_name = "BYTES", default_value_t = limits::RUN_OUTPUT_BYTES)]
    pub max_output: usize,
    /// The most programs to run at once [default: the number of processors]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub language: LanguageArguments,
    #[command(flatten)]
    pub code: CodeArguments,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TestFormat {
    Text,
    Json,
    Junit,
}

#[derive(Args)]
pub struct GradeArguments {
    /// The assignment file, with its cases and points
    pub assignment: PathBuf,
    /// A course site's download, any folder or archive of a class, or one student's file [default: check the assignment itself]
    #[arg(value_name = "HANDED-IN")]
    pub handed_in: Option<PathBuf>,
    /// Take all of it as one student's work, and keep hidden cases hidden
    #[arg(long, requires = "handed_in")]
    pub one: bool,
    /// How to report; gradescope implies --one
    #[arg(long, default_value = "text", requires = "handed_in")]
    pub format: GradeFormat,
    /// Where to write the report [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// In place of a report, write this export from Canvas or Moodle with the marks filled in
    #[arg(long, value_name = "EXPORT.csv", requires = "handed_in", conflicts_with_all = ["format", "one"])]
    pub gradebook: Option<PathBuf>,
    /// The gradebook's column to fill in [default: the only one]
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    pub column: Option<String>,
    /// Also write a file for each student that is safe to send them
    #[arg(long, value_name = "FOLDER", requires = "handed_in")]
    pub feedback: Option<PathBuf>,
    /// The most students to mark at once [default: the number of processors]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
}

#[derive(Args)]
pub struct HandoutArguments {
    /// The assignment file
    pub assignment: PathBuf,
    /// FILE.html for a page that needs only a browser, or else a folder
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    /// The playground.html to make the page from [default: a release's own]
    #[arg(long, value_name = "FILE")]
    pub page: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum GradeFormat {
    Text,
    Csv,
    Json,
    Junit,
    Gradescope,
}

#[derive(Args)]
#[command(next_help_heading = "Work that was handed in")]
pub struct OriginArguments {
    /// Take FILE from this download, folder or document, as `gfsc grade` does
    #[arg(long, value_name = "HANDED-IN")]
    pub from: Option<PathBuf>,
    /// Whose FILE it is, as the report names them [default: all of it is one student's]
    #[arg(long, value_name = "NAME", requires = "from", allow_hyphen_values = true)]
    pub student: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Starting state")]
pub struct StartArguments {
    /// Start with this value: r0=3, memory=9,5,2 or memory[8]=1
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Named>,
    /// Run only this EzASM routine, until it returns
    #[arg(long, value_name = "LABEL")]
    call: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Language")]
pub struct LanguageArguments {
    /// The language [default: by the file's extension or content]
    #[arg(long, value_parser = language())]
    lang: Option<&'static Language>,
    #[command(flatten)]
    choices: Choices,
}

#[derive(Args)]
#[command(next_help_heading = "Code")]
pub struct CodeArguments {
    /// How much to optimise; a program behaves the same either way
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = ["0", "2"])]
    #[arg(overrides_with = "level")]
    level: String,
    /// The processors that the executable is for
    #[arg(long, value_name = "CPU", default_value = "baseline", value_parser = ["baseline", "native"])]
    target_cpu: String,
    /// Stop with status 124 rather than execute more than N instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// How to link [default: builtin where it works]
    #[arg(long)]
    pub linker: Option<Linker>,
}

fn language() -> impl TypedValueParser<Value = &'static Language> {
    let names = LANGUAGES.map(|language| PossibleValue::new(language.name).help(language.title));
    PossibleValuesParser::new(names).try_map(|name| Language::named(&name).ok_or("no such language"))
}

fn target() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(TARGETS).try_map(|name| Target::named(&name).ok_or("no such target"))
}

/// clap keeps a default as text, for as long as the process lasts.
fn as_default(number: u64) -> &'static str {
    number.to_string().leak()
}

fn seconds(text: &str) -> Result<std::time::Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| limits::RUN_SECONDS.contains(seconds));
    seconds.map(std::time::Duration::from_secs_f64).ok_or("expected a number of seconds, up to a day")
}

fn input_text(text: &str) -> Result<String, &'static str> {
    text::unescaped(text).ok_or(r"a backslash starts one of \n, \r, \t, \\ and \u{27}")
}

impl StartArguments {
    pub fn request(&self) -> Request {
        Request { values: self.set.clone(), call: self.call.clone() }
    }
}

impl LanguageArguments {
    pub fn settings(&self) -> Settings {
        Settings { language: self.lang, choices: self.choices.0.clone(), ..Settings::default() }
    }
}

impl CodeArguments {
    pub fn is_for_this_processor(&self) -> bool {
        self.target_cpu == "native"
    }

    pub fn options(&self) -> BuildOptions {
        let defaults = build::default_options();
        let native = self.is_for_this_processor().then(build::native_target).flatten();
        BuildOptions {
            target: native.unwrap_or(defaults.target),
            unoptimised: self.level == "0",
            step_limit: self.max_steps,
            ..defaults
        }
    }
}
