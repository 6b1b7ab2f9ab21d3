//! Random classic mini-MIPS. `r1` to `r5` hold values and `r10` up count loops.

use fastrand::Rng;

use crate::Sample;
use crate::writer::{Writer, emit};

const CELLS: i64 = 16;

pub fn sample(rng: &mut Rng) -> Sample {
    let w = &mut Writer::new(rng, 14);
    emit!(w, "jmp main r0 | routine:");
    block(w, 3, 2, false);
    emit!(w, "jmp r31 {} | main:", w.word("r0 r0 r9 r31"));
    block(w, 14, 0, true);
    for register in 1..=5 {
        emit!(w, "add r{register} 0 r1 | scall 1 | load r0 {register} r1 | scall 1");
    }
    emit!(w, "{}", w.pick(&["stop", "jmp end r0 | scall 1 | end:", "jmp routine r31", "scall 2"]));
    Sample { input: w.input(40), ..Sample::new("minimips-classic", w.text()) }
}

fn block(w: &mut Writer, most: usize, depth: i64, may_call: bool) {
    for _ in 0..w.rng.usize(most.div_ceil(2)..=most) {
        let [a, d] = [(); 2].map(|()| w.word("r1 r2 r3 r4 r5 r1 r2 r0"));
        let x =
            if w.one_in(2) { w.number(16).to_string() } else { w.word("r0 r1 r2 r3 r4 r5 r10").to_owned() };
        let (label, end, transfer) = (w.label(), w.label(), w.word("load store"));
        match w.rng.u8(..23) {
            0..=5 => emit!(w, "{} {a} {x} {d}", w.word("add sub mul mult and or xor shl shr slt sle seq")),
            6 if w.risky() => {
                let faults = [
                    "div r2 r3 r1",
                    "load r2 r3 r1",
                    "store r2 5 r1",
                    "jmp r2 r1",
                    "braz r0 3000",
                    "scall 5",
                ];
                emit!(w, "{}", w.pick(&faults));
            }
            6 => emit!(w, "div {a} {} {d}", w.divisor(16)),
            7 => emit!(w, "and {a} 255 r2 | add r2 1 r2 | scall 5"),
            8 | 9 => emit!(w, "{transfer} r0 {} {d}", w.pick(&[0, 1, 2, 3, 4, 5, 1023])),
            10 => emit!(w, "and {a} 7 r6 | and r3 1 r7 | {transfer} r6 {} {d}", w.word("r7 r6 1016")),
            11 => emit!(w, "add {a} 0 r1 | scall {}", w.word("1 1 1 1 1 3 4 9")),
            12 => emit!(w, "scall 0 | add r1 0 {d}"),
            13 if may_call => {
                emit!(w, "{}", w.pick(&["jmp routine r31", "add r0 routine r31 | jmp r31 r31"]))
            }
            14 => emit!(
                w,
                "and {a} 1 r6 | add r6 {label} r6 | jmp r6 {d} | {label}: | add r1 1 r1 | add r2 1 r2"
            ),
            15..=17 => {
                emit!(w, "{} {a} {x} r6 | {} r6 {label}", w.word("slt sle seq sub"), w.word("braz branz"));
                block(w, 2, depth + 1, may_call);
                emit!(w, "jmp {end} {} | {label}: | add {a} {x} {d} | {end}:", w.word("r0 r0 r9 r5"));
            }
            _ if depth < 3 => {
                let ((first, last, step), counter) =
                    (w.sweep(CELLS), format!("r{}", 10 + depth + i64::from(!may_call)));
                emit!(w, "add r0 {first} {counter} | {label}: | {transfer} {counter} 1 {d}");
                block(w, 3, depth + 1, may_call);
                emit!(w, "add {counter} {step} {counter} | sub {counter} {last} r6 | branz r6 {label}");
            }
            _ => emit!(w, "add {a} {x} {d}"),
        }
    }
}
