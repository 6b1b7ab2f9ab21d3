//! Optimisations on the IR: those that Cranelift lacks, and that checked code on small machines needs most.
//!
//! No pass changes what a program writes or how it faults. A function's size is bounded (see `partition`),
//! and each pass is close to linear in it or has a budget.

mod bulk;
mod carry;
mod cells;
mod conditions;
mod dead;
mod flow;
mod guards;
mod layout;
mod narrow;
mod range;
mod select;
mod simplify;
mod steps;
mod strength;
mod thread;
mod tree;
mod unroll;

use std::ops::RangeInclusive;

use crate::ir::{Block, Function, Module, Regions, Terminator};
use crate::parallel;
use range::{Analysis, Contents, Event};

pub fn optimise(module: &mut Module, threads: usize) {
    let Module { functions, regions, .. } = module;
    // A function that has only the program's start as its entry runs first, and only once.
    let runs_first = matches!(functions[0].blocks[functions[0].entry].terminator, Terminator::Jump(_));
    let optimise_one = |(number, function): (usize, &mut Function)| {
        passes(
            function,
            regions,
            if number == 0 && runs_first { Contents::zeroed() } else { Contents::unknown() },
        );
    };
    let fast = functions.partition_point(|function| function.hot);
    parallel::map(functions[..fast].iter_mut().enumerate().collect(), threads, optimise_one);
}

fn passes(function: &mut Function, regions: &Regions, mut contents: Contents) {
    let contents = &mut contents;
    flow::clean(function);
    tidy(function, regions);
    conditions::split(function);
    tidy(function, regions);
    cells::promote(function, regions, contents);
    tidy(function, regions);
    narrow::by_ranges(function, regions, contents);
    tidy(function, regions);
    strength::reduce(function, regions, contents);
    tidy(function, regions);
    select::replace_short_branches(function);
    flow::clean(function);
    thread::copy_tests_into_jumps(function);
    tidy(function, regions);

    bulk::loops_to_calls(function, regions);
    carry::cells_between_rounds(function, regions);
    tidy(function, regions);
    unroll::small_loops(function);
    narrow::by_ranges(function, regions, contents);
    tidy(function, regions);
    simplify::share_quotients(function, regions);
    guards::move_to_cold_paths(function);
    layout::arrange(function);
}

fn tidy(function: &mut Function, regions: &Regions) {
    simplify::number_values(function, regions);
    dead::remove(function);
    flow::clean(function);
}

/// The values that each reachable switch may be given.
pub fn switch_ranges(function: &Function, regions: &Regions) -> Vec<(Block, RangeInclusive<i64>)> {
    let mut found = Vec::new();
    Analysis::of(function, regions, &Contents::unknown()).replay(|state, event| {
        if let Event::End(block) = event
            && let Terminator::Switch(value, ..) = function.blocks[block].terminator
        {
            let range = state.range(value);
            found.push((block, range.low..=range.high));
        }
    });
    found
}

#[cfg(test)]
mod testing {
    use super::*;
    use crate::ir::{print::Printer, verify};
    use crate::partition::{Registers, partition};
    use crate::run::testing::loaded;

    /// The IR of a program before and after `pass`. `prepare` stands for the passes before it.
    pub fn before_and_after(
        name: &str,
        source: &str,
        prepare: impl Fn(&mut Function, &Regions),
        pass: impl Fn(&mut Function, &Regions),
    ) -> String {
        let Module { mut functions, regions, .. } =
            partition(loaded(name, source).program.lower(None), Registers::Variables);
        let mut stage = |change: &dyn Fn(&mut Function, &Regions)| {
            change(&mut functions[0], &regions);
            assert_eq!(verify::function(&functions[0], &regions), Ok(()));
            Printer { function: &functions[0], regions: &regions, describe: &|_| String::new() }.to_string()
        };
        format!("{source}\n\n-- before\n{}\n-- after\n{}", stage(&prepare), stage(&pass))
    }

    pub fn tidied(function: &mut Function, regions: &Regions) {
        flow::clean(function);
        tidy(function, regions);
    }

    pub fn promoted(function: &mut Function, regions: &Regions) {
        tidied(function, regions);
        cells::promote(function, regions, &mut Contents::zeroed());
        narrowed(function, regions);
    }

    pub fn narrowed(function: &mut Function, regions: &Regions) {
        tidied(function, regions);
        narrow::by_ranges(function, regions, &mut Contents::zeroed());
        tidy(function, regions);
    }
}
