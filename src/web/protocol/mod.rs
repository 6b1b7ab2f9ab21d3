//! What the page can ask, and the answers.
//!
//! A test here writes the same types in TypeScript, as `playground/src/core/messages.ts`, and fails if that file differs.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::machine::Location;
use crate::marking::documents::hand_in::HandIn;

/// Declares types that cross to or from the page as JSON.
macro_rules! messages {
    ($($(#[$attribute:meta])* $kind:ident $name:ident { $($body:tt)* })*) => {
        $(
            #[derive(Serialize, Deserialize)]
            #[cfg_attr(test, derive(ts_rs::TS))]
            #[serde(rename_all = "camelCase")]
            $(#[$attribute])*
            pub $kind $name { $($body)* }
        )*

        #[cfg(test)]
        pub(super) fn declarations() -> Vec<String> {
            vec![$(crate::web::protocol::declaration::<$name>()),*]
        }
    };
}

mod units;

pub use units::{
    Attempt, Case, Fact, FilledGradebook, Handout, Letter, Mark, MarkedAnswer, Outcome, Parcel, Problem,
    Proof, Reports, Staging, Unit,
};

messages! {
    enum Request {
        Languages(()),
        /// In a language's reference.
        Search { language: String, query: String },
        /// What to make of a file. `language` is for one that does not show its own.
        Open { name: String, bytes: Vec<u8>, language: String },
        /// What a file says of itself.
        Survey { text: String },
        /// The main file's text, with a comment if gfsc would not otherwise take it to be in the program's language.
        Label(Source),
        /// Starts the language server.
        Edit { language: String, machine: Vec<MachineOption> },
        /// Is answered by the server's response, and by its news if that is wanted.
        Tell {
            #[cfg_attr(test, ts(type = "object"))]
            message: Value,
            news: bool,
        },
        /// Tells the server of jumps that had strayed before it started.
        Recall { uri: String, strays: Vec<Stray> },
        Run(Start),
        Advance { typed: Option<Typed> },
        /// The counts of a run that `is_counted`.
        Counts(()),
        Debug(Start),
        Control(Control),
        Stage { program: Source, target: String, stage: Stage },
        Executable { program: Source, target: String },

        /// Is answered by nothing if the attachment is no hand-in file.
        ReadHandIn { name: String },
        WriteHandIn(HandIn),
        /// Whether the files can only be a class's.
        IsClass(Parcel),
        /// From the text that a hand-out page has in it. The requests after these two need one of them first.
        OpenHandout(String),
        /// Is answered by nothing if the files are no unit. If they may be the open unit's class, `open` is its `file`.
        OpenUnit { parcel: Parcel, open: Option<String> },
        Prove(()),
        /// The attachment is the playground's page.
        MakeHandout(()),
        /// `patience` is in milliseconds. What takes longer is answered by nothing.
        Check { problem: usize, program: Source, patience: Option<u64> },
        StageCase { problem: usize, case: usize, program: Source },
        /// Is answered by the students' names. The requests after this need it first.
        OpenClass { parcel: Parcel, #[serde(rename = "isOne")] is_one: bool },
        Mark { student: usize, patience: Option<u64> },
        GiveUp { student: usize, why: String },
        Work { student: usize, problem: usize, path: String },
        /// From each student's record.
        Report(Vec<String>),
        /// For these two, the attachment is the gradebook.
        Columns(()),
        Fill { name: String, column: Option<String>, records: Vec<String> },
    }

    /// Each has the name of its request.
    enum Answer {
        Languages(Vec<Language>),
        Search(Found),
        Open { language: String, text: String, #[serde(rename = "isBytecode")] is_bytecode: bool },
        Survey(Survey),
        Label(String),
        Edit(()),
        Tell {
            #[cfg_attr(test, ts(type = "{ result?: unknown } | null"))]
            response: Option<Value>,
            #[cfg_attr(test, ts(type = "{ params: unknown }[]"))]
            news: Vec<Value>,
        },
        Recall(()),
        Run(()),
        Advance(Progress),
        Counts(Vec<LineCount>),
        Debug(()),
        Control(Box<Moment>),
        Stage(StageView),
        Executable(Vec<u8>),
        ReadHandIn(Option<HandIn>),
        WriteHandIn(String),
        IsClass(bool),
        OpenHandout(Handout),
        OpenUnit(Option<Unit>),
        Prove(Vec<Proof>),
        MakeHandout(String),
        Check(Option<Attempt>),
        StageCase(Staging),
        OpenClass(Vec<String>),
        Mark(Option<Mark>),
        GiveUp(Mark),
        Work(Source),
        Report(Reports),
        Columns(Vec<String>),
        Fill(FilledGradebook),
    }

    enum Reply { Answer(Answer), Refused(Refused) }

    /// Why a request was not carried out.
    struct Refused {
        /// As the command line would show it.
        pub report: String,
        /// Another language, in which the program has no errors.
        pub suggestion: Option<String>,
    }

    struct Language {
        pub name: String,
        pub title: String,
        pub extension: String,
        /// Those that decide for it, whatever a file holds.
        pub extensions: Vec<String>,
        /// Those of them that mean bytecode.
        pub bytecode_extensions: Vec<String>,
        pub about: String,
        pub reads: bool,
        pub imports: bool,
        pub takes_data: bool,
        /// A starting state for it, to show the form.
        pub start_example: String,
        pub registers: Vec<RegisterGroup>,
        pub instructions: Vec<Instruction>,
    }
    struct RegisterGroup { pub names: String, pub meaning: String }
    struct Instruction {
        pub forms: Vec<String>,
        pub meaning: String,
        pub other_meaning: Option<String>,
        pub faults: Option<String>,
        pub example: String,
        pub input: Option<String>,
        pub output: String,
    }
    /// Each by its number in its [`Language`], the best first. `advice` is what to write for a word that it lacks.
    struct Found { pub instructions: Vec<usize>, pub registers: Vec<usize>, pub advice: Option<String>, pub is_in_about: bool }

    struct Source {
        pub language: String,
        /// The first is the main one.
        #[cfg_attr(test, ts(type = "[ProgramFile, ...ProgramFile[]]"))]
        pub files: Vec<ProgramFile>,
        /// The starting state: what `--set` takes, or `call` and a label, on each line.
        #[cfg_attr(test, ts(optional = nullable))]
        pub set: Option<String>,
        /// The file that `--data` would name. A language without that option ignores it.
        #[cfg_attr(test, ts(optional = nullable))]
        pub data: Option<String>,
        /// What a problem has chosen, such as the word size.
        #[cfg_attr(test, ts(optional = nullable))]
        pub machine: Option<Vec<MachineOption>>,
    }
    /// `name` is the option's, without its dashes.
    struct MachineOption { pub name: String, pub value: u64 }
    struct ProgramFile {
        pub name: String,
        pub text: String,
        /// For bytecode, whose text is only its listing.
        #[cfg_attr(test, ts(optional))]
        #[serde(skip_serializing_if = "Option::is_none")]
        pub bytes: Option<Vec<u8>>,
    }
    struct Survey {
        /// The one that its own options name.
        pub language: Option<String>,
        pub imports: Vec<String>,
    }
    /// Lines count from 0.
    struct Place { pub file: String, pub line: usize }

    /// The jump on `line` reaches its target with the offset `meant`.
    struct Stray { pub line: usize, pub meant: i64 }

    /// Without `input`, the input is typed.
    struct Start {
        pub program: Source,
        pub input: Option<Vec<u8>>,
        pub checks: bool,
        /// For a run.
        #[cfg_attr(test, ts(optional))]
        pub is_counted: Option<bool>,
        /// For the debugger, as `--cache` takes it.
        #[cfg_attr(test, ts(optional))]
        pub cache: Option<String>,
    }
    struct LineCount { pub place: Place, pub count: u64 }
    struct Typed { pub text: String, pub is_the_last: bool }
    struct Progress { pub output: Vec<u8>, pub steps: u64, pub is_waiting: bool, pub end: Option<End> }
    /// `report` is what the command line would write on standard error.
    struct End { pub status: u8, pub report: String, pub fault: Option<Fault> }
    struct Fault { pub text: String, pub place: Option<Place>, pub causes: Vec<Line> }
    struct Line { pub text: String, pub place: Option<Place> }

    /// What the user has done since the last request, and the choices that the page keeps from one session to the next.
    struct Control {
        pub orders: Vec<Order>,
        /// Since the last request.
        pub milliseconds: u64,
        pub breakpoints: Vec<Breakpoint>,
        /// Steps a second.
        pub speed: u32,
        pub is_hexadecimal: bool,
        pub memory: MemoryWindow,
    }
    /// `when` is a condition, a count or nothing.
    struct Breakpoint { pub place: Place, pub when: String }
    enum Order {
        Step, StepBack, StepOver, StepOut, Continue, ContinueBack, Play, Pause,
        GoToStep(u64), GoToTheEnd, GoToWriter(Location), GoToWriterOfText(Addresses), Give(Typed), TakeBack,
        /// A register or an address, as the user names it.
        ToggleWatch(String),
        Change { name: String, value: String },
        RunTo(Place),
        /// Finds a label, or a line by its number, for someone who is looking at `file`. The answer is in `found`.
        Find { name: String, file: String },
    }
    struct MemoryWindow {
        pub columns: usize,
        /// Whether only the array is wanted, as one row.
        pub as_bars: bool,
        /// An address, or a register that holds one. If it is neither, the latest change is kept in view.
        pub at: String,
        /// The number of a page, which takes the place of both.
        pub page: Option<usize>,
    }

    /// All that the debugger shows at one step.
    struct Moment {
        pub step: u64,
        /// As far as the run is known to go.
        pub last_step: u64,
        pub is_last_step_the_end: bool,
        pub is_scouting: bool,
        pub motion: Motion,
        pub place: Option<Place>,
        pub landing: Option<Place>,
        pub found: Option<Place>,
        pub notice: Option<String>,
        /// One for each breakpoint that has a condition or a count.
        pub occasions: Vec<Occasion>,
        pub end: Option<End>,
        /// With any input that was typed among it.
        pub output: Vec<Passage>,
        pub is_output_cut: bool,
        /// What has been typed, that no step so far has read, and that can be taken back.
        pub unread: Option<Typed>,
        /// Each has a name that [`Order::ToggleWatch`] takes.
        pub watches: Vec<String>,
        pub has_registers: bool,
        pub registers: Vec<Register>,
        pub flags: Option<Vec<String>>,
        pub stacks: Vec<Stack>,
        pub calls: Vec<OpenCalls>,
        pub depth: usize,
        pub cache: Option<CacheView>,
        /// There is none at full speed.
        pub memory: Option<MemoryPage>,
    }
    /// `text` says when the breakpoint at `place` stops a run, or else why it never does.
    struct Occasion { pub place: Place, pub text: String, pub is_problem: bool }
    enum Passage { Output(String), Typed(String) }
    enum Motion { Paused, Playing, Running, Waiting }
    struct Shown { pub text: String, pub has_changed: bool, pub is_watched: bool, pub location: Option<Location> }
    struct Register { pub name: String, pub value: Shown, pub points_to: Option<String> }
    /// `news` is about the latest step.
    struct CacheView { pub totals: String, pub news: String, pub lines: Vec<CacheLine> }
    /// `has_hit` is there if the latest step used it.
    struct CacheLine { pub number: usize, pub set: usize, pub addresses: Option<String>, pub is_dirty: bool, pub has_hit: Option<bool> }
    struct Stack { pub name: String, pub values: Vec<String> }
    struct OpenCalls { pub routine: String, pub site: Option<Place>, pub count: usize }
    struct MemoryPage {
        pub rows: Vec<MemoryRow>,
        pub is_array: bool,
        pub page: usize,
        pub pages: usize,
        /// Why the address that was asked for cannot be shown.
        pub problem: Option<String>,
    }
    /// If its one cell is a part of a string, `text` is where the whole of that is.
    struct MemoryRow { pub address: String, pub cells: Vec<Cell>, pub text: Option<Addresses>, pub note: String }
    /// From `start` to just before `end`.
    struct Addresses { pub start: i64, pub end: i64 }
    /// `size` is the value as a number, if it is one. `is_asked` says that it has the address that was asked for.
    struct Cell { pub value: Shown, pub size: Option<f64>, pub is_asked: bool }

    /// A pass is named by its number among those that change this program.
    enum Stage { Ir, Pass(usize), Clif, Assembly, Graph }
    enum StageView { Listing(Listing), Graph(Vec<GraphNode>) }
    /// `without_code` has each instruction that none of the text came from.
    struct Listing { pub text: String, pub parts: Vec<Part>, pub without_code: Vec<Place>, pub passes: Vec<String> }
    /// The lines from `first` to just before `end` came from the instruction at `place`.
    struct Part { pub first: usize, pub end: usize, pub place: Place }
    struct GraphNode { pub name: String, pub lines: Vec<Line>, pub edges: Vec<GraphEdge> }
    /// It may lead to a name that no node has, such as `end`.
    struct GraphEdge { pub to: String, pub is_sure: bool }
}

#[cfg(test)]
fn declaration<T: ts_rs::TS>() -> String {
    let config = ts_rs::Config::new().with_large_int("number");
    format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&config))
}

#[cfg(test)]
#[test]
#[expect(clippy::disallowed_methods, reason = "tests use the system")]
fn the_page_has_the_same_types() {
    use crate::marking::documents::hand_in::{HandedAnswer, HandedFile};

    let heading = "// Generated from src/web/protocol/ by `INSTA_UPDATE=always cargo test --lib protocol`.\n";
    let borrowed = vec![
        declaration::<Location>(),
        declaration::<HandIn>(),
        declaration::<HandedAnswer>(),
        declaration::<HandedFile>(),
    ];
    let expected =
        format!("{heading}\n{}", [borrowed, declarations(), units::declarations()].concat().join("\n"));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/playground/src/core/messages.ts");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
}
