//! Services for EzASM.

use core::convert::Infallible;

use super::{Halt, Host, Outcome, PreparedReplay, Region, Replay, Services, at};
use crate::ezasm::heap::{Heap, Room, allocation_refused};
use crate::ezasm::reader::{Reader, Text};
use crate::ezasm::text::{self, Printer};
use crate::ezasm::{Base, Layout, Memory, float};
use crate::fault::Fault;

pub struct State {
    layout: Layout,
    heap: Heap,
    reader: Reader,
    pub printer: Printer,
}

impl State {
    pub const NEW: Self = Self {
        layout: Layout { word: 0, end: 0 },
        heap: Heap::NEW,
        reader: Reader::NEW,
        printer: Printer::NEW,
    };
}

/// Compiled code keeps memory back to front, so that a little-endian access gives a big-endian word.
struct Reversed<'a, 'r> {
    region: &'a mut Region<'r>,
    layout: Layout,
    /// Whether a store has been refused for its address.
    has_strayed: bool,
}

impl Memory for Reversed<'_, '_> {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn load(&self, address: i64) -> Result<i64, Fault> {
        self.layout.check_read(address)?;
        let start = (self.layout.last() - address) as usize;
        Ok(match self.layout.word {
            4 => i32::from_le_bytes(self.region.cells(start, 4).as_chunks().0[0]).into(),
            _ => i64::from_le_bytes(self.region.cells(start, 8).as_chunks().0[0]),
        })
    }

    fn store(&mut self, address: i64, value: i64) -> Result<(), Fault> {
        self.layout.check_write(address).inspect_err(|_| self.has_strayed = true)?;
        let start = (self.layout.last() - address) as usize;
        match self.layout.word {
            4 => self.region.cells_mut(start, 4).copy_from_slice(&(value as i32).to_le_bytes()),
            _ => self.region.cells_mut(start, 8).copy_from_slice(&value.to_le_bytes()),
        }
        Ok(())
    }
}

impl<H: Host> Services<'_, H> {
    fn layout(&self) -> Layout {
        self.state.ezasm.layout
    }

    fn reversed<'a, 'r>(&self, region: &'a mut Region<'r>) -> Reversed<'a, 'r> {
        Reversed { region, layout: self.layout(), has_strayed: false }
    }

    /// Starts EzASM's services. A replay calls this too, so all their state is reset.
    pub fn ez_start(&mut self, word: i64, end: i64) -> Outcome {
        self.state.ezasm = State { layout: Layout { word, end }, ..State::NEW };
        Ok(())
    }

    pub fn ez_bad_read(
        &mut self,
        position: usize,
        index: i64,
        above: i64,
        register: usize,
        offset: i64,
    ) -> Outcome<Infallible> {
        let address = self.layout().address_of(index, above);
        Err(at(position)(self.layout().bad_read(address, Base { register, offset })))
    }

    pub fn ez_bad_write(
        &mut self,
        position: usize,
        index: i64,
        above: i64,
        register: usize,
        offset: i64,
    ) -> Outcome<Infallible> {
        let address = self.layout().address_of(index, above);
        Err(at(position)(self.layout().bad_write(address, Base { register, offset })))
    }

    pub fn ez_bad_push(
        &mut self,
        position: usize,
        index: i64,
        count: i64,
        heap_pointer: i64,
    ) -> Outcome<Infallible> {
        Err(at(position)(self.layout().bad_push(index, count, heap_pointer)))
    }

    pub fn ez_bad_alloc(&mut self, position: usize, size: i64) -> Outcome<Infallible> {
        Err(at(position)(allocation_refused(size)))
    }

    pub fn ez_malloc(
        &mut self,
        position: usize,
        size: i64,
        heap_pointer: i64,
        stack_pointer: i64,
    ) -> Outcome<i64> {
        self.allocate(size, heap_pointer, stack_pointer).map_err(at(position))
    }

    pub fn ez_try_malloc(&mut self, size: i64, heap_pointer: i64) -> Outcome<i64, Replay> {
        self.allocate(size, heap_pointer, self.layout().end).map_err(|_| Halt::Replay(Replay))
    }

    #[inline(always)]
    fn allocate(&mut self, size: i64, heap_pointer: i64, stack_pointer: i64) -> Result<i64, Fault> {
        let room = Room { layout: self.layout(), heap_pointer, stack_pointer };
        self.state.ezasm.heap.allocate(size, room)
    }

    pub fn ez_free(&mut self, position: usize, address: i64) -> Outcome {
        self.state.ezasm.heap.release(address).map_err(at(position))
    }

    pub fn ez_print_integer(&mut self, value: i64) -> Outcome {
        self.state.ezasm.printer.settle(self.host);
        self.write_integer(value)
    }

    pub fn ez_print_float(&mut self, word: i64) -> Outcome {
        self.state.ezasm.printer.settle(self.host);
        self.host.write(float::format(self.layout().to_float(word)).as_bytes());
        Ok(())
    }

    pub fn ez_print_character(&mut self, word: i64) -> Outcome {
        self.state.ezasm.printer.character(self.host, word);
        Ok(())
    }

    pub fn ez_print_string(
        &mut self,
        memory: &mut Region<'_>,
        position: usize,
        address: i64,
        limit: i64,
    ) -> Outcome {
        let memory = self.reversed(memory);
        self.state.ezasm.printer.string(self.host, &memory, address, limit).map_err(at(position))
    }

    pub fn ez_try_print_string(
        &mut self,
        memory: &mut Region<'_>,
        address: i64,
        limit: i64,
    ) -> Outcome<(), Replay> {
        let memory = self.reversed(memory);
        self.state.ezasm.printer.string(self.host, &memory, address, limit).map_err(|_| Halt::Replay(Replay))
    }

    fn read<T>(
        &mut self,
        position: usize,
        read: impl FnOnce(&mut Text<'_>) -> Result<T, Fault>,
    ) -> Outcome<T, PreparedReplay> {
        let result = self.state.ezasm.reader.read(self.host, read);
        self.after_reading(position, result)
    }

    pub fn ez_read_integer(&mut self, position: usize) -> Outcome<i64, PreparedReplay> {
        self.read(position, text::read_integer)
    }

    pub fn ez_read_float(&mut self, position: usize) -> Outcome<i64, PreparedReplay> {
        let value = self.read(position, |input| float::read(input))?;
        Ok(self.layout().to_word(value))
    }

    pub fn ez_read_character(&mut self, position: usize) -> Outcome<i64, PreparedReplay> {
        self.read(position, text::read_character)
    }

    pub fn ez_read_word(
        &mut self,
        memory: &mut Region<'_>,
        position: usize,
        address: i64,
        limit: i64,
    ) -> Outcome<(), PreparedReplay> {
        let mut memory = self.reversed(memory);
        self.read(position, |input| text::read_word(input, &mut memory, address, limit))
    }

    pub fn ez_read_line(
        &mut self,
        memory: &mut Region<'_>,
        position: usize,
        address: i64,
        limit: i64,
    ) -> Outcome<(), PreparedReplay> {
        let mut memory = self.reversed(memory);
        self.read(position, |input| text::read_line(input, &mut memory, address, limit))
    }

    pub fn ez_try_read_word(
        &mut self,
        memory: &mut Region<'_>,
        position: usize,
        address: i64,
        limit: i64,
    ) -> Outcome<(), Replay> {
        self.try_reading(memory, position, |input, memory| text::read_word(input, memory, address, limit))
    }

    pub fn ez_try_read_line(
        &mut self,
        memory: &mut Region<'_>,
        position: usize,
        address: i64,
        limit: i64,
    ) -> Outcome<(), Replay> {
        self.try_reading(memory, position, |input, memory| text::read_line(input, memory, address, limit))
    }

    /// Reads a string into `memory`. A bad address asks for a replay, and any other fault is reported at once.
    fn try_reading(
        &mut self,
        memory: &mut Region<'_>,
        position: usize,
        store: impl FnOnce(&mut Text<'_>, &mut Reversed<'_, '_>) -> Result<(), Fault>,
    ) -> Outcome<(), Replay> {
        let mut memory = self.reversed(memory);
        let result = self.state.ezasm.reader.read(self.host, |input| store(input, &mut memory));
        if memory.has_strayed || self.host.has_kept_too_much() {
            return Err(Halt::Replay(Replay));
        }
        result.map_err(at(position))
    }

    pub fn ez_float_remainder(&mut self, dividend: i64, divisor: i64) -> Outcome<i64> {
        let layout = self.layout();
        Ok(layout.to_word(float::remainder(layout.to_float(dividend), layout.to_float(divisor))))
    }
}
