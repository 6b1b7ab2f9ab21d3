//! Finds the first stage of compilation after which a program no longer does what it should.

use crate::compiler::{self, BuildOptions, Watcher};
use crate::ir::interpret::{self, End, Outcome};
use crate::lang::Loaded;
use crate::tools::run::{Run, Streams};

/// No instruction becomes nearly this many blocks, so a run that takes more has lost its way out.
const MOST_BLOCKS_A_STEP: u64 = 1000;

/// Names the stage and says what goes wrong. `None` if the IR is right to the end, which leaves the back end.
///
/// The program has to end, by itself or at the step limit.
pub fn first_wrong_stage(loaded: &Loaded, options: &BuildOptions, input: &[u8]) -> Option<String> {
    let (mut run, mut streams) = (Run::new(loaded, options.step_limit), Streams::new(input, Vec::new()));
    streams.finish(&mut run, Run::advance).ok()?;
    let expected = Outcome { output: streams.output, end: End::of(run.stop?, run.machine.position()) };
    let most_blocks = MOST_BLOCKS_A_STEP * (run.steps.taken + 1);
    let mut first = None;
    let built = compiler::module(
        loaded,
        options,
        Watcher(Some(&mut |stage, view| {
            if first.is_none() {
                let actual = interpret::run(view, input, most_blocks);
                if actual.end == End::Replay && expected.output.starts_with(&actual.output) {
                    // The replay's own stages come later, and are run from the start.
                } else if actual.end != expected.end {
                    first = Some(format!(
                        "after `{stage}`, the IR ends with {:?} and not {:?}",
                        actual.end, expected.end
                    ));
                } else if actual.output != expected.output {
                    first = Some(format!("after `{stage}`, the IR writes something else"));
                }
            }
        })),
    );
    first.or_else(|| built.err().map(|bug| bug.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::opt::{self, Pass};
    use crate::ir::{Comparison, Function, Op, Terminator};
    use crate::tools::run::testing::loaded;

    /// What is said of a loop when `planted` comes in the middle of the passes.
    fn blame(planted: Option<Pass>) -> Option<String> {
        let loaded = loaded("a.gfs", "mem 5 6 7\nload r1 r0\nlog r1\nadd r0 1\njne -3 r0 3");
        let (before, after) = opt::PIPELINE.split_at(opt::PIPELINE.len() / 2);
        let passes = [before, planted.as_slice(), after].concat().leak();
        first_wrong_stage(&loaded, &BuildOptions { passes, ..crate::os::build::default_options() }, b"")
    }

    fn go_one_iteration_too_far(function: &mut Function) {
        for data in function.blocks.values_mut() {
            if let Terminator::Branch(test, ..) = &mut data.terminator {
                test.comparison = match test.comparison {
                    Comparison::Lt => Comparison::Le,
                    Comparison::Ge => Comparison::Gt,
                    other => other,
                };
            }
        }
    }

    #[test]
    fn a_wrong_pass_is_named() {
        assert_eq!(blame(None), None);
        let blamed = blame(Some(opt::pass("planted", |function, _| go_one_iteration_too_far(function))));
        assert!(blamed.as_ref().is_some_and(|text| text.starts_with("after `planted`")), "{blamed:?}");
    }

    #[test]
    fn so_is_one_that_breaks_a_rule() {
        let forget_to_start = |function: &mut Function, _: &mut opt::Context<'_>| {
            function.blocks[function.entry].insts.retain(|inst| !matches!(inst.op, Op::Assign(..)))
        };
        let blamed = blame(Some(opt::pass("planted", forget_to_start))).unwrap();
        assert!(
            blamed.contains("after `planted`") && blamed.contains("may be read before it is assigned"),
            "{blamed}"
        );
    }
}
