//! Numbers as the languages write them.

/// A well-formed integer, which may still be too large for its purpose.
pub struct Integer<'a> {
    pub negative: bool,
    pub radix: u32,
    pub digits: &'a str,
}

/// Splits off a `+` or `-`, and says whether it was the minus.
pub fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// Splits off `0x` or `0b` if its radix is among `prefixed`. Anything else is in the radix `bare`.
pub fn split_radix<'a>(text: &'a str, bare: u32, prefixed: &[u32]) -> (u32, &'a str) {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] if prefixed.contains(&16) => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] if prefixed.contains(&2) => (2, &text[2..]),
        _ => (bare, text),
    }
}

/// Whether `text` is meant as a number, well formed or not.
pub fn looks_numeric(text: &str) -> bool {
    split_sign(text).1.starts_with(|first: char| first.is_ascii_digit() || first == '.')
}

impl<'a> Integer<'a> {
    /// Reads an optional sign and digits, with radixes as for [`split_radix`].
    pub fn parse(text: &'a str, bare: u32, prefixed: &[u32]) -> Option<Self> {
        let (negative, unsigned) = split_sign(text);
        let (radix, digits) = split_radix(unsigned, bare, prefixed);
        (!digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))).then_some(Self {
            negative,
            radix,
            digits,
        })
    }

    pub fn decimal(text: &'a str) -> Option<Self> {
        Self::parse(text, 10, &[])
    }

    /// The signed value of a hexadecimal number with no minus, as a pattern of `bits` bits. `None` if it is no such.
    pub fn pattern(&self, bits: u32) -> Option<i64> {
        let unused = 64 - bits;
        let pattern =
            u64::from_str_radix(self.digits, 16).ok().filter(|_| self.radix == 16 && !self.negative)?;
        (pattern.leading_zeros() >= unused).then_some((pattern << unused) as i64 >> unused)
    }

    /// Its value, if that is in `range`.
    pub fn within(&self, range: std::ops::RangeInclusive<i64>) -> Option<i64> {
        let magnitude = i128::from(u64::from_str_radix(self.digits, self.radix).ok()?);
        i64::try_from(if self.negative { -magnitude } else { magnitude })
            .ok()
            .filter(|value| range.contains(value))
    }
}

/// The number in a register's name, such as `r12`.
pub fn register_number(text: &str) -> Option<u64> {
    let digits = text
        .strip_prefix(['r', 'R'])
        .filter(|digits| digits.starts_with(|first: char| first.is_ascii_digit()))?;
    Integer::decimal(digits)
        .map(|number| number.within(0..=i64::MAX).map_or(u64::MAX, |number| number as u64))
}
