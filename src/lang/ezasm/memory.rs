//! The reference interpreter's memory: bytes, in which a word is big-endian.

use std::ops::Range;

use gfsc_runtime::ezasm::{Layout, Memory};
use gfsc_runtime::fault::Fault;

use crate::lang::MemoryRun;
use crate::lang::paged::Paged;

/// Words that are this close together are shown as one run, with the zeros between them.
const LONGEST_GAP: i64 = 8;

#[derive(Clone)]
pub struct Bytes {
    layout: Layout,
    bytes: Paged<u8>,
    /// The addresses stored to since this was last emptied.
    pub written: Range<i64>,
}

impl Bytes {
    pub fn new(layout: Layout, literals: &[i64]) -> Self {
        let mut memory = Self { layout, bytes: Paged::default(), written: 0..0 };
        for (index, &word) in (0..).zip(literals) {
            memory.put(layout.literals() + index * layout.word, word);
        }
        memory
    }

    fn get(&self, address: i64) -> i64 {
        let bytes = (address..address + self.layout.word).map(|address| self.bytes.get(address as usize));
        self.layout.wrap(bytes.fold(0, |word, byte| word << 8 | i64::from(byte)))
    }

    fn put(&mut self, address: i64, word: i64) {
        for (address, &byte) in (address as usize..).zip(&word.to_be_bytes()[8 - self.layout.word as usize..])
        {
            *self.bytes.get_mut(address) = byte;
        }
    }

    /// The aligned words that are not zero, and all of the stack.
    pub fn runs(&self, stack_pointer: i64) -> Vec<MemoryRun> {
        let word = self.layout.word;
        let mut runs: Vec<MemoryRun> = Vec::new();
        let used = self
            .bytes
            .touched()
            .filter(|&(_, &byte)| byte != 0)
            .map(|(address, _)| address as i64 / word * word);
        let stack = (stack_pointer..self.layout.end).step_by(word as usize);
        for address in used.take_while(|&address| address < stack_pointer).chain(stack) {
            match runs.last_mut() {
                Some(run) if (address - run.start) / word <= run.values.len() as i64 + LONGEST_GAP => {
                    let indices = run.values.len() as i64..=(address - run.start) / word;
                    run.values.extend(indices.map(|index| self.get(run.start + index * word).into()));
                }
                _ => runs.push(MemoryRun { start: address, values: vec![self.get(address).into()] }),
            }
        }
        runs
    }
}

impl Memory for Bytes {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn load(&self, address: i64) -> Result<i64, Fault> {
        self.layout.check_read(address).map(|()| self.get(address))
    }

    fn store(&mut self, address: i64, value: i64) -> Result<(), Fault> {
        self.layout.check_write(address)?;
        self.put(address, value);
        let (start, end) = (address, address + self.layout.word);
        self.written = if self.written.is_empty() {
            start..end
        } else {
            self.written.start.min(start)..self.written.end.max(end)
        };
        Ok(())
    }
}
