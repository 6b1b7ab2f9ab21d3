//! EzASM's services, for interpreted IR.

use gfsc_runtime::ezasm::heap::{Heap, Room, allocation_refused};
use gfsc_runtime::ezasm::reader::Reader;
use gfsc_runtime::ezasm::text::{self, Printer};
use gfsc_runtime::ezasm::{Layout, Memory, float};
use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Output;

use crate::ir::interpret::{End, Services, World};
use crate::ir::{Service, Type};

pub struct Own {
    layout: Layout,
    heap: Heap,
    reader: Reader,
    printer: Printer,
}

impl Own {
    pub fn new(layout: Layout) -> Self {
        Self { layout, heap: Heap::NEW, reader: Reader::NEW, printer: Printer::NEW }
    }

    /// The services that take the machine's memory. It is borrowed from the world, whose streams they need too.
    fn text(
        &mut self,
        service: Service,
        region: i64,
        address: i64,
        limit: i64,
        world: &mut World<'_>,
    ) -> Result<(), Fault> {
        let region = World::region(region);
        let mut memory = Reversed { layout: self.layout, bytes: std::mem::take(world.bytes(region)) };
        let result = match service {
            Service::EzReadWord | Service::EzTryReadWord => {
                self.reader.read(world, |input| text::read_word(input, &mut memory, address, limit))
            }
            Service::EzReadLine | Service::EzTryReadLine => {
                self.reader.read(world, |input| text::read_line(input, &mut memory, address, limit))
            }
            Service::EzPrintString | Service::EzTryPrintString => {
                self.printer.string(world, &memory, address, limit)
            }
            _ => unreachable!("{service:?} takes no memory"),
        };
        *world.bytes(region) = memory.bytes;
        result
    }
}

impl Services for Own {
    fn serve(&mut self, service: Service, arguments: &[i64], world: &mut World<'_>) -> Result<i64, End> {
        let layout = self.layout;
        let (position, result) = match (service, arguments) {
            (Service::EzStart, &[word, end]) => {
                self.layout = Layout { word, end };
                return Ok(0);
            }
            (Service::EzPrintInteger | Service::EzPrintFloat, &[word]) => {
                self.printer.settle(world);
                let text = if service == Service::EzPrintFloat {
                    float::format(layout.to_float(word))
                } else {
                    word.to_string()
                };
                world.write(text.as_bytes());
                return Ok(0);
            }
            (Service::EzPrintCharacter, &[word]) => {
                self.printer.character(world, word);
                return Ok(0);
            }
            (Service::EzFloatRemainder, &[dividend, divisor]) => {
                return Ok(
                    layout.to_word(float::remainder(layout.to_float(dividend), layout.to_float(divisor)))
                );
            }
            (Service::EzBadRead, &[at, index, offset]) => {
                (at, Err(layout.bad_read(layout.address_of(index, offset))))
            }
            (Service::EzBadWrite, &[at, index, offset]) => {
                (at, Err(layout.bad_write(layout.address_of(index, offset))))
            }
            (Service::EzBadPush, &[at, index, count, heap_pointer]) => {
                (at, Err(layout.bad_push(index, count, heap_pointer)))
            }
            (Service::EzBadAlloc, &[at, size]) => (at, Err(allocation_refused(size))),
            (Service::EzMalloc, &[at, size, heap_pointer, stack_pointer]) => {
                (at, self.heap.allocate(size, Room { layout, heap_pointer, stack_pointer }))
            }
            (Service::EzFree, &[at, address]) => (at, self.heap.release(address).map(|()| 0)),
            (Service::EzReadInteger, &[at]) => (at, self.reader.read(world, text::read_integer)),
            (Service::EzReadFloat, &[at]) => {
                (at, self.reader.read(world, |input| float::read(input)).map(|value| layout.to_word(value)))
            }
            (Service::EzReadCharacter, &[at]) => (at, self.reader.read(world, text::read_character)),
            (
                Service::EzPrintString | Service::EzReadWord | Service::EzReadLine,
                &[memory, at, address, limit],
            ) => (at, self.text(service, memory, address, limit, world).map(|()| 0)),
            (Service::EzTryMalloc, &[size, heap_pointer]) => {
                let room = Room { layout, heap_pointer, stack_pointer: layout.end };
                return self.heap.allocate(size, room).map_err(|_| End::Replay);
            }
            // An executable reports the end of input itself, but a replay is right at any time.
            (Service::EzTryPrintString, &[memory, address, limit])
            | (Service::EzTryReadWord | Service::EzTryReadLine, &[memory, _, address, limit]) => {
                return self
                    .text(service, memory, address, limit, world)
                    .map(|()| 0)
                    .map_err(|_| End::Replay);
            }
            _ => return Err(End::unprovided(service)),
        };
        result.map_err(End::at(position))
    }

    fn finish(&mut self, world: &mut World<'_>) {
        self.printer.settle(world);
    }
}

/// Memory back to front, as `lower_memory` keeps it.
struct Reversed {
    layout: Layout,
    bytes: Vec<u8>,
}

impl Memory for Reversed {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn load(&self, address: i64) -> Result<i64, Fault> {
        self.layout.check_read(address)?;
        let ty = if self.layout.word == 4 { Type::I32 } else { Type::I64 };
        Ok(ty.read(&self.bytes[(self.layout.last() - address) as usize..]).unwrap_or_default())
    }

    fn store(&mut self, address: i64, value: i64) -> Result<(), Fault> {
        self.layout.check_write(address)?;
        let (start, width) = ((self.layout.last() - address) as usize, self.layout.word as usize);
        self.bytes[start..][..width].copy_from_slice(&value.to_le_bytes()[..width]);
        Ok(())
    }
}
