//! Reads any text as IR.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| gfsc::test_support::fuzzing::reprint(text));
