//! Reads text as each kind of document, and looks for playground links in the result.

#![no_main]

libfuzzer_sys::fuzz_target!(|markup: &str| gfsc::test_support::fuzzing::read_document(markup));
