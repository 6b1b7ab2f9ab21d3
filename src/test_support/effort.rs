//! What a build costs, counted and not timed.

use std::path::Path;

use crate::api::{Error, Options};
use crate::compiler::{self, BuildOptions, Watcher};
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{Function, Module, work};
use crate::lang::Style;

#[derive(Debug)]
pub struct Effort {
    /// The instructions of the program's IR, as it is first lowered.
    pub size: usize,
    /// The work that the analyses have counted against their budgets.
    pub work: usize,
    /// What is left for Cranelift: the instructions of the finished IR, and the values that it passes along its edges.
    pub for_cranelift: usize,
}

pub fn effort(path: &Path, source: &[u8], options: &Options) -> Result<Effort, Error> {
    let loaded = options.load(path, source)?;
    // Work is counted for each thread.
    let build = BuildOptions { threads: 1, ..options.build() };
    let (module, work) = work::measure(|| compiler::module(&loaded, &build, Watcher(None)));
    Ok(Effort {
        size: loaded.program.lower(build.step_limit, Style::Speculative).function.size(),
        work,
        for_cranelift: weight(&module.map_err(Error::new)?),
    })
}

fn weight(module: &Module) -> usize {
    let of_function = |function: &Function| {
        let graph = Graph::of(function);
        function.size() + Liveness::of(function, &graph).moves(&graph)
    };
    let own: usize = module.bodies().map(of_function).sum();
    own + module.replay.as_deref().map_or(0, weight)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::os::build::default_options;
    use crate::test_support::blame;
    use crate::tools::run::testing::loaded;

    const PROGRAMS: [(&str, &str); 6] = [
        ("sort.gfs", include_str!("../../examples/gfs/sort.gfs")),
        ("factorial.gfs", include_str!("../../examples/gfs/factorial.gfs")),
        ("frames.ez", include_str!("../../tests/cases/ezasm/stack_frames.ez")),
        ("largest.asm", include_str!("../../examples/minimips/largest.asm")),
        ("reverse.asm", include_str!("../../examples/fake/reverse.asm")),
        ("power.casm", include_str!("../../examples/tinycpu/power.casm")),
    ];

    #[test]
    fn an_analysis_is_sound_wherever_its_budget_runs_out() {
        for (name, text) in PROGRAMS {
            for budget in [0, 3, 10, 30, 100, 300, 1000] {
                work::LARGEST_BUDGET.set(budget);
                let wrong = blame::first_wrong_stage(&loaded(name, text), &default_options(), b"3 1 4 1 0");
                assert_eq!(wrong, None, "{name}, with a budget of {budget}");
            }
        }
    }

    #[test]
    fn a_check_stays_if_there_is_no_budget_to_prove_it() {
        let loaded = loaded("a.gfs", "log r0\nadd r0 1\njne -2 r0 100");
        let may_overflow =
            || compiler::module(&loaded, &default_options(), Watcher(None)).unwrap().may_replay();
        assert!(!may_overflow());
        work::LARGEST_BUDGET.set(0);
        assert!(may_overflow());
    }
}
