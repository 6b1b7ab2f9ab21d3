//! The start of the input. A program that reads characters would take a byte-order mark for three of them.

use crate::fault::Fault;
use crate::io::Input;
use crate::numbers::{BYTE_ORDER_MARK, UTF_16};

/// Every read goes through this.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reader {
    /// Bytes that only began like a mark, and are still to be read. `None` until the first read.
    held: Option<&'static [u8]>,
}

impl Reader {
    /// A reader at the start of the input.
    pub const NEW: Self = Self { held: None };

    /// Calls `read` on the input without its mark.
    pub fn read<T>(
        &mut self,
        input: &mut dyn Input,
        read: impl FnOnce(&mut dyn Input) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let held = match &mut self.held {
            Some([]) => return read(input),
            Some(held) => held,
            None => self.held.insert(skip_mark(input)?),
        };
        read(&mut Rejoined { held, input })
    }
}

/// Returns any bytes that only began like a mark.
fn skip_mark(input: &mut dyn Input) -> Result<&'static [u8], Fault> {
    for mark in [BYTE_ORDER_MARK, b"\xff\xfe", b"\xfe\xff"] {
        match input.take_start_of(mark) {
            [] => {}
            BYTE_ORDER_MARK => break,
            taken if taken == mark => return Err(UTF_16.with(&[])),
            taken => return Ok(taken),
        }
    }
    Ok(&[])
}

struct Rejoined<'a> {
    held: &'a mut &'static [u8],
    input: &'a mut dyn Input,
}

impl Input for Rejoined<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.held.peek().or_else(|| self.input.peek())
    }

    fn advance(&mut self) {
        if self.held.is_empty() { self.input.advance() } else { self.held.advance() }
    }
}
