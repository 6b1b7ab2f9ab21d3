//! Random EzASM. `$s0` points to an array, `$s1` up count loops, and `$t0` to `$t3` hold values.

use fastrand::Rng;

use crate::Sample;
use crate::writer::{Writer, emit};

const WORDS: i64 = 16;

pub fn sample(rng: &mut Rng, statements: usize) -> Sample {
    let w = &mut Writer::new(rng, statements);
    let (word, has_library) = (w.pick(&[4, 8]), w.one_in(3));
    let mut g = Generator { w, word, functions: Vec::new(), local_from: 0 };
    let library = has_library.then(|| {
        g.function();
        g.local_from = 1;
        std::mem::take(&mut g.w.lines).join("\n")
    });
    emit!(
        g.w,
        "{} | alloc $s0 {} | j main",
        if has_library { "import \"library.ez\"" } else { "start:" },
        (WORDS + 1) * word
    );
    for _ in 0..g.w.rng.usize(..=statements / 6) {
        g.function();
    }
    emit!(g.w, "main:");
    g.block(statements, 0);
    for shown in "$t0 $t1 $t2 $t3 $ft0 $ft1 $hi $lo $sp $ra ($s0) 8($s0) 33($s0)".split(' ') {
        emit!(g.w, "printi {shown} | printc ' '");
    }
    emit!(g.w, "{}", g.w.pick(&["exit", "exit $t0", "move $r0 $t1"]));
    let mut sample = Sample {
        input: g.w.input(64),
        library: library.unwrap_or_default(),
        ..Sample::new("ezasm", g.w.text())
    };
    sample.options = sample.options.word_size(word as u8).memory(if g.w.risky() {
        24
    } else {
        g.w.pick(&[4000, 1 << 21])
    });
    sample
}

/// Forty registers, and jumps from anywhere to anywhere. It has too many of both to get a fast copy.
pub fn tangle(rng: &mut Rng) -> Sample {
    const LENGTH: usize = 600;
    let w = &mut Writer::new(rng, LENGTH);
    for line in 0..LENGTH {
        let [a, b] = [(); 2].map(|()| format!("${}{}", w.word("s t fs ft"), w.rng.u8(..10)));
        let target = w.rng.usize(..LENGTH);
        emit!(w, "at_{line}:");
        match w.rng.u8(..4) {
            0 => emit!(w, "blt {a} {b} at_{target}"),
            1 => emit!(w, "move $a0 at_{} | blt {a} 9 $a0", line + target % 150),
            _ => emit!(w, "add {a} {b} {} | printi {a}", w.number(8)),
        }
    }
    (LENGTH..LENGTH + 150).for_each(|line| emit!(w, "at_{line}:"));
    Sample::new("ezasm", w.text())
}

struct Generator<'a, 'r> {
    w: &'a mut Writer<'r>,
    word: i64,
    functions: Vec<String>,
    /// The first of the functions that is in the current file.
    local_from: usize,
}

impl Generator<'_, '_> {
    fn function(&mut self) {
        let (name, base) = (self.w.label(), self.w.label());
        emit!(self.w, "{name}: | push $s3");
        self.block(3, 2);
        if self.w.one_in(2) {
            emit!(self.w, "ble $a0 0 {base} | dec $a0 | push $a0 | call {name} | pop $t3 | {base}:");
        }
        emit!(self.w, "pop $s3 | return");
        self.functions.push(name);
    }

    fn place(&mut self) -> String {
        match self.w.rng.u8(..10) {
            _ if self.w.risky() && self.w.one_in(2) => {
                self.w.word("($t0) 0($sp) 8($sp) -8($sp) 262144($zero) $sp $pc $fid $ra").to_owned()
            }
            0 => format!("{}($s0)", self.w.rng.i64(0..40)),
            1 => format!("{}($s0)", self.word * self.w.rng.i64(0..4)),
            2 => self.w.word("$hi $lo $zero $ft0 -64($sp)").to_owned(),
            _ => self.w.word("$t0 $t1 $t2 $t3").to_owned(),
        }
    }

    fn value(&mut self) -> String {
        match self.w.rng.u8(..12) {
            0..=3 => self.w.number(8 * self.word as u32).to_string(),
            4 => self.w.word("$s1 $s2 $sp $pc $fid $ra 'x' \"text\"").to_owned(),
            _ => self.place(),
        }
    }

    fn float(&mut self) -> String {
        if self.w.one_in(6) {
            self.value()
        } else {
            self.w.word("$ft0 $ft1 $ft0 $ft1 1.5 -0.1 3000000000.0 0x1.8 .001").to_owned()
        }
    }

    fn block(&mut self, most: usize, depth: i64) {
        for _ in 0..self.w.rng.usize(most.div_ceil(2)..=most) {
            self.statement(depth);
        }
    }

    fn statement(&mut self, depth: i64) {
        let (d, a, b, label, end) =
            (self.place(), self.value(), self.value(), self.w.label(), self.w.label());
        let (f, x, y, word) = (self.w.word("$ft0 $ft1"), self.float(), self.float(), self.word);
        match self.w.rng.u8(..30) {
            0..=4 => {
                emit!(self.w, "{} {d} {a} {b}", self.w.word("add sub mul and or xor add sub sll srl sra"))
            }
            5 => emit!(self.w, "{} {d} {a} {b}", self.w.word("seq sne slt sle sgt sge")),
            6 => emit!(self.w, "{} {d} {a} {}", self.w.word("div mod"), self.w.divisor(32)),
            7 if self.w.risky() => emit!(self.w, "{} {d} {a} {b}", self.w.word("div mod divf modf")),
            7 => emit!(self.w, "or $t3 {b} 1 | {} {d} {a} $t3", self.w.word("div mod")),
            8 => {
                emit!(self.w, "{} {d} {a} | {} {d}", self.w.word("move not inc dec"), self.w.word("inc dec"))
            }
            9 | 10 => emit!(
                self.w,
                "{} {f} {x} {y} | {} {f}",
                self.w.word("addf subf mulf"),
                self.w.word("incf decf printf")
            ),
            11 => emit!(
                self.w,
                "{} {f} {x} {} | printf {f}",
                self.w.word("divf modf"),
                self.w.word("2.5 -0.3 7.")
            ),
            12 if self.w.risky() => emit!(self.w, "divf {f} 0.0 0.0 | printi {f} | ftoi {d} {x}"),
            12 => emit!(self.w, "itof {f} {a} | mulf {f} {f} 1000.5 | ftoi {d} {f}"),
            13 => emit!(self.w, "{} {a}", self.w.word("printi printi printc")),
            14 => emit!(
                self.w,
                "{}",
                self.w.pick(&["prints \"é😀\\n\"", "prints $s0 3", "printc 55357", "prints \"abc\" $t0"])
            ),
            15 => emit!(self.w, "{} {d}", self.w.word("readi readi readf readc")),
            16 => emit!(self.w, "{} $s0 {} | prints $s0", self.w.word("reads readln"), self.w.rng.u8(..9)),
            17 => emit!(
                self.w,
                "push {a} | sub $sp $sp {word} | store {b} 0($sp) | add $t3 0($sp) {word}($sp) | add $sp $sp {word} | pop {d}"
            ),
            18 => emit!(
                self.w,
                "and $t3 {a} 31 | malloc $a1 $t3 | malloc $a2 9 | store $a2 {b} | load {d} $a2 | free $a1 | printi $a2"
            ),
            19 if self.w.risky() => emit!(
                self.w,
                "{}",
                self.w.pick(&[
                    "free $t0",
                    "alloc $t0 $t1",
                    "malloc $t0 $t1",
                    "return",
                    "pop $t0",
                    "j $t0",
                    "j nowhere"
                ])
            ),
            19 | 20 if !self.functions.is_empty() => self.call(),
            21 => self.computed_jump(&a, &label, &end),
            22..=24 => {
                emit!(self.w, "{} {a} {b} {label}", self.w.word("beq bne blt ble bgt bge"));
                self.block(2, depth + 1);
                emit!(self.w, "j {end} | {label}: | move {d} {b} | {end}:");
            }
            _ if depth < 3 => {
                let ((first, last, step), counter) = (self.w.sweep(WORDS), format!("$s{}", depth + 1));
                emit!(
                    self.w,
                    "move {counter} {first} | {label}: | mul $a1 {counter} {word} | add $a1 $a1 $s0 | add ($a1) ($a1) {a}"
                );
                self.block(3, depth + 1);
                let branch = if self.w.one_in(2) {
                    "bne"
                } else if step > 0 {
                    "blt"
                } else {
                    "bgt"
                };
                emit!(self.w, "add {counter} {counter} {step} | {branch} {counter} {last} {label}");
            }
            _ => emit!(self.w, "alloc $t3 {}", self.w.rng.u8(..3)),
        }
    }

    fn call(&mut self) {
        let index = self.w.rng.usize(..self.functions.len());
        let name = self.functions[index].clone();
        emit!(self.w, "move $a0 {}", self.w.rng.u8(..4));
        if index >= self.local_from && self.w.one_in(4) {
            emit!(self.w, "move $a2 {name} | jal $a2")
        } else {
            emit!(self.w, "call {name}")
        }
    }

    fn computed_jump(&mut self, value: &str, label: &str, end: &str) {
        match self.w.rng.u8(..4) {
            0 => emit!(self.w, "push {label} | pop $pc | printi 1 | {label}:"),
            1 => emit!(self.w, "and $t3 {value} 1 | add $pc $pc $t3 | printi 2 | printi 3"),
            2 => emit!(
                self.w,
                "move ($s0) {label} | add $t3 ($s0) 1 | printi $t3 | inc ($s0) | j ($s0) | {label}: | printi 4 | printi 5"
            ),
            // Returns to one instruction after the usual place.
            _ => emit!(
                self.w,
                "j {end} | {label}: | inc $ra | return | {end}: | call {label} | printi 6 | move $fid $fid"
            ),
        }
    }
}
