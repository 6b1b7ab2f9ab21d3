//! A running program's view of its input and output.

/// The bytes that a program reads.
pub trait Input {
    /// The next byte, left unread, or `None` at the end. This may wait for someone to type.
    fn peek(&mut self) -> Option<u8>;

    /// Passes over the byte that [`Input::peek`] has just returned.
    fn advance(&mut self);

    /// Some of the next bytes, if they can be seen without waiting. It lets a usual number be read in one go.
    fn at_hand(&self) -> &[u8] {
        &[]
    }

    /// Passes over this many of the bytes that are [`Input::at_hand`].
    fn skip(&mut self, count: usize) {
        for _ in 0..count {
            self.advance();
        }
    }

    /// Takes the next byte if `wanted` accepts it.
    fn take_if(&mut self, wanted: fn(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&byte| wanted(byte))?;
        self.advance();
        Some(byte)
    }

    /// Takes as much of `expected` as comes next.
    fn take_start_of(&mut self, expected: &'static [u8]) -> &'static [u8] {
        let mut taken = 0;
        while taken < expected.len() && self.peek() == Some(expected[taken]) {
            self.advance();
            taken += 1;
        }
        &expected[..taken]
    }

    /// Passes over white space.
    fn skip_space(&mut self) {
        while self.take_if(is_space).is_some() {}
    }
}

/// Where a program writes. Dealing with a failed write is the implementation's business.
pub trait Output {
    /// Writes all of `bytes`.
    fn write(&mut self, bytes: &[u8]);

    /// Writes `value` in signed decimal.
    fn write_integer(&mut self, value: i64) {
        let mut digits = [0; crate::decimal::ROOM];
        let length = crate::decimal::format(value, &mut digits);
        self.write(&digits[..length]);
    }

    /// Writes `character` as UTF-8.
    fn write_character(&mut self, character: char) {
        self.write(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

/// Both streams together.
pub trait Console: Input + Output {}

impl<T: Input + Output> Console for T {}

impl Input for &[u8] {
    fn peek(&mut self) -> Option<u8> {
        self.first().copied()
    }

    fn advance(&mut self) {
        *self = self.get(1..).unwrap_or_default();
    }

    fn at_hand(&self) -> &[u8] {
        self
    }
}

impl Output for alloc::vec::Vec<u8> {
    fn write(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

/// White space in input: Java's, which is C's and the four ASCII separators.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, 9..=13 | 28..=32)
}
