//! What a build costs, counted and not timed.

use std::path::Path;

use crate::api::{Error, Options};
use crate::compile::{self, BuildOptions};
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{Function, Module, work};
use crate::lang::Style;

#[derive(Debug)]
pub struct Effort {
    /// The instructions of the program's IR, as it is first lowered.
    pub size: usize,
    /// What the analyses have [counted](work).
    pub work: usize,
    /// What is left for Cranelift: the instructions of the finished IR, and the values that it passes along its edges.
    pub for_cranelift: usize,
}

pub fn effort(path: &Path, source: &[u8], options: &Options) -> Result<Effort, Error> {
    let loaded = options.load(path, source)?;
    // Work is counted for each thread.
    let build = BuildOptions { threads: 1, ..options.build() };
    let (module, work) = work::measure(|| compile::module(&loaded, &build));
    Ok(Effort {
        size: loaded.program.lower(build.step_limit, Style::Hopeful).function.size(),
        work,
        for_cranelift: weight(&module.map_err(Error::new)?),
    })
}

fn weight(module: &Module) -> usize {
    let of_function = |function: &Function| {
        let graph = Graph::of(function);
        function.size() + Liveness::of(function, &graph).moves(&graph)
    };
    let own: usize = module.functions.iter().chain(&module.routines).map(of_function).sum();
    own + module.replay.as_deref().map_or(0, weight)
}
