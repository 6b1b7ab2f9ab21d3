//! Finds the array in memory, for drawing it.
//!
//! Assembly has no arrays, so one is taken to be a stretch of cells that hold numbers and belong together: a block on
//! the heap or the stack, the data under one label, or cells that were written side by side.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Debugger;
use crate::machine::shadow::Kind;
use crate::machine::{Location, Value};

/// This many cells that nothing has written may lie within an array, as they do in a sieve.
const LONGEST_GAP: i64 = 3;
/// A block of up to this many cells is an array from end to end. Of a longer one, a program may use only a part.
const LONGEST_WHOLE_BLOCK: i64 = 20;
/// Fewer cells than this are just variables.
const SHORTEST_ARRAY: i64 = 3;

impl Debugger<'_> {
    /// The addresses of the array that `asked` is in, or else of the one with the most values other than zero. The
    /// stack counts only if nothing else does.
    pub fn array(&self, asked: Option<i64>) -> Option<Range<i64>> {
        let (mut arrays, stride) = (self.arrays().into_iter(), self.conventions().stride);
        if let Some(address) = asked {
            return arrays.find(|array| array.contains(&address));
        }
        let machine = &self.history.now.run.machine;
        // Of equals, `max_by_key` takes the last.
        arrays.rev().max_by_key(|array| {
            let addresses = array.clone().step_by(stride as usize);
            let values = addresses.filter(|&address| machine.cell(address) != Some(Value::default())).count();
            let length = (array.end - array.start) / stride;
            (length >= SHORTEST_ARRAY && !self.is_on_the_stack(array), values, length)
        })
    }

    /// In the order of their addresses.
    fn arrays(&self) -> Vec<Range<i64>> {
        let (now, stride) = (&self.history.now, self.conventions().stride);
        let declared = self.declared_data().iter().map(|data| &data.addresses);
        // Room that is made for one word at a time is no block: that is how some programs push.
        let reserved = now.reserved_stack().filter(|own| own.end - own.start >= SHORTEST_ARRAY * stride);
        let live = in_order(now.tracker().live_blocks().chain(reserved));
        let freed = in_order(now.tracker().freed_blocks());
        // A program may go on past the last of its data, so only the labels bound that.
        let mut bounds: BTreeSet<i64> = declared.clone().map(|own| own.start).collect();
        bounds.extend(live.iter().flat_map(|block| [block.start, block.end]));

        let mut cells: Vec<i64> = now.stored_cells().collect();
        let short_blocks =
            live.iter().filter(|block| block.end - block.start <= LONGEST_WHOLE_BLOCK * stride);
        for whole in declared.chain(short_blocks) {
            // A block may end with a part of a word.
            cells.extend((whole.start..=whole.end - stride).step_by(stride as usize));
        }
        cells.sort();

        let (mut arrays, mut open) = (Vec::new(), None::<Range<i64>>);
        for address in cells {
            let is_in_a_block = holds(&live, address);
            if !self.holds_a_number(address) || (!is_in_a_block && holds(&freed, address)) {
                arrays.extend(open.take());
                continue;
            }
            let goes_on = |array: &Range<i64>| {
                let gap = address - array.end;
                gap % stride == 0
                    && (is_in_a_block || gap <= LONGEST_GAP * stride)
                    && bounds.range(array.end..=address).next().is_none()
            };
            match &mut open {
                Some(array) if address < array.end => {}
                Some(array) if goes_on(array) => array.end = address + stride,
                _ => arrays.extend(open.replace(address..address + stride)),
            }
        }
        arrays.extend(open);
        arrays
    }

    /// Text is no number to draw, nor is what a call has left on the stack, nor what has been popped from it.
    fn holds_a_number(&self, address: i64) -> bool {
        let now = &self.history.now;
        let (tracker, stride) = (now.tracker(), self.conventions().stride);
        // A call leaves two words, of which only the lower is tagged as a return address.
        let is_left_by_a_call = now.stack_top().is_some()
            && tracker
                .call_holding(address - stride)
                .is_some_and(|call| call.stack_pointer() == address - stride);
        !matches!(tracker.kind_at(Location::Cell(address)), Kind::Character | Kind::ReturnAddress)
            && !is_left_by_a_call
            && !now.is_popped(address)
            && now.run.machine.cell(address).is_some()
    }

    fn is_on_the_stack(&self, array: &Range<i64>) -> bool {
        let now = &self.history.now;
        match now.stack_top() {
            Some(top) => array.start >= top,
            // With no register for it, a program starts its stack at the end of memory.
            None => {
                self.conventions().position_is_address
                    && now.run.machine.cell(array.end + LONGEST_GAP).is_none()
            }
        }
    }
}

fn in_order(blocks: impl Iterator<Item = Range<i64>>) -> Vec<Range<i64>> {
    let mut blocks: Vec<Range<i64>> = blocks.collect();
    blocks.sort_unstable_by_key(|block| block.start);
    blocks
}

/// Whether the last of `blocks` to start at or before `address` reaches that far. They are in order.
fn holds(blocks: &[Range<i64>], address: i64) -> bool {
    blocks[..blocks.partition_point(|block| block.start <= address)]
        .last()
        .is_some_and(|block| address < block.end)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::machine::Location;
    use crate::tools::debugger::{Command, Debugger, Setup};
    use crate::tools::run::testing::loaded;

    /// The values of the array at the end of the run.
    fn array(name: &str, text: &str, asked: Option<i64>) -> String {
        let loaded = loaded(name, text);
        let mut debugger = Debugger::new(&loaded, Setup::default(), &|| Duration::ZERO);
        debugger.obey(Command::Continue);
        debugger.tick(Duration::ZERO, Duration::from_secs(1));
        let addresses =
            debugger.array(asked).unwrap_or_default().step_by(debugger.conventions().stride as usize);
        addresses.map(|address| debugger.show(Location::Cell(address)).text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn zeros_at_either_end_are_part_of_an_array() {
        assert_eq!(array("a.gfs", "mem 0 0 0 0 0 4 2 0 0 0 0 0", None), "0 0 0 0 0 4 2 0 0 0 0 0");
        assert_eq!(array("a.ez", "alloc $t0 16\nstore 4 4($t0)", None), "0 4 0 0");
    }

    #[test]
    fn a_block_is_apart_from_its_neighbours_and_from_the_stack() {
        let pushes = "push 9\n".repeat(6);
        let text =
            format!("alloc $t1 8\nstore 7 4($t1)\nalloc $t0 12\nstore 1 0($t0)\nstore 3 8($t0)\n{pushes}");
        assert_eq!(array("a.ez", &text, None), "1 0 3");
    }

    #[test]
    fn a_block_need_not_start_at_a_multiple_of_the_word() {
        assert_eq!(array("a.ez", "alloc $t0 10\nalloc $t1 14\nstore 3 0($t1)", None), "3 0 0");
        let text = "alloc $t0 101\nalloc $t1 400\nstore 3 0($t1)\nstore 4 4($t1)\nstore 5 8($t1)";
        assert_eq!(array("a.ez", text, None), "3 4 5");
    }

    #[test]
    fn of_a_long_block_only_the_part_in_use_is_the_array() {
        assert_eq!(array("a.ez", "alloc $t0 800\nstore 1 0($t0)\nstore 2 24($t0)", None), "1 0 0 0 0 0 2");
    }

    #[test]
    fn an_array_on_the_stack_has_no_popped_word_and_no_return_address() {
        let text = "push 1\npush 2\npush 3\ncall f\nexit\nf:\npush 8\npush 9\npop $t0\npop $t0\nreturn";
        assert_eq!(array("a.ez", text, None), "3 2 1");
    }

    #[test]
    fn room_that_is_made_on_the_stack_is_apart_from_what_is_pushed_and_from_an_open_call() {
        let fill = "store 4 0($sp)\nstore 5 4($sp)\nstore 6 8($sp)";
        assert_eq!(array("a.ez", &format!("push 9\nsub $sp $sp 12\n{fill}\npush 8"), None), "4 5 6");
        assert_eq!(array("a.ez", "push 1\npush 2\npush 3\ncall f\nf:\nexit", None), "3 2 1");
    }

    #[test]
    fn data_goes_on_past_the_end_of_the_program_and_outweighs_unused_room() {
        let fill = "add r1 r0 7\nadd r2 r0 last\nstore r1 r2 0\nstore r1 r2 1\nstore r1 r2 2\nstop";
        let text = format!("{fill}\nroom:\n{}last:\n0", "0\n".repeat(16));
        assert_eq!(array("a.asm", &text, None), "7 7 7");
    }

    #[test]
    fn data_is_cut_at_its_labels_and_has_no_instruction_or_text() {
        let text = "load r1 r0 count\nstop\ncount:\n4\ntable:\n0\n5\n3\n0\nspare:\n9\n\"A long message\"";
        assert_eq!(array("a.asm", text, None), "0 5 3 0");
        assert_eq!(array("a.asm", text, Some(2)), "4");
        assert_eq!(array("a.asm", text, Some(0)), "");
    }
}
