//! Random Fake assembly. Slots 0 to 5 hold values, 6 a pointer and 7 up loop counters.

use fastrand::Rng;

use crate::Sample;
use crate::writer::{Writer, emit};

pub fn sample(rng: &mut Rng, statements: usize) -> Sample {
    let w = &mut Writer::new(rng, statements);
    emit!(w, "$6 = 20");
    block(w, statements, 0);
    emit!(w, "$7 = 0 | dump: | write &7 | $7 = $7 + 1 | to dump if $7 < 44");
    Sample { input: w.input(64), ..Sample::new("fake", w.text()) }
}

fn slot(w: &mut Writer) -> String {
    if w.risky() {
        format!("&{}", w.rng.u8(..6))
    } else {
        w.word("$0 $1 $2 $3 $4 $5 $0 $1 $21 $1023 &6").to_owned()
    }
}

fn value(w: &mut Writer) -> String {
    if w.one_in(3) {
        w.number(64).to_string()
    } else if w.one_in(8) {
        w.word("$7 $8").to_owned()
    } else {
        slot(w)
    }
}

fn condition(w: &mut Writer) -> String {
    let first = format!("{} {} {}", value(w), w.word("== != < <= > >="), value(w));
    if w.one_in(3) { format!("{first} {} {}", w.word("&& ||"), condition(w)) } else { first }
}

fn block(w: &mut Writer, most: usize, depth: usize) {
    for _ in 0..w.rng.usize(most.div_ceil(2)..=most) {
        let (target, a, b, label, end) = (slot(w), value(w), value(w), w.label(), w.label());
        match w.rng.u8(..18) {
            0..=3 => emit!(w, "{target} = {a} {} {b}", w.word("+ - * +")),
            4 => emit!(w, "{target} = {a}"),
            5 if w.risky() => emit!(w, "{target} = {a} / {b} | read {target}"),
            5 => emit!(w, "to {end} if {b} == 0 | {target} = {a} / {b} | {end}:"),
            6 => emit!(w, "$5 = {a} / {0} | $5 = $5 * {0} | {target} = {a} - $5", w.divisor(64)),
            7 => emit!(w, "{} {a}", w.word("write print")),
            8 => emit!(w, "read {target} {end} | write {target} | {end}:"),
            9 => emit!(w, "$6 = {}", w.word("0 3 5 20 21 1023")),
            12 | 13 => sweep(w, &a, &label),
            10 | 11 => {
                emit!(w, "to {label} if {}", condition(w));
                block(w, 2, depth + 1);
                emit!(w, "to {end} | {label}: | {target} = {a} | {end}:");
            }
            _ if depth < 3 => {
                let ((first, last, step), counter) = (w.sweep(24), 7 + depth);
                // Over the values themselves, far from them, or up to the last slot.
                let base = if last.max(first) < 6 { 0 } else { w.pick(&[20, 20, 1000]) };
                emit!(w, "${counter} = {} | {label}:", base + first);
                if w.one_in(2) {
                    emit!(w, "&{counter} = {a} + ${counter}")
                } else {
                    emit!(w, "{target} = {a} + &{counter}")
                }
                block(w, 3, depth + 1);
                let relation = if w.one_in(2) {
                    "!="
                } else if step > 0 {
                    "<"
                } else {
                    ">"
                };
                emit!(
                    w,
                    "${counter} = ${counter} + {step} | to {label} if ${counter} {relation} {}",
                    base + last
                );
            }
            _ => emit!(w, "{target} = {a} / {}", w.divisor(64)),
        }
    }
}

/// A long loop over pairs of slots at any distance: setting, copying, totalling or sorting.
fn sweep(w: &mut Writer, value: &str, label: &str) {
    let (first, distance, skip) = (w.rng.u8(14..40), w.pick(&[-2, -1, -1, 1, 1, 3, 70]), w.label());
    emit!(w, "${first} = {value} | $41 = 5 | $10 = {first} | {label}: | $11 = $10 + {distance}");
    for _ in 0..w.pick(&[1, 1, 1, 2, 3]) {
        let [a, b, c] = [(); 3].map(|()| w.word("&10 &11 &10 &11 &10 &11 $0 $50"));
        match w.rng.u8(..5) {
            0 => emit!(w, "{a} = {value}"),
            1 => emit!(w, "{a} = {b}"),
            2 => emit!(w, "{a} = {b} + {c}"),
            3 => emit!(
                w,
                "to {skip}_{0} if &10 <= &11 | $1 = &10 | &10 = &11 | &11 = $1 | {skip}_{0}:",
                w.lines.len()
            ),
            _ => emit!(w, "to {skip}_{0} if {a} < {b} | {c} = {c} + 1 | {skip}_{0}:", w.lines.len()),
        }
    }
    emit!(w, "$10 = $10 + 1 | to {label} if $10 {} 99 | write $97 | write $60 | write $110", w.word("< !="));
}
