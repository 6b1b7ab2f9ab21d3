//! The messages about units: hand-outs, answers and classes.

use serde::{Deserialize, Serialize};

use super::{MachineOption, Source};

messages! {
    /// Files that have been dropped together. The request's attachment has their bytes, one after another.
    struct Parcel { pub entries: Vec<ParcelEntry> }
    /// A folder has no size.
    struct ParcelEntry { pub path: String, pub size: Option<usize> }

    struct Unit {
        pub name: String,
        /// The name of its assignment file.
        pub file: String,
        pub has_title: bool,
        pub is_students_copy: bool,
        /// Why it cannot be handed out.
        pub obstacle: Option<String>,
        /// In Markdown, as a problem's is.
        pub statement: Option<String>,
        pub possible: f64,
        pub problems: Vec<Problem>,
    }
    struct Problem {
        /// What work is kept and handed in under.
        pub name: String,
        pub title: String,
        pub statement: Option<String>,
        pub has_fixed_language: bool,
        pub possible: f64,
        /// A sentence for each.
        pub rules: Vec<String>,
        pub cases: Vec<Case>,
        /// How many more the teacher has.
        pub further_cases: usize,
    }
    struct Case { pub name: String, pub is_hidden: bool, pub given: Vec<Fact>, pub expected: Vec<Fact> }
    /// A register, some memory, the input or the output, and what that is.
    struct Fact { pub name: String, pub text: String }

    /// It has a starter for each problem.
    struct Handout { pub unit: Unit, pub starters: Vec<Source> }
    /// What the unit's own check has found out about one problem.
    struct Proof { pub holds: bool, pub findings: String }

    /// How one program did. If it was not run at all, `refusal` says why.
    struct Attempt { pub refusal: Option<String>, pub cases: Vec<Outcome> }
    /// `verdict` is as reports have it.
    struct Outcome { pub verdict: String, pub detail: String }
    /// What has a program run as it does in one case.
    struct Staging { pub machine: Vec<MachineOption>, pub set: Option<String>, pub input: Option<String>, pub checks: bool }

    struct Mark {
        pub score: f64,
        pub notes: Vec<String>,
        /// One for each problem.
        pub answers: Vec<MarkedAnswer>,
        /// What a report needs of this student. Only the compiler reads it.
        pub record: String,
    }
    /// `program` is its path in the student's work.
    struct MarkedAnswer { pub program: Option<String>, pub score: f64, pub attempt: Attempt }
    /// `remarks` are about the class as a whole, and `feedback` has a letter for each student.
    struct Reports { pub csv: String, pub remarks: String, pub feedback: Vec<Letter> }
    struct Letter { pub name: String, pub text: String }
    struct FilledGradebook { pub bytes: Vec<u8>, pub remarks: Vec<String> }
}
