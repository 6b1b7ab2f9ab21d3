//! What the generators share.

use fastrand::Rng;

pub struct Writer<'a> {
    pub rng: &'a mut Rng,
    pub lines: Vec<String>,
    /// How often in a thousand to write something that will probably fault.
    risk: u32,
    pub has_taken_a_risk: bool,
    labels: usize,
}

/// Adds formatted lines, which are separated by ` | `.
macro_rules! emit {
    ($writer:expr, $($text:tt)*) => {{
        let text = format!($($text)*);
        $writer.lines.extend(text.split(" | ").map(str::to_owned));
    }};
}
pub(crate) use emit;

impl<'a> Writer<'a> {
    /// A long program takes fewer risks, so that it still gets somewhere.
    pub fn new(rng: &'a mut Rng, statements: usize) -> Self {
        let risk = if statements > 100 { 0 } else { [0, 5, 15, 60][rng.usize(..4)] };
        Self { rng, lines: Vec::new(), risk, has_taken_a_risk: false, labels: 0 }
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// One of the words in `choices`.
    pub fn word(&mut self, choices: &'static str) -> &'static str {
        self.pick(&choices.split(' ').collect::<Vec<_>>())
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    pub fn risky(&mut self) -> bool {
        let is_risky = self.rng.u32(..1000) < self.risk;
        self.has_taken_a_risk |= is_risky;
        is_risky
    }

    pub fn label(&mut self) -> String {
        self.labels += 1;
        format!("at_{}", self.labels)
    }

    /// A number of this many bits: mostly small, often at an edge.
    pub fn number(&mut self, bits: u32) -> i64 {
        let most = i64::MAX >> (64 - bits);
        match self.rng.u8(..12) {
            0 => most - self.rng.i64(0..4),
            1 => !most + self.rng.i64(0..4),
            2 => ((1 << self.rng.u32(..bits - 1)) - self.rng.i64(0..2)) * self.pick(&[1, 1, -1]),
            3 => self.rng.i64(..) >> self.rng.u32(64 - bits..64),
            4 | 5 => self.rng.i64(-9..0),
            _ => self.rng.i64(0..12),
        }
    }

    pub fn divisor(&mut self, bits: u32) -> i64 {
        let divisor =
            if self.one_in(2) { self.pick(&[2, 3, 7, 8, 10, 97, 1000, -1, 1]) } else { self.number(bits) };
        if divisor == 0 && !self.risky() { 5 } else { divisor }
    }

    /// The start, end and step of a loop over `0..length`, which may run just past it.
    pub fn sweep(&mut self, length: i64) -> (i64, i64, i64) {
        let step = self.pick(&[1, 1, 1, 2, 3]);
        let low = self.rng.i64(0..length);
        let rounds = self.rng.i64(1..=(length - 1 - low) / step + 1) + i64::from(self.risky());
        if self.one_in(3) {
            (low + (rounds - 1) * step, low - step, -step)
        } else {
            (low, low + rounds * step, step)
        }
    }

    /// Numbers to read, which may run out or be spoilt.
    pub fn input(&mut self, bits: u32) -> String {
        let count = if self.one_in(8) { self.rng.usize(..4) } else { 400 };
        // A byte-order mark, or a letter that starts with the same bytes.
        let start = if self.one_in(12) { self.pick(&["\u{feff}", "\u{feff}", "\u{fefb}"]) } else { "" };
        let word = |_| {
            let word = if self.risky() {
                self.word("x 1.5 - 99999999999999999999 é").to_owned()
            } else {
                self.number(bits).to_string()
            };
            word + self.pick(&[" ", "\n", "\r\n"])
        };
        start.to_owned() + &(0..count).map(word).collect::<String>()
    }

    pub fn text(&self) -> String {
        self.lines.join("\n")
    }
}
