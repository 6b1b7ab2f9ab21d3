//! Tests of the `gfsc` command as a user runs it. They need a Unix shell; `tests/windows` has Windows' own.

#![cfg(unix)]
#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "tests use the system")]

mod adapter;
mod advice;
mod building;
mod cases;
mod checks;
mod classes;
mod classic;
mod classroom;
mod client;
mod comparing;
mod conditions;
mod debug_client;
mod diagnostics;
mod disassembling;
mod documents;
mod downloads;
mod editors;
mod explaining;
mod fallback;
mod feedback;
mod files;
mod formatting;
mod gdb;
mod gradebooks;
mod grading;
mod hand_ins;
mod handouts;
mod hostile;
mod installing;
mod languages;
mod layers;
mod listings;
mod machines;
mod manual;
mod marking;
mod outputs;
mod own_options;
mod profiling;
mod random_classes;
mod remarks;
mod replays;
mod running;
mod server;
mod signals;
mod slow_paths;
mod starters;
mod starts;
mod support;
mod tables;
mod targets;
mod terminal;
mod tour;
mod units;
