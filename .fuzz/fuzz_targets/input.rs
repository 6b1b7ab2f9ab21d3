//! Reads any bytes as a program's input, with each reader in turn until they run out.

#![no_main]

use gfsc_runtime::ezasm::reader::Reader;
use gfsc_runtime::ezasm::{Layout, Memory, float, text};
use gfsc_runtime::fault::Fault;
use gfsc_runtime::numbers;

/// Checks addresses, and keeps nothing.
struct Scratch;

impl Memory for Scratch {
    fn layout(&self) -> Layout {
        Layout::new(4, 64)
    }

    fn load(&self, address: i64) -> Result<i64, Fault> {
        self.layout().check_read(address).map(|()| 0)
    }

    fn store(&mut self, address: i64, _: i64) -> Result<(), Fault> {
        self.layout().check_write(address)
    }
}

libfuzzer_sys::fuzz_target!(|data: (Vec<(u8, i64)>, &[u8])| {
    let (reads, mut input) = data;
    let heap = Scratch.layout().heap();
    let mut reader = Reader::NEW;
    for (kind, limit) in reads {
        let fault = match kind % 6 {
            0 => numbers::read_integer(&mut input).err(),
            1 => numbers::scan_integer(&mut input).err(),
            2 => reader.read(&mut input, |input| float::read(input)).map(float::format).err(),
            3 => reader.read(&mut input, text::read_character).err(),
            4 => reader.read(&mut input, |input| text::read_word(input, &mut Scratch, heap, limit)).err(),
            _ => reader.read(&mut input, |input| text::read_line(input, &mut Scratch, heap, limit)).err(),
        };
        assert!(fault.is_none_or(|Fault(text)| !text.contains(char::is_control)));
    }
});
