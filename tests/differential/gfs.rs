//! Random GFSsembly.

use fastrand::Rng;

use crate::writer::{Writer, emit};

/// The array's cells. After them come a counter for each depth of loop, and a routine's return address.
const ARRAY: i64 = 24;
const RETURN_CELL: i64 = ARRAY + 3;

pub fn program(rng: &mut Rng, statements: usize) -> String {
    let w = &mut Writer::new(rng, statements);
    // A wide value sends the whole run down the exact path, so most programs avoid them.
    let bits = if statements > 100 { 8 } else { w.pick(&[8, 8, 20, 33, 64]) };
    let mut g = Generator { w, bits, routines: Vec::new(), in_routine: false };
    g.memory();
    for _ in 0..g.w.rng.usize(..3) {
        g.routine();
    }
    g.block(statements, 0, &["r0", "r1", "r2", "r3"]);
    emit!(
        g.w,
        "log r0 | log r1 | log r2 | log r3 | set r0 0 | dump: | load r1 r0 | log r1 | add r0 1 | jne dump r0 @"
    );
    g.w.text()
}

struct Generator<'a, 'r> {
    w: &'a mut Writer<'r>,
    bits: u32,
    routines: Vec<String>,
    in_routine: bool,
}

impl Generator<'_, '_> {
    fn literal(&mut self) -> String {
        match self.w.number(self.bits) {
            number if self.bits == 64 && self.w.one_in(40) => format!("{number}{:020}", self.w.rng.u64(..)),
            number => number.to_string(),
        }
    }

    fn value(&mut self) -> String {
        if self.w.one_in(2) { self.literal() } else { self.w.word("r0 r1 r2 r3 r0 r1 r2 r3 @").to_owned() }
    }

    fn memory(&mut self) {
        let length =
            if self.w.risky() { self.w.rng.i64(0..ARRAY) } else { RETURN_CELL + self.w.rng.i64(1..3) };
        let values: Vec<String> = (0..length)
            .map(|_| if self.w.one_in(8) { self.value() } else { self.w.rng.i8(0..9).to_string() })
            .collect();
        emit!(self.w, "mem {}", values.join(" "));
    }

    fn routine(&mut self) {
        let (name, after, exit) = (self.w.label(), self.w.label(), self.w.label());
        emit!(self.w, "jmp {after} | {name}:");
        self.in_routine = true;
        self.block(3, 2, &["r0", "r1", "r2"]);
        self.in_routine = false;
        emit!(self.w, "load r2 {RETURN_CELL} | sub r2 ^{exit} | {exit}: | jmp r2 | {after}:");
        self.routines.push(name);
    }

    fn block(&mut self, most: usize, depth: i64, free: &[&'static str]) {
        for _ in 0..self.w.rng.usize(most.div_ceil(2)..=most) {
            self.statement(depth, free);
        }
    }

    /// `free` are the registers that it may write.
    fn statement(&mut self, depth: i64, free: &[&'static str]) {
        let (r, value, skip) = (self.w.pick(free), self.value(), self.w.label());
        let cell =
            if self.w.risky() { self.value() } else { self.w.pick(&[0, 1, 2, 3, 12, ARRAY - 1]).to_string() };
        match self.w.rng.u8(..28) {
            0..=4 => emit!(self.w, "{} {r} {value}", self.w.word("add sub add sub set")),
            5 if self.bits == 64 => emit!(self.w, "mul {r} {}", self.literal()),
            5 => emit!(self.w, "mul {r} {value} | mod {r} {}", self.w.divisor(self.bits + 4)),
            6 | 7 => emit!(self.w, "{} {r} {}", self.w.word("div mod"), self.w.divisor(self.bits)),
            8 if self.w.risky() => emit!(self.w, "{} {r} {value}", self.w.word("div mod")),
            8 => emit!(self.w, "jeq {skip} {value} 0 | {} {r} {value} | {skip}:", self.w.word("div mod")),
            9 => emit!(self.w, "{} {r} {value}", self.w.word("eq lt gt and or")),
            10 => emit!(self.w, "not {r}"),
            11 => emit!(self.w, "log {value}"),
            12 => emit!(self.w, "print {}", self.w.word("65 10 233 128512 55295 57344")),
            13 => emit!(self.w, "load {r} {cell}"),
            14 => emit!(self.w, "store {value} {cell}"),
            15 => emit!(self.w, "load {r} {cell} | add {r} {value} | store {r} {cell}"),
            16 | 17 => self.indexed(r, &value),
            18..=20 => self.choice(depth, free, r),
            21..=23 if depth < 3 => self.repeat(depth, free, r),
            24 => self.register_jump(r, &skip),
            25 if !self.in_routine && !self.routines.is_empty() && free.len() == 4 => {
                let routine = self.routines[self.w.rng.usize(..self.routines.len())].clone();
                emit!(self.w, "store ^{skip} {RETURN_CELL} | jmp {routine} | {skip}:");
            }
            26 if depth == 0 => self.memory(),
            27 if self.w.risky() => emit!(self.w, "{} {value}", self.w.word("jmp print")),
            27 if self.bits == 64 => emit!(
                self.w,
                "mul {r} 4294967296 | mul {r} 4294967296 | log {r} | div {r} 9223372036854775807"
            ),
            _ => emit!(self.w, "set {r} {value} | mod {r} 1000 | mul {r} {r}"),
        }
    }

    /// A computed index that may reach the cells with fixed addresses.
    fn indexed(&mut self, r: &str, value: &str) {
        let (half, slip) = (self.w.pick(&[2, 6, ARRAY / 2]), i64::from(self.w.risky()));
        emit!(self.w, "mod {r} {half} | add {r} {}", self.w.rng.i64(half - 1..=ARRAY - half) - 2 * slip);
        if self.w.one_in(2) { emit!(self.w, "load {r} {r}") } else { emit!(self.w, "store {value} {r}") }
    }

    fn choice(&mut self, depth: i64, free: &[&'static str], r: &str) {
        let (other, end, left, right) = (self.w.label(), self.w.label(), self.value(), self.value());
        let jump = self.w.word("jeq jne");
        match self.w.rng.u8(..3) {
            0 => emit!(self.w, "{jump} {other} {left} {right}"),
            1 => emit!(self.w, "set {r} {left} | mod {r} 2 | {jump} {other} {r} 0"),
            _ => emit!(
                self.w,
                "set {r} {left} | {} {r} {right} | {jump} {other} {r} {}",
                self.w.word("lt gt"),
                self.w.rng.u8(..2)
            ),
        }
        self.block(2, depth + 1, free);
        emit!(self.w, "jmp {end} | {other}:");
        if self.w.one_in(2) {
            self.block(2, depth + 1, free);
        }
        emit!(self.w, "{end}:");
    }

    fn repeat(&mut self, depth: i64, free: &[&'static str], r: &'static str) {
        let (top, end) = (self.w.label(), self.w.label());
        let (first, last, step) = self.w.sweep(ARRAY);
        let rest: Vec<&str> = free.iter().copied().filter(|&other| other != r).collect();
        if rest.len() < 2 || self.w.one_in(3) {
            let counter = ARRAY + depth;
            emit!(self.w, "store {first} {counter} | {top}: | load {r} {counter} | load {r} {r}");
            self.block(3, depth + 1, free);
            return emit!(
                self.w,
                "load {r} {counter} | add {r} {step} | store {r} {counter} | jne {top} {r} {last}"
            );
        }
        // Counting next to the edge of 64 bits makes the last step overflow, or very nearly.
        let shift = if self.bits == 64 && self.w.one_in(4) {
            i128::from(i64::MAX) - i128::from(first.max(last)) + self.w.rng.i128(-1..=1)
        } else {
            0
        };
        let (first, last, other) = (i128::from(first) + shift, i128::from(last) + shift, self.w.pick(&rest));
        let shape = self.w.rng.u8(..3);
        emit!(self.w, "set {r} {first} | {top}:");
        if shape == 0 {
            emit!(self.w, "jeq {end} {r} {last}");
        }
        if shift == 0 {
            emit!(self.w, "{} {other} {r}", self.w.word("load store"));
        }
        self.block(3, depth + 1, &rest);
        emit!(self.w, "add {r} {step}");
        match shape {
            0 => emit!(self.w, "jmp {top} | {end}:"),
            1 => emit!(self.w, "jne {top} {r} {last}"),
            _ => emit!(
                self.w,
                "set {other} {r} | {} {other} {last} | jeq {top} {other} 1",
                if step > 0 { "lt" } else { "gt" }
            ),
        }
    }

    fn register_jump(&mut self, r: &str, end: &str) {
        match self.w.rng.u8(..3) {
            0 => emit!(self.w, "mod {r} 2 | add {r} 2 | jmp {r} | log 1 | log 2 | log 3"),
            1 => emit!(
                self.w,
                "mod {r} 2 | mul {r} 2 | add {r} 3 | jne {r} {r} 5 | log 4 | jmp {end} | log 5 | jmp {end} | log 6 | {end}:"
            ),
            // Nothing tells the compiler where this one lands.
            _ => emit!(
                self.w,
                "store 2 5 | set {r} 5 | mod {r} @ | jeq 1 r0 r1 | load {r} {r} | jmp {r} | log 7 | log 8"
            ),
        }
    }
}
