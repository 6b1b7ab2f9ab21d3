//! The reference interpreter's memory: bytes, in which a word is big-endian.

use std::cell::RefCell;
use std::ops::Range;

use gfsc_runtime::ezasm::{Layout, Memory};
use gfsc_runtime::fault::Fault;

use crate::base::paged::Paged;
use crate::machine::probe::{Probe, Words};
use crate::machine::{Location, MemoryRun};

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

    /// `None` outside memory.
    #[inline]
    pub fn peek(&self, address: i64) -> Option<i64> {
        (self.layout.literals()..=self.layout.last()).contains(&address).then(|| self.get(address))
    }

    /// Eight bytes are read at once, unless they cross the end of a page.
    #[inline]
    fn get(&self, address: i64) -> i64 {
        let (start, unused_bits) = (address as usize, 64 - 8 * self.layout.word);
        let bytes = match self.bytes.tail(start).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => bytes,
            None => std::array::from_fn(|index| self.bytes.get(start + index)),
        };
        i64::from_be_bytes(bytes) >> unused_bits
    }

    #[inline]
    fn put(&mut self, address: i64, word: i64) {
        if self.layout.word == 4 {
            self.write(address, (word as i32).to_be_bytes())
        } else {
            self.write(address, word.to_be_bytes())
        }
    }

    #[inline]
    fn write<const COUNT: usize>(&mut self, address: i64, bytes: [u8; COUNT]) {
        match self.bytes.tail_mut(address as usize).first_chunk_mut() {
            Some(place) => *place = bytes,
            None => {
                for (address, byte) in (address as usize..).zip(bytes) {
                    *self.bytes.get_mut(address) = byte;
                }
            }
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

    #[inline]
    fn load(&self, address: i64) -> Result<i64, Fault> {
        self.layout.check_read(address).map(|()| self.get(address))
    }

    #[inline]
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

/// Memory for the runtime's routines on strings, which tells a probe of each word that they use.
pub struct Probed<'a, P: ?Sized> {
    bytes: &'a mut Bytes,
    probe: RefCell<&'a mut P>,
}

impl<'a, P: ?Sized> Probed<'a, P> {
    pub fn new(bytes: &'a mut Bytes, probe: &'a mut P) -> Self {
        Self { bytes, probe: RefCell::new(probe) }
    }
}

impl<P: Probe + ?Sized> Memory for Probed<'_, P> {
    fn layout(&self) -> Layout {
        self.bytes.layout
    }

    fn load(&self, address: i64) -> Result<i64, Fault> {
        Ok(self.probe.borrow_mut().reads(Location::Cell(address), self.bytes.load(address)?))
    }

    fn store(&mut self, address: i64, value: i64) -> Result<(), Fault> {
        self.bytes
            .store(address, value)
            .map(|()| _ = self.probe.get_mut().writes(Location::Cell(address), value))
    }
}
