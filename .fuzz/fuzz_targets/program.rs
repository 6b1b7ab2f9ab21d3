//! Takes any bytes through decoding, a parser, the passes and the IR verifier, and then interprets them.
//!
//! `FUZZ_LANG` names the language, or leaves it to detection. With `FUZZ_FILE=fuzz.bin` the bytes are bytecode.
//! `FUZZ_START` is put before them, so that they are the rest of a comment or of an image.

#![no_main]

use std::env;

use gfsc::Options;
use gfsc::test_support::fuzzing;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let bytes = &[env::var("FUZZ_START").unwrap_or_default().as_bytes(), bytes].concat();
    let name = env::var("FUZZ_FILE").unwrap_or_else(|_| "fuzz.txt".to_owned());
    let options = env::var("FUZZ_LANG")
        .map_or_else(|_| Options::default(), |language| Options::default().language(&language));
    if fuzzing::verify(&name, bytes, &options).is_ok() {
        gfsc::interpret(&name, bytes, b"3 -4 five\n", &options.max_steps(200))
            .expect("it was accepted before");
    }
});
