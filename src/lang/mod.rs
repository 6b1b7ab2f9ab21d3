//! The languages, and what the rest of gfsc asks of each.

pub mod common;

mod ezasm;
mod fake;
mod gfs;
mod minimips;
mod minimips_classic;
mod mips;
mod tinycpu;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use common::advice::{are_synonyms, code_at, is_known as is_known_elsewhere};
pub use common::detect::resembles_a_program;
pub use common::load::{Description, Loaded, load};
pub use common::syntax::nearest;
pub use common::table::Entry;
pub use ezasm::paths_in as imports_in;

use crate::base::source::{Source, Span};
use crate::ir::{Lowered, Position};
use crate::machine::shadow::Tracker;
use crate::machine::{Machine, Place};
use common::manual;
use common::start::{DataLine, Start};
use common::syntax;
use common::syntax::{Context, Line, Syntax};

pub static LANGUAGES: [&Language; 7] = [
    &gfs::LANGUAGE,
    &gfs::SECOND_REVISION,
    &ezasm::LANGUAGE,
    &minimips::LANGUAGE,
    &minimips_classic::LANGUAGE,
    &fake::LANGUAGE,
    &tinycpu::LANGUAGE,
];

pub const NO_CALLS: &str = "only an EzASM program can be started at one routine";

pub struct Language {
    /// What `--lang` calls it.
    pub name: &'static str,
    pub title: &'static str,
    /// The extensions that decide for it, whatever the file holds.
    pub extensions: &'static [&'static str],
    syntax: &'static Syntax,
    pub instructions: fn() -> Vec<Entry>,
    pub manual: &'static manual::Manual,
    /// Parses the context's first source. The result is dropped if any error was reported.
    parse: fn(&mut Context<'_>) -> Option<Arc<dyn Program>>,
    /// How much a line that has an error looks like this language, from 0 to 3. Without it, never detected.
    resemblance: Option<fn(&Line<'_>) -> usize>,
    /// For a dialect: whether a file would be in it, rather than in its sibling. Only one of the two is then tried.
    claims: Option<fn(&Source) -> bool>,
    bytecode: Option<Bytecode>,
    /// Takes a word apart, if each of its instructions is one.
    pub word: Option<fn(u32) -> Word>,
    pub options: &'static [LanguageOption],
    /// Whether its programs can read input.
    pub reads: bool,
    /// Whether they have [`Program::calling`].
    pub calls: bool,
    /// The register that a program's exit status comes from, if it can choose one.
    pub status_register: Option<&'static str>,
}

/// What 32 bits mean.
pub struct Word {
    /// As source. `None` if nothing has its opcode.
    pub instruction: Option<String>,
    /// Whether bits are set that the instruction does not use, so that no assembler would write it.
    pub has_stray_bits: bool,
    /// The name and the width of each, from the highest bit down.
    pub fields: Vec<(&'static str, usize)>,
}

/// A program, or what is wrong with its bytes.
type Decoded = Result<Arc<dyn Program>, String>;

/// How a language's binary form is read.
struct Bytecode {
    /// Those of the language's extensions that mean bytecode. Its others mean source.
    extensions: &'static [&'static str],
    load: fn(bytes: &[u8], extension: &str) -> Decoded,
    /// Whether these bytes look like a program.
    is_plausible: fn(&[u8]) -> bool,
}

impl Language {
    pub fn named(name: &str) -> Option<&'static Self> {
        LANGUAGES.into_iter().find(|language| language.name == name)
    }

    pub fn of_extension(extension: &str) -> Option<&'static Self> {
        LANGUAGES.into_iter().find(|language| language.extensions.contains(&extension))
    }

    /// What starts a comment in its examples.
    pub fn comment_mark(&self) -> &'static str {
        self.syntax.comments[0]
    }

    pub fn usual_extension(&self) -> &'static str {
        // A revision is named after its language, and has the same files.
        let family = LANGUAGES.into_iter().filter(|other| self.name.starts_with(other.name));
        family.flat_map(|language| language.extensions).next().unwrap_or(&"asm")
    }

    /// The same language at another date, if it has been revised.
    pub fn other_revision(&self) -> Option<&'static Self> {
        let revisions: [&'static Self; 2] = [&gfs::LANGUAGE, &gfs::SECOND_REVISION];
        let own = revisions.iter().position(|revision| revision.name == self.name)?;
        Some(revisions[1 - own])
    }

    pub fn can_import(&self) -> bool {
        self.instruction_named("import").is_some()
    }

    pub fn can_be_detected(&self) -> bool {
        self.resemblance.is_some()
    }

    /// Its lines of code, whether or not they are right.
    pub fn instructions_in<'a>(&self, source: &'a Source) -> impl Iterator<Item = Line<'a>> {
        self.syntax.statements(source, 0).filter_map(syntax::Statement::into_line)
    }

    /// Whether the line is `NAME = value`, in a language where that names a number and is no instruction.
    pub fn is_a_constant(&self, line: &Line<'_>) -> bool {
        line.words().get(1).is_some_and(|second| second.is("=")) && self.instruction_named("=").is_none()
    }

    pub fn bytecode_extensions(&self) -> &'static [&'static str] {
        self.bytecode.as_ref().map_or(&[], |form| form.extensions)
    }

    pub fn has_bytecode(&self) -> bool {
        self.bytecode.is_some()
    }

    /// The option that names a file of data for its memory, if it has one.
    pub fn data_option(&self) -> Option<&'static LanguageOption> {
        self.options.iter().find(|option| option.takes == Takes::File)
    }

    fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option.name == name)
    }

    /// Whether a file with this extension, in lower case, may be a program.
    pub fn may_have_extension(extension: &str) -> bool {
        matches!(extension, "asm" | "txt" | "bin")
            || LANGUAGES.iter().any(|language| language.extensions.contains(&extension))
    }
}

/// The choices that affect what a program means.
#[derive(Clone, Default)]
pub struct Settings {
    /// The one that the command line or the file has named. `None` leaves it to the extension, or to detection.
    pub language: Option<&'static Language>,
    /// The one that the user has picked for whatever they write. It takes the extension's place, so a file can name another.
    pub picked: Option<&'static Language>,
    /// The values given to options that belong to one language.
    pub choices: Vec<Choice>,
    /// Whether imports must stay inside the main file's folder.
    pub confine_imports: bool,
    /// Whether the file is a student's, whose own options must not take more than their share of a grader.
    pub is_handed_in: bool,
    /// Whether the program is only to be listed or assembled, so that it may hold what no machine could run.
    pub is_never_run: bool,
}

/// Something that changes a language's machine. The command line offers each that any language declares.
pub struct LanguageOption {
    /// Without its dashes.
    pub name: &'static str,
    pub value_name: &'static str,
    pub help: &'static str,
    pub takes: Takes,
    /// The most that a file may ask for itself, when it [is handed in](Settings::is_handed_in).
    pub most_if_handed_in: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    /// One of these. If there are none, the language's parser checks it.
    Number(&'static [&'static str]),
    /// A program cannot give such an option itself, since it could then read any file.
    File,
}

#[derive(Clone, Debug)]
pub struct Choice {
    /// The name of a [`LanguageOption`].
    pub option: &'static str,
    pub value: Argument,
    /// Where the file names it, if that is how it was given.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum Argument {
    Number(u64),
    File(PathBuf),
}

impl Settings {
    /// Each option that was given a number, by its name.
    pub fn numbers(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.choices.iter().filter_map(|choice| match choice.value {
            Argument::Number(number) => Some((choice.option, number)),
            _ => None,
        })
    }

    /// The last value that was given to `option`.
    fn chosen(&self, option: &LanguageOption) -> Option<&Choice> {
        self.choices.iter().rfind(|choice| choice.option == option.name)
    }

    fn number(&self, option: &LanguageOption) -> Option<u64> {
        if let Argument::Number(number) = self.chosen(option)?.value { Some(number) } else { None }
    }

    fn file(&self, option: &LanguageOption) -> Option<&Path> {
        if let Argument::File(path) = &self.chosen(option)?.value { Some(path) } else { None }
    }
}

/// What lowered code may take for granted. Each assumption has a guard, which asks for a replay if it turns
/// out false.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Assume nothing, and keep every register in a variable, as a debugger needs.
    Complete,
    /// Assume nothing. This is the code that a replay runs.
    Replay,
    /// Assume whatever makes the usual program of the language faster.
    Speculative,
    /// As `Speculative`, and also assume that every return goes back to its call. This is only for a program
    /// whose computed jumps are all returns.
    NativeCalls,
}

impl Style {
    fn is_speculative(self) -> bool {
        matches!(self, Style::Speculative | Style::NativeCalls)
    }
}

/// A parsed program.
pub trait Program: Send + Sync {
    /// How many positions it has.
    fn positions(&self) -> usize;

    /// Translates it to the IR. A language may give the same code for several styles.
    fn lower(&self, step_limit: Option<u64>, style: Style) -> Lowered;

    /// Whether ordinary programs need their replay, so that it is worth optimising.
    fn replays_often(&self) -> bool {
        false
    }

    /// Its reference interpreter, before the first step.
    fn machine(&self) -> Box<dyn Machine + '_>;

    /// What is known about that machine before the first step.
    fn tracker(&self, is_checking: bool) -> Tracker;

    /// The same program, starting from other values. The error is why it cannot.
    fn started(&self, start: Start) -> Result<Arc<dyn Program>, String>;

    /// The lines that [`Self::started`] may change, in order.
    fn data_lines(&self) -> Vec<DataLine> {
        Vec::new()
    }

    /// The positions that hold data and are never expected to run, in a language that keeps both in one memory. They
    /// are in order.
    fn data_positions(&self) -> Vec<Position> {
        Vec::new()
    }

    /// A program that only calls this routine. It ends at its last position if the routine returns.
    fn calling(&self, _label: &str) -> Result<Arc<dyn Program>, String> {
        Err(NO_CALLS.to_owned())
    }

    /// The name of the routine that starts here, in a language whose labels are not written `name:`.
    fn label(&self, _position: Position) -> Option<&str> {
        None
    }

    /// `None` for a position that is no instruction, such as the end.
    fn place(&self, position: Position) -> Option<Place>;

    /// Whether the instruction here jumps on a condition that could go either way.
    fn is_branch(&self, position: Position) -> bool;

    /// The jumps that save a return address only because they have to, so that they are no calls.
    fn plain_jumps(&self) -> Vec<Position> {
        Vec::new()
    }

    /// If compiled code keeps the region `memory` back to front: the address of the word that the region starts with.
    fn last_word_of_reversed_memory(&self) -> Option<i64> {
        None
    }

    /// Source that assembles to its binary form.
    fn disassembly(&self) -> Option<String> {
        None
    }

    /// Its binary form, for a file with this extension.
    fn bytecode(&self, _extension: &str) -> Option<Vec<u8>> {
        None
    }

    /// The lines of its listing, each with the position that it starts at.
    fn listing(&self) -> Option<Vec<(Option<Position>, String)>> {
        None
    }
}
