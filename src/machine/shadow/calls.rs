//! The shadow call stack, and the calling convention: a routine must leave the stack and the saved registers
//! as they were.

use super::{Finding, Kind, ROUTINE, Tag, Tracker};
use crate::base::paged::Stack;
use crate::base::text::counted;
use crate::ir::Position;
use crate::machine::Location;

/// When a routine returns, this many words of its frame count as unset again. Resetting more would take too
/// long.
const WORDS_FORGOTTEN: i64 = 32;

/// A call that has not returned. A recursion may have a million of them, so the record is small.
#[derive(Clone, Copy, Default)]
pub struct Call {
    site: u32,
    entry: u32,
    /// Where the stack's top was when the routine started.
    stack_pointer: u32,
    /// How many of [`Calls::saved`] belong to the calls before this one.
    saved_before: u32,
}

impl Call {
    /// The instruction that made the call.
    pub fn site(self) -> Position {
        self.site as Position
    }

    /// The routine's first instruction.
    pub fn entry(self) -> Position {
        self.entry as Position
    }

    pub fn stack_pointer(self) -> i64 {
        self.stack_pointer.into()
    }
}

/// What a saved register held before a routine first wrote it.
#[derive(Clone, Copy, Default)]
struct Saved {
    register: u8,
    value: i64,
    /// The routine's latest instruction to write the register.
    writer: u32,
}

/// An instruction that made the stack deeper, and where the stack's top was before it.
#[derive(Clone, Copy, Default)]
struct Push {
    at: u32,
    old_top: u32,
}

#[derive(Clone, Default)]
pub struct Calls {
    open: Stack<Call>,
    /// A copy of the innermost open call.
    current: Option<Call>,
    saved: Stack<Saved>,
    /// The pushes, made inside routines, whose words are still on the stack.
    pushes: Stack<Push>,
    /// The lowest that the stack's top has been since the latest return.
    lowest: i64,
    /// The latest instruction, other than a return, to make the stack shallower.
    latest_pop: u32,
}

impl Calls {
    #[inline]
    pub fn note_saved(&mut self, register: usize, old: i64, at: u32) {
        let Some(call) = self.current else { return };
        for index in call.saved_before as usize..self.saved.len() {
            let saved = self.saved.get_mut(index);
            if usize::from(saved.register) == register {
                return saved.writer = at;
            }
        }
        self.saved.push(Saved { register: register as u8, value: old, writer: at });
    }
}

impl Tracker {
    pub fn depth(&self) -> usize {
        self.calls.open.len()
    }

    /// An open call. The outermost is number 0.
    pub fn call(&self, number: usize) -> Call {
        self.calls.open.get(number)
    }

    /// The open calls, the innermost first. The repeated calls of a recursion are given once, with their
    /// count.
    pub fn runs_of_calls(&self) -> impl Iterator<Item = (Call, usize)> {
        let mut left = self.depth();
        std::iter::from_fn(move || {
            let call = self.call(left.checked_sub(1)?);
            let is_alike = |other: &Call| (other.site, other.entry) == (call.site, call.entry);
            let count = (0..left).rev().map(|number| self.call(number)).take_while(is_alike).count();
            left -= count;
            Some((call, count))
        })
    }

    /// The innermost call that started with the stack's top at or above `address`.
    pub fn call_holding(&self, address: i64) -> Option<Call> {
        let mut holding = 0;
        let mut beyond = self.depth();
        while holding < beyond {
            let middle = holding.midpoint(beyond);
            if self.call(middle).stack_pointer() >= address {
                holding = middle + 1;
            } else {
                beyond = middle;
            }
        }
        Some(self.call(holding.checked_sub(1)?))
    }

    /// This instruction has called the routine at `entry`. `stack_pointer` is zero if there is no stack.
    #[inline]
    pub fn enter(&mut self, entry: Position, stack_pointer: i64) {
        let calls = &mut self.calls;
        if calls.open.len() == self.conventions.deepest_calls {
            calls.open.truncate(0);
        }
        let saved_before = calls.saved.len() as u32;
        let stack_pointer = stack_pointer as u32;
        let call = Call { site: self.at, entry: entry as u32, stack_pointer, saved_before };
        calls.open.push(call);
        calls.current = Some(call);
    }

    /// This instruction has returned from the latest call.
    #[inline]
    pub fn leave(&mut self) {
        let Some(call) = self.calls.open.pop() else { return };
        self.calls.current = self.calls.open.last();
        self.calls.saved.truncate(call.saved_before as usize);
        // The dead frame becomes unset, so that the next routine does not seem to have set its local
        // variables.
        let top = call.stack_pointer();
        let lowest = std::mem::replace(&mut self.calls.lowest, top);
        if lowest < top {
            self.forget(lowest.max(top - WORDS_FORGOTTEN * self.conventions.stride)..top);
        }
    }

    /// Notes a jump in a language where one instruction jumps, calls and returns. The jump is a call if it
    /// saves the return address.
    #[inline]
    pub fn jump(&mut self, target: Position, saves_return_address: bool, is_computed: bool) {
        if is_computed && self.calls.current.is_some_and(|call| call.site() + 1 == target) {
            self.leave();
        } else if saves_return_address {
            self.enter(target, 0);
        }
    }

    /// This instruction, which is no call or return, has moved the stack's top.
    #[inline]
    pub fn move_stack(&mut self, old: i64, new: i64) {
        let calls = &mut self.calls;
        if new < old && calls.current.is_some() {
            calls.pushes.push(Push { at: self.at, old_top: old as u32 });
            calls.lowest = calls.lowest.min(new);
        } else if new > old {
            calls.latest_pop = self.at;
            while calls.pushes.last().is_some_and(|push| i64::from(push.old_top) <= new) {
                calls.pushes.pop();
            }
        }
    }

    /// This instruction is about to pop the word at `top`.
    #[inline]
    pub fn check_pop(&mut self, top: i64) {
        if let Some(call) = self.calls.current
            && top >= call.stack_pointer()
        {
            self.find(|tracker| {
                let help = "pop only what the routine itself pushed; its caller's words lie beyond the return address, \
                            and are read with an offset";
                let message = format!("{ROUTINE} pops a word that it did not push");
                let finding = Finding::new(tracker.here(), message, help).about(Location::Cell(top));
                finding.because(call.site(), "the word is part of the return address, which this call left on the stack")
            });
        }
    }

    /// This instruction is about to return. `registers` are the machine's.
    #[inline]
    pub fn check_return(&mut self, registers: &[i64]) {
        let (Some(call), Some(pointer)) = (self.calls.current, self.conventions.stack_pointer) else {
            return;
        };
        if registers[pointer] != call.stack_pointer() {
            self.find(|tracker| tracker.unbalanced(pointer, call.stack_pointer() - registers[pointer]));
        }
        for index in call.saved_before as usize..self.calls.saved.len() {
            let saved = self.calls.saved.get(index);
            if registers[usize::from(saved.register)] != saved.value {
                self.find(|tracker| tracker.not_restored(saved));
            }
        }
    }

    /// A return has faulted. `return_address` has the tags of the values that it used.
    pub fn explain_lost_return(&mut self, message: &str, return_address: [Tag; 2]) {
        if let Some(tag) = return_address.into_iter().find(|tag| tag.kind != Kind::ReturnAddress)
            && self.calls.current.is_some()
        {
            let help = "leave the return address, and the words that a call puts on the stack, as they are: \
                        check offsets from the stack pointer";
            self.find(|tracker| {
                Finding::new(tracker.here(), message, help)
                    .because(tag.origin(), "what took the place of the return address was made here")
            });
        }
    }

    /// `excess` is the bytes that are left on the stack, and negative if too many are gone.
    fn unbalanced(&self, pointer: usize, excess: i64) -> Finding {
        let words = counted((excess.abs() / self.conventions.stride) as usize, "word");
        let name = self.conventions.registers[pointer];
        let finding = match self.calls.pushes.last() {
            Some(push) if excess > 0 => {
                let message = format!("{ROUTINE} returns with {words} of its own still on the stack");
                let help = format!(
                    "every `push` needs a `pop` on each path to the return, so that {name} is as it was"
                );
                Finding::new(self.here(), message, help)
                    .because(push.at as Position, "this is the latest push that was not undone")
            }
            _ => {
                let message =
                    format!("{ROUTINE} returns with {name} {words} away from where it was at the call");
                let help = format!("before it returns, add to {name} exactly what the routine took from it");
                Finding::new(self.here(), message, help)
                    .because(self.calls.latest_pop as Position, format!("{name} was last raised here"))
            }
        };
        finding.about(Location::Register(pointer))
    }

    fn not_restored(&self, saved: Saved) -> Finding {
        let number = usize::from(saved.register);
        let name = self.conventions.registers[number];
        let message =
            format!("{ROUTINE} returns with {name} changed, but its caller may rely on that register");
        let help = format!(
            "`push {name}` at the start and `pop {name}` before returning, with pops in the opposite order to pushes"
        );
        Finding::new(self.here(), message, help)
            .because(saved.writer as Position, format!("{name} was last written here"))
            .about(Location::Register(number))
    }
}
