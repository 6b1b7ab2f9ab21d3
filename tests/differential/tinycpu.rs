//! Random TinyCpu. `RESERVED_0` and `RESERVED_1` count loops.

use fastrand::Rng;

use crate::Sample;
use crate::writer::{Writer, emit};

const REGISTERS: &str = "GP_I32_0 GP_I32_1 GP_I32_2 GP_I32_3";

pub fn sample(rng: &mut Rng) -> Sample {
    let w = &mut Writer::new(rng, 14);
    // A register jump makes every byte an instruction, which is worth leaving out of most programs.
    let jumps_through_registers = w.one_in(3);
    emit!(w, "JMP main | LBL routine");
    block(w, 3, 2, None);
    emit!(w, "RET | LBL outer | CALL routine | RET | LBL main");
    block(w, 16, 0, Some(jumps_through_registers));
    for cell in 0..4 {
        emit!(w, "MEM_READ RESERVED_0 {cell} | MUL GP_I32_0 0x1F | ADD GP_I32_0 RESERVED_0");
    }
    emit!(w, "{}", if w.risky() { "CALL routine" } else { w.pick(&["HALT", "INC FLAGS_0"]) });
    Sample::new("tinycpu", w.text())
}

fn hexadecimal(number: i64) -> String {
    format!("0x{:X}", number as u32)
}

fn value(w: &mut Writer) -> String {
    match w.rng.u8(..9) {
        0..=3 => hexadecimal(w.number(32)),
        4 => w.word("FLAGS_0 INST_PTR RESERVED_0").to_owned(),
        _ => w.word(REGISTERS).to_owned(),
    }
}

/// `transfers` is `None` in a routine, and otherwise says whether registers may hold targets.
fn block(w: &mut Writer, most: usize, depth: usize, transfers: Option<bool>) {
    for _ in 0..w.rng.usize(most.div_ceil(2)..=most) {
        let (d, a, label) = (w.word(REGISTERS), value(w), w.label());
        let jump = w.word("JMP_EQ JMP_NEQ JMP_GTR JMP_GEQ JMP_LES JMP_LEQ");
        match w.rng.u8(..20) {
            0..=3 => emit!(w, "{} {d} {a}", w.word("SETREG ADD SUB MUL ADD")),
            4 => emit!(w, "{} {d}", w.word("INC DEC")),
            5 if w.risky() => emit!(
                w,
                "{}",
                w.pick(&[
                    "DIV GP_I32_0 GP_I32_1",
                    "POP GP_I32_0",
                    "PUSH 1",
                    "RET",
                    "MEM_READ GP_I32_0 GP_I32_1",
                    "CALL GP_I32_2",
                    "JMP GP_I32_3",
                    "CALL main"
                ])
            ),
            5 => emit!(w, "DIV {d} {}", hexadecimal(w.divisor(32))),
            6 | 7 => emit!(w, "{} {d} {}", w.word("MEM_READ MEM_WRITE"), w.word("0 1 2 3 0xF")),
            8 => emit!(w, "PUSH {a} | PUSH {d} | POP {} | POP {d}", w.word(REGISTERS)),
            9 if transfers.is_some() => emit!(w, "CALL {}", w.word("routine outer")),
            10 => emit!(
                w,
                "SETREG FLAGS_0 {} | {jump} {label} | INC {d} | LBL {label}",
                hexadecimal(2 * w.number(16))
            ),
            11 if transfers == Some(true) => match w.rng.u8(..3) {
                0 => emit!(w, "SETREG {d} 5 | CALL {d}"),
                1 => emit!(w, "SETREG {d} INST_PTR | ADD {d} 0xD | {jump} {d} | INC GP_I32_0 | INC GP_I32_1"),
                // Lands on the bytes 0B 04 00 00 inside the constant: an INC and two NOOPs.
                _ => emit!(w, "PUSH INST_PTR | POP {d} | ADD {d} 0xE | JMP {d} | SETREG GP_I32_1 0x40B"),
            },
            12 => emit!(w, "ADD INST_PTR 2 | DEC {d}"),
            13..=15 => {
                emit!(w, "CMP {d} {a} | {jump} {label}");
                block(w, 2, depth + 1, transfers);
                emit!(w, "LBL {label}");
            }
            _ if depth < 2 => {
                let ((first, last, step), counter) = (w.sweep(16), format!("RESERVED_{depth}"));
                emit!(
                    w,
                    "SETREG {counter} {} | LBL {label} | {} {d} {counter}",
                    hexadecimal(first),
                    w.word("MEM_READ MEM_WRITE")
                );
                block(w, 4, depth + 1, transfers);
                let jump = if w.one_in(2) {
                    "JMP_NEQ"
                } else if step > 0 {
                    "JMP_LES"
                } else {
                    "JMP_GTR"
                };
                emit!(
                    w,
                    "ADD {counter} {} | CMP {counter} {} | {jump} {label}",
                    hexadecimal(step),
                    hexadecimal(last)
                );
            }
            _ => emit!(w, "NOOP"),
        }
    }
}

/// Instructions with small constants, so that jumps land inside others, and now and then a random byte.
pub fn bytecode(rng: &mut Rng) -> Sample {
    let w = &mut Writer::new(rng, 14);
    let mut bytes = vec![0];
    while bytes.len() < 120 {
        let (register, constant) = (w.pick(&[4, 5, 6, 7, 4, 5, 2]), w.rng.u8(..120));
        match w.rng.u8(..16) {
            _ if w.risky() => bytes.push(w.rng.u8(..)),
            0..=5 => bytes.extend([
                w.pick(&[0x01, 0x03, 0x05, 0x07, 0x09, 0x0d, 0x0d]),
                register,
                constant,
                0,
                0,
                0,
            ]),
            6..=8 => bytes.extend([w.pick(&[0x02, 0x04, 0x06, 0x08, 0x0e]), register, w.rng.u8(..8)]),
            9..=11 => bytes.extend([w.pick(&[0x0b, 0x0c, 0xa1, 0xad, 0xb1]), register]),
            12 => bytes.extend([w.pick(&[0xb5, 0xb7]), register, constant % 17, 0, 0, 0]),
            13 | 14 => bytes.extend([w.rng.u8(0xa7..=0xac), constant, 0, 0, 0]),
            _ => bytes.push(0xa6),
        }
    }
    bytes.push(0xff);
    bytes.truncate(bytes.len() - if w.risky() { 3 } else { 0 });
    Sample::bytecode("tinycpu", &bytes, 1)
}
