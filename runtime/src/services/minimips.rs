//! Services for mini-MIPS.

use core::convert::Infallible;

use super::{Halt, Host, Outcome, PreparedReplay, Region, Services, at};
use crate::fault::{Message, Steps};
use crate::minimips::fallback::Machine;
use crate::minimips::{self, Address, WORDS};
use crate::numbers;

impl<H: Host> Services<'_, H> {
    pub fn scan_integer(&mut self, position: usize) -> Outcome<i64, PreparedReplay> {
        let result = numbers::scan_integer(self.host);
        self.after_reading(position, result)
    }

    pub fn mips_bad_address(
        &mut self,
        message: &Region<'_>,
        position: usize,
        sum: i64,
        base: usize,
        offset: i64,
        offset_register: usize,
    ) -> Outcome<Infallible> {
        let address = Address { sum: sum as i32, base, offset: offset as i32, offset_register };
        Err(at(position)(address.fault(Message(message.text()))))
    }

    pub fn mips_write_string(&mut self, memory: &Region<'_>, position: usize, address: i64) -> Outcome {
        let memory = &memory.cells(0, WORDS).as_chunks().0[0];
        minimips::write_string(self.host, memory, address as i32).map_err(at(position))
    }

    #[expect(clippy::too_many_arguments, reason = "compiled code can pass only words")]
    pub fn mips_step(
        &mut self,
        memory: &mut Region<'_>,
        registers: &mut Region<'_>,
        address: usize,
        image: &Region<'_>,
        length: usize,
        step_limit: i64,
        steps_left: i64,
    ) -> Outcome<i64, PreparedReplay> {
        let mut machine = Machine {
            registers: &mut registers.cells_mut(0, 32).as_chunks_mut().0[0],
            memory: &mut memory.cells_mut(0, WORDS).as_chunks_mut().0[0],
            address,
            length,
            steps: Steps::remaining(steps_left, step_limit),
        };
        // A store may overwrite itself and then fault, so the word to report is the one from before the step.
        let word_before = machine.memory[address];
        let stop = match machine.step(self.host) {
            _ if self.host.has_kept_too_much() => return Err(Halt::Replay(PreparedReplay)),
            Ok(()) => return Ok(machine.address as i64),
            Err(stop) => stop,
        };
        let word = if machine.address == address { word_before } else { machine.memory[machine.address] };
        let address = machine.address;
        if image.cells(0, length).get(address) == Some(&word) {
            return Err(Halt::Stop(stop, address));
        }
        Err(Halt::StopInNewCode {
            stop,
            address,
            instruction: minimips::disassemble(word),
            program_length: length,
        })
    }
}
