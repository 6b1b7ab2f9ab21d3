//! What an interpreter tells of each step as it takes it. Traces, profiles and the cache are written once, over this.

use super::Value;
use crate::ir::Position;
use crate::machine::Location;

/// Each interpreter's step is generic over its probe. A plain run has `()`, whose calls compile to nothing.
pub trait Probe {
    /// The instruction at this position is about to be executed.
    #[inline(always)]
    fn begin(&mut self, _position: Position) {}

    /// Where code can change, this is the instruction that was found there, by its number in the language's table.
    #[inline(always)]
    fn decoded(&mut self, _entry: usize) {}

    /// It is told of each word of memory in turn, and of each register other than the program counter.
    #[inline(always)]
    fn read(&mut self, _location: Location, _value: &Value) {}

    #[inline(always)]
    fn write(&mut self, _location: Location, _value: &Value) {}

    /// Whether it does anything with registers. An interpreter may leave them out if not.
    #[inline(always)]
    fn heeds_registers(&self) -> bool {
        false
    }

    /// A jump with a condition has been decided.
    #[inline(always)]
    fn branch(&mut self, _is_taken: bool) {}

    /// A routine has been called. `stack_pointer` is below its return address, in a language that keeps that in memory.
    #[inline(always)]
    fn enter(&mut self, _entry: Position, _stack_pointer: Option<i64>) {}

    /// The latest call has returned.
    #[inline(always)]
    fn leave(&mut self) {}

    /// For a language in which one instruction jumps, calls and returns.
    #[inline(always)]
    fn jump(&mut self, _target: Position, _saves_return_address: bool, _is_computed: bool) {}
}

impl Probe for () {}

/// Tells of a word and passes it on, so that an interpreter can do so in the middle of an expression.
pub trait Words: Probe {
    #[inline(always)]
    fn reads<Word: Copy + Into<Value>>(&mut self, location: Location, word: Word) -> Word {
        self.read(location, &word.into());
        word
    }

    #[inline(always)]
    fn writes<Word: Copy + Into<Value>>(&mut self, location: Location, word: Word) -> Word {
        self.write(location, &word.into());
        word
    }
}

impl<P: Probe + ?Sized> Words for P {}

/// All that the latest step has read and written, in order.
#[derive(Clone, Default)]
pub struct Accesses {
    pub reads: Vec<Access>,
    pub writes: Vec<Access>,
}

#[derive(Clone, PartialEq)]
pub struct Access {
    pub location: Location,
    pub value: Value,
}

impl Probe for Accesses {
    fn begin(&mut self, _: Position) {
        self.reads.clear();
        self.writes.clear();
    }

    /// A register that is named twice is read once, but each load counts.
    fn read(&mut self, location: Location, value: &Value) {
        let access = Access { location, value: value.clone() };
        if matches!(location, Location::Cell(_)) || !self.reads.contains(&access) {
            self.reads.push(access);
        }
    }

    fn write(&mut self, location: Location, value: &Value) {
        if let Location::Register(_) = location {
            self.writes.retain(|earlier| earlier.location != location);
        }
        self.writes.push(Access { location, value: value.clone() });
    }

    fn heeds_registers(&self) -> bool {
        true
    }
}
