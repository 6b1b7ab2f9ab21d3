//! Lowers GFSsembly to code that is exact for integers of any size.
//!
//! It is the 64-bit code behind *guards*, which test that no operand is a marker and that the result will be none.
//! Where one fails, the runtime does that one instruction, and the compiled code goes on. `gfsc_runtime::gfs::wide`
//! explains the markers.
//!
//! ```text
//! add r0 1   =>       branch r0 > -9223372036854775808, next, aside
//!                 next:  branch r0 <= 9223372036854775805, usual, aside
//!                 usual: r0 = add r0, 1
//!                 aside: r0 = wide_step(7, r0, 1)
//! ```
//!
//! Each guard compares a variable with a constant, so range analysis removes those on counters and indices.

use std::ops::RangeInclusive;

use gfsc_runtime::gfs::Opcode;
use gfsc_runtime::gfs::wide::PLAIN;

use super::Instruction;
use super::lower::Lowering;
use crate::ir::Comparison::{Eq, Ge, Le};
use crate::ir::{Builder, Operand, Position, Test, service};

/// Stands for an operand that an instruction does not read.
const UNREAD: Operand = Operand::Const(i64::MAX);

pub fn instruction(machine: &Lowering<'_>, b: &mut Builder, position: Position, instruction: &Instruction) {
    let mut words = machine.words(instruction);
    let usual = |b: &mut Builder, words: &[Operand]| machine.instruction(b, position, instruction, words);
    let register = || words[0].var().expect("a result goes to a register");
    let step = |b: &mut Builder, first, second| b.call(service::wide_step(b.here(), first, second));
    let step_for_result = |b: &mut Builder, first| {
        let result = b.call_for_value(service::wide_step(b.here(), first, words[1]));
        b.copy(register(), result);
    };
    match instruction.opcode {
        opcode @ (Opcode::Add | Opcode::Sub | Opcode::Mul | Opcode::Div | Opcode::Mod) => {
            let [left, right] = safe_operands(opcode, words[1].constant());
            let guards = [within(words[0], left), within(words[1], right)].concat();
            b.either(&guards, |b| usual(b, &words), |b| step_for_result(b, words[0]));
        }
        Opcode::Set => {
            b.either(&within(words[1], PLAIN), |b| usual(b, &words), |b| step_for_result(b, UNREAD))
        }
        Opcode::Load => {
            machine.check_index(b, words[1]);
            let loaded = b.load(machine.memory, words[1]);
            b.either(&within(loaded, PLAIN), |b| b.copy(register(), loaded), |b| step_for_result(b, UNREAD));
        }
        Opcode::Store => {
            usual(b, &words);
            b.either(&within(words[0], PLAIN), |_| {}, |b| step(b, words[0], words[1]));
        }
        Opcode::Mem => {
            let mut guards = Vec::new();
            for test in words.iter().flat_map(|&word| within(word, PLAIN)) {
                if test.outcome() != Some(true) && !guards.contains(&test) {
                    guards.push(test);
                }
            }
            b.either(&guards, |_| {}, |b| step(b, UNREAD, UNREAD));
            usual(b, &words);
        }
        Opcode::Log => {
            b.either(&within(words[0], PLAIN), |b| usual(b, &words), |b| step(b, words[0], UNREAD))
        }
        Opcode::Eq | Opcode::Lt | Opcode::Gt => {
            let result = register();
            let [left, right] = break_tie(b, [words[0], words[1]]);
            b.copy(result, left);
            usual(b, &[result.into(), right]);
        }
        Opcode::Jeq | Opcode::Jne => {
            [words[1], words[2]] = break_tie(b, [words[1], words[2]]);
            usual(b, &words);
        }
        // A marker is not zero, and is too far out for an offset or a character.
        Opcode::And | Opcode::Or | Opcode::Not | Opcode::Jmp | Opcode::Halt | Opcode::Print => {
            usual(b, &words)
        }
    }
}

fn within(word: Operand, values: RangeInclusive<i64>) -> [Test; 2] {
    [Ge.of(word, *values.start()), Le.of(word, *values.end())]
}

/// Values of the two operands with which the result is no marker. `constant` is the second, if that is one.
fn safe_operands(opcode: Opcode, constant: Option<i64>) -> [RangeInclusive<i64>; 2] {
    let (least, most) = PLAIN.into_inner();
    let up_to = |size: i64| -size..=size;
    match (opcode, constant.filter(|constant| PLAIN.contains(constant))) {
        (Opcode::Add | Opcode::Sub, Some(constant)) => {
            let added = if opcode == Opcode::Add { constant } else { -constant };
            [least - added.min(0)..=most - added.max(0), PLAIN]
        }
        (Opcode::Add | Opcode::Sub, None) => [up_to(most / 2), up_to(most / 2)],
        (Opcode::Mul, Some(constant)) => [up_to(most / constant.abs().max(1)), PLAIN],
        (Opcode::Mul, None) => [up_to(most.isqrt()), up_to(most.isqrt())],
        _ => [up_to(most), PLAIN],
    }
}

/// Two words that compare as the values of `words` do.
fn break_tie(b: &mut Builder, words: [Operand; 2]) -> [Operand; 2] {
    if words.iter().any(|word| word.constant().is_some_and(|constant| PLAIN.contains(&constant))) {
        return words;
    }
    let [left, right] = [b.temporary(), b.temporary()];
    b.copy(left, words[0]);
    b.copy(right, words[1]);
    let compare_values = |b: &mut Builder| {
        b.when(Eq.of(left, right), |b| {
            let order = b.call_for_value(service::wide_compare(b.here()));
            b.copy(left, order);
            b.copy(right, 0);
        })
    };
    b.either(&within(words[1], PLAIN), |_| {}, compare_values);
    [left.into(), right.into()]
}
