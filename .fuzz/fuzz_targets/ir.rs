//! Reads any text as IR.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| gfsc::inspect::fuzzing::reprint(text));
