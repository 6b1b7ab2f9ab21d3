//! Random mini-MIPS, some of which rewrites itself. `r1` to `r5` hold values and `r10` up count loops.

use fastrand::Rng;

use crate::Sample;
use crate::writer::{Writer, emit};

const CELLS: i64 = 16;

pub fn sample(rng: &mut Rng) -> Sample {
    let w = &mut Writer::new(rng, 14);
    let data_first = w.one_in(2);
    emit!(w, "jmp r0 main");
    if data_first {
        data(w);
    }
    emit!(w, "routine:");
    block(w, 3, 2, false);
    emit!(w, "jmp r0 r31 | main:");
    block(w, 14, 0, true);
    for register in 1..=5 {
        emit!(w, "add r20 r{register} 0 | scall 1 | load r20 r0 cell_{register} | scall 1");
    }
    if !w.risky() {
        emit!(w, "stop");
    }
    if !data_first {
        data(w);
    }
    Sample { input: w.input(40), ..Sample::new("minimips", w.text()) }
}

fn data(w: &mut Writer) {
    emit!(w, "text: | \"ok\\n\" | spare: | add r1 r1 77 | jump_back: | jmp r0 r30");
    for cell in 0..CELLS {
        emit!(w, "cell_{cell}: | {}", w.number(32));
    }
}

fn value(w: &mut Writer) -> String {
    if w.one_in(2) { w.number(16).to_string() } else { w.word("r0 r1 r2 r3 r4 r5 r10").to_owned() }
}

fn block(w: &mut Writer, most: usize, depth: i64, may_call: bool) {
    for _ in 0..w.rng.usize(most.div_ceil(2)..=most) {
        let [d, a] = [(); 2].map(|()| w.word("r1 r2 r3 r4 r5 r1 r2 r0"));
        let (b, label, end, cell) = (value(w), w.label(), w.label(), w.rng.u8(..6));
        match w.rng.u8(..24) {
            0..=5 => emit!(w, "{} {d} {a} {b}", w.word("add sub mul and or xor shl shr slt sle seq add")),
            6 if w.risky() => emit!(
                w,
                "{}",
                w.pick(&[
                    "div r1 r2 r3",
                    "load r1 r2 0",
                    "store r1 r2 5",
                    "jmp r1 r2",
                    "jmp r2 r2",
                    "braz r0 3000"
                ])
            ),
            6 => emit!(w, "div r6 {a} {0} | mul r6 r6 {0} | sub {d} {a} r6", w.divisor(16)),
            7 => emit!(w, "or r6 {a} 1 | div {d} {d} r6"),
            8 | 9 => emit!(w, "{} {d} r0 cell_{cell}", w.word("load store")),
            10 => emit!(w, "and r6 {a} 7 | {} {d} r6 cell_{cell}", w.word("load store")),
            11 => emit!(w, "add r20 {a} 0 | scall {}", w.word("1 1 3 2")),
            12 => emit!(w, "{} | add {d} r20 0", w.pick(&["scall 0", "add r20 r0 text | scall 4"])),
            13 if may_call => emit!(w, "{}", w.pick(&["jmp r31 routine", "add r7 r0 routine | jmp r31 r7"])),
            14 => emit!(
                w,
                "and r6 {a} 1 | add r6 r6 {label} | jmp r0 r6 | {label}: | add r1 r1 1 | add r2 r2 1"
            ),
            15 => emit!(
                w,
                "load {d} r0 {label} | jmp r0 {end} | {label}: | {} | {end}: | store {a} r0 {label}",
                w.number(32)
            ),
            16 if w.one_in(3) => rewrite(w, &label),
            19 => {
                let source = w.pick(&["add r6 r1 0", "load r6 r7 1500", "load r6 r7 1503"]);
                emit!(
                    w,
                    "add r7 r0 -3 | {label}: | {source} | store r6 r7 1502 | add r7 r7 1 | slt r6 r7 60 | branz r6 {label}"
                );
                emit!(w, "store {a} r0 1499 | store {a} r7 1500 | load {d} r0 {}", w.rng.u32(1498..1564));
            }
            16..=18 => {
                emit!(w, "{} r6 {a} {b} | {} r6 {label}", w.word("slt sle seq sub"), w.word("braz branz"));
                block(w, 2, depth + 1, may_call);
                emit!(w, "jmp r0 {end} | {label}: | add {d} {a} {b} | {end}:");
            }
            _ if depth < 3 => {
                let ((first, last, step), counter) =
                    (w.sweep(CELLS), format!("r{}", 10 + depth + i64::from(!may_call)));
                emit!(
                    w,
                    "add {counter} r0 {first} | {label}: | {} {d} {counter} cell_0",
                    w.word("load store")
                );
                block(w, 3, depth + 1, may_call);
                emit!(
                    w,
                    "add {counter} {counter} {step} | {} r6 {counter} {last} | branz r6 {label}",
                    if step > 0 { w.word("slt sub") } else { "sub" }
                );
            }
            _ => emit!(w, "add {d} {a} {b}"),
        }
    }
}

fn rewrite(w: &mut Writer, label: &str) {
    match w.rng.u8(..4) {
        0 => emit!(w, "load r6 r0 spare | store r6 r0 {label} | {label}: | sub r1 r1 1"),
        1 => emit!(
            w,
            "{label}: | add r2 r2 1 | add r7 r0 {label} | load r6 r7 0 | add r6 r6 1 | store r6 r7 0"
        ),
        2 => emit!(w, "load r6 r0 spare | store r6 r0 {label} | {label}: | 0"),
        _ => emit!(
            w,
            "load r6 r0 spare | store r6 r0 2046 | load r6 r0 jump_back | store r6 r0 2047 | jmp r30 2046"
        ),
    }
}

/// Mostly valid opcodes with small fields, so that jumps, loads and stores land in the program.
pub fn bytecode(rng: &mut Rng) -> Sample {
    let w = &mut Writer::new(rng, 14);
    let length = w.rng.u32(20..60);
    let word = |_| {
        let opcode = if w.risky() {
            w.rng.u32(..64)
        } else if w.one_in(3) {
            w.pick(&[27, 29, 30, 31, 32, 33, 33, 34, 34])
        } else {
            w.pick(&[3, 3, 4, 6, 9, 11, 14, 17, 18, 20, 25])
        };
        let [first, second] = [(); 2].map(|()| w.pick(&[0, 1, 2, 20]));
        opcode << 26
            | match opcode {
                34 => w.pick(&[0, 1, 1, 3, 4]),
                31..=33 => first << 21 | w.rng.u32(..length),
                _ => {
                    first << 21
                        | second << 16
                        | (u32::from(opcode % 2 == 0) * w.rng.u32(..3)) << 11
                        | w.rng.u32(1..length)
                }
            }
    };
    let bytes: Vec<u8> =
        (0..length).map(word).chain([0x8800_0001, 0x8c00_0000]).flat_map(u32::to_le_bytes).collect();
    Sample { input: w.input(8), ..Sample::bytecode("minimips", &bytes, 4) }
}
