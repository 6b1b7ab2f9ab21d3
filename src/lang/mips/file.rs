//! The registers of either dialect's interpreter.

use gfsc_runtime::minimips::Operand;

use crate::machine::Location;
use crate::machine::probe::{Probe, Words};

#[derive(Clone, Default)]
pub struct RegisterFile(pub [i32; 32]);

impl RegisterFile {
    #[inline(always)]
    pub fn get<P: Probe + ?Sized>(&self, number: usize, probe: &mut P) -> i32 {
        probe.reads(Location::Register(number), self.0[number])
    }

    #[inline(always)]
    pub fn value<P: Probe + ?Sized>(&self, operand: Operand, probe: &mut P) -> i32 {
        match operand {
            Operand::Register(number) => self.get(number, probe),
            Operand::Immediate(value) => value,
        }
    }

    /// Nothing really writes `r0`.
    #[inline(always)]
    pub fn set<P: Probe + ?Sized>(&mut self, number: usize, value: i32, probe: &mut P) {
        if number != 0 {
            probe.writes(Location::Register(number), value);
        }
        // Two stores are quicker than a branch.
        self.0[number] = value;
        self.0[0] = 0;
    }
}
