//! What a language declares about its machine.

/// A register by its number, or a cell by its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Location {
    Register(usize),
    Cell(i64),
}

/// A machine's conventions. A set of registers is written as a bit for each register's number.
#[derive(Clone, Copy)]
pub struct Conventions {
    pub registers: &'static [&'static str],
    /// The registers to which the language's own description gives no starting value.
    pub unset_registers: u64,
    /// The lowest address that can be written.
    pub first_cell: i64,
    /// Memory from this address up has no starting value either.
    pub unset_memory: i64,
    /// The size of a word, or `None` if integers have no fixed size.
    pub word_bits: Option<u32>,
    /// Whether programs know an instruction by its position, although no register holds that.
    pub position_is_address: bool,
    /// The distance between the addresses of adjacent cells. It is a power of two.
    pub stride: i64,
    /// The register that points to the top of a stack in memory, which grows down.
    pub stack_pointer: Option<usize>,
    /// The callee-saved registers, which a routine has to leave as it found them.
    pub saved_registers: u64,
    /// If more calls than this seem to be open, they are taken to have been plain jumps.
    pub deepest_calls: usize,
    /// The conversions to suggest, for a language that has floats.
    pub conversions: Option<Conversions>,
}

/// The names of the instructions that convert between floats and integers.
#[derive(Clone, Copy)]
pub struct Conversions {
    pub to_integer: &'static str,
    pub to_float: &'static str,
}

impl Conventions {
    /// A machine of integers that starts with zeros everywhere, and asks nothing of its routines.
    pub const fn plain(registers: &'static [&'static str], word_bits: Option<u32>) -> Self {
        Self {
            registers,
            unset_registers: 0,
            first_cell: 0,
            unset_memory: i64::MAX,
            word_bits,
            position_is_address: false,
            stride: 1,
            stack_pointer: None,
            saved_registers: 0,
            deepest_calls: 4096,
            conversions: None,
        }
    }

    /// A register or a cell, as a message names it.
    pub fn name(&self, location: Location) -> String {
        match location {
            Location::Register(number) => self.registers[number].to_owned(),
            Location::Cell(address) => format!("the word at {address}"),
        }
    }
}
