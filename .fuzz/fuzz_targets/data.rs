//! Reads any bytes as classic mini-MIPS's file of data.

#![no_main]

use gfsc::Options;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(&file, bytes).expect("it has room");
    let options = Options::default().language("minimips-classic").data(&file);
    if let Ok(outcome) = gfsc::interpret("fuzz.asm", b"load r0,1023,r1\nscall 1", b"", &options) {
        assert_eq!(outcome.status, 0);
    }
});
