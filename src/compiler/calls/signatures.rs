//! Gives each routine, as parameters, the variables that it reads, and as results those that it computes and
//! that some caller goes on to read.
//!
//! ```text
//!                                   %9 = s0
//! invoke routine0 [] -> []     =>   invoke routine0 [a0] -> [r0]
//!                                   s1 = %9                       (the routine copies s0 to s1)
//! ```
//!
//! This is liveness across functions. A routine's results depend on its callers and its parameters on its
//! callees, so the solver sweeps down the call graph and up again to a fixed point.

use std::collections::BTreeSet;

use super::effects::{self, Content, Effect};
use super::stack_promotion::Slots;
use crate::compiler::analysis::GaveUp;
use crate::compiler::opt;
use crate::ir::call_graph::Component;
use crate::ir::graph::Graph;
use crate::ir::liveness::Liveness;
use crate::ir::{BinaryOp, Block, Expr, Formal, Function, Inst, Invocation, Op, Operand, Terminator, Var};

/// Few programs need more than three sweeps. The solver gives up on a program that needs more than this.
const MOST_SWEEPS: usize = 16;

#[derive(Clone, Default)]
struct Signature {
    parameters: BTreeSet<Var>,
    results: BTreeSet<Var>,
}

/// One invocation. Until [`Solver::finish`], its results in the IR are all the variables that it may leave
/// unknown.
struct Site {
    block: Block,
    index: usize,
    /// The invocation as stack promotion left it, with its stack heights.
    original: Invocation,
}

/// Gives `bodies` their parameters and results, and each invocation its arguments. The main program is the
/// last body.
pub fn add(
    bodies: &mut [Function],
    components: &[Component],
    effects: &[Effect],
    slots: &Slots,
) -> Result<(), GaveUp> {
    let mut sites = Vec::new();
    for (number, body) in bodies.iter_mut().enumerate() {
        let originals = apply_effects(body, effects, slots)?;
        // The main program is last, and has no summary, since it never returns.
        if let Some(effect) = effects.get(number) {
            effects::guard(body, effect, |var| slots.is_popped(var, number));
        }
        // A guard that stays would keep alive what it reads, so this comes before any liveness.
        opt::equalities::run(body);
        sites.push(sites_of(body, originals));
    }
    let mut solver =
        Solver { signatures: vec![Signature::default(); bodies.len()], effects, slots, has_grown: true };
    let downward: Vec<usize> =
        components.iter().flat_map(|component| component.members.iter().copied()).collect();
    for _ in 0..MOST_SWEEPS {
        solver.has_grown = false;
        for &number in downward.iter().chain(downward.iter().rev()) {
            solver.update(number, &mut bodies[number], &sites[number])?;
        }
        if !solver.has_grown {
            for (number, body) in bodies.iter_mut().enumerate() {
                solver.finish(number, body, &sites[number])?;
            }
            return Ok(());
        }
    }
    Err(GaveUp("the parameters and results reach no fixed point"))
}

/// Writes out, around each invocation, the parts of the callee's effect that the caller can compute for
/// itself. Returns the invocations as they were, in order.
fn apply_effects(body: &mut Function, effects: &[Effect], slots: &Slots) -> Result<Vec<Invocation>, GaveUp> {
    let mut originals = Vec::new();
    // For each variable that an effect reads, a temporary for its value before the call. All the invocations
    // share these.
    let mut spares = rustc_hash::FxHashMap::<Var, Var>::default();
    for block in body.blocks.keys() {
        let mut insts = Vec::new();
        for inst in std::mem::take(&mut body.blocks[block].insts) {
            let Inst { op: Op::Invoke(original), position } = inst else {
                insts.push(inst);
                continue;
            };
            let mapping = slots.mapping(&original);
            let mut after = Vec::new();
            let mut unknown: Vec<Var> = mapping.clobbered().collect();
            for &(var, content) in &effects[original.routine] {
                let var = mapping.outside(var)?;
                match content {
                    Content::AtEntry(source, added) => {
                        let source = mapping.outside(source)?;
                        let old =
                            *spares.entry(source).or_insert_with(|| body.temporary(body.vars[source].ty));
                        insts.push(Inst { op: Op::Assign(old, Expr::Copy(source.into())), position });
                        after.push(Op::Assign(var, Expr::Binary(BinaryOp::Add, old.into(), added.into())));
                    }
                    Content::Constant(value) => after.push(Op::Assign(var, Expr::Copy(value.into()))),
                    Content::Unknown => unknown.push(var),
                }
            }
            let invocation = Invocation::new(original.routine, Vec::new(), unknown);
            originals.push(original);
            insts.extend([Op::Invoke(invocation)].into_iter().chain(after).map(|op| Inst { op, position }));
        }
        body.blocks[block].insts = insts;
    }
    Ok(originals)
}

/// Pairs the invocations with their `originals` by their order. Since `apply_effects`, only checks have come and gone.
fn sites_of(body: &Function, originals: Vec<Invocation>) -> Vec<Site> {
    let mut sites = Vec::new();
    let mut originals = originals.into_iter();
    for (block, data) in &body.blocks {
        for (index, inst) in data.insts.iter().enumerate() {
            if let Op::Invoke(_) = inst.op {
                sites.extend(originals.next().map(|original| Site { block, index, original }));
            }
        }
    }
    sites
}

struct Solver<'a> {
    signatures: Vec<Signature>,
    effects: &'a [Effect],
    slots: &'a Slots,
    has_grown: bool,
}

impl Solver<'_> {
    /// Writes the current signatures into one function. Then adds the variables that are live at its entry to
    /// its parameters, and those that are live after each call to that callee's results.
    fn update(&mut self, number: usize, body: &mut Function, sites: &[Site]) -> Result<(), GaveUp> {
        for site in sites {
            let arguments = self.outside(site, &self.signatures[site.original.routine].parameters)?;
            invocation(body, site).arguments = arguments.into_iter().map(Operand::Var).collect();
        }
        for data in body.blocks.values_mut() {
            if let Terminator::Return(results) = &mut data.terminator {
                *results = self.signatures[number].results.iter().copied().map(Operand::Var).collect();
            }
        }
        let liveness = Liveness::of(body, &Graph::of(body));
        for var in liveness.at_entry(body.entry).iter() {
            self.has_grown |= self.signatures[number].parameters.insert(var);
        }
        for in_block in sites.chunk_by(|first, second| first.block == second.block) {
            let block = in_block[0].block;
            let mut live = liveness.before_terminator(body, block);
            let mut insts = &body.blocks[block].insts[..];
            for site in in_block.iter().rev() {
                let (earlier, later) = insts.split_at(site.index + 1);
                insts = earlier;
                for inst in later.iter().rev() {
                    live.step_back(&inst.op);
                }
                let mapping = self.slots.mapping(&site.original);
                let routine = site.original.routine;
                if mapping.clobbered().any(|var| live.contains(var)) {
                    return Err(GaveUp("a word is read after a call has popped it"));
                }
                for &(var, content) in &self.effects[routine] {
                    if content == Content::Unknown && live.contains(mapping.outside(var)?) {
                        self.has_grown |= self.signatures[routine].results.insert(var);
                    }
                }
            }
        }
        Ok(())
    }

    fn finish(&self, number: usize, body: &mut Function, sites: &[Site]) -> Result<(), GaveUp> {
        for site in sites {
            invocation(body, site).results =
                self.outside(site, &self.signatures[site.original.routine].results)?;
        }
        // The main program is last, and has its parameter already.
        if number < self.effects.len() {
            let Signature { parameters, results } = &self.signatures[number];
            body.parameters = parameters.iter().map(|&var| Formal::any(var, body.vars[var].ty)).collect();
            body.results = results.iter().map(|&var| body.vars[var].ty).collect();
        }
        Ok(())
    }

    /// The caller's names, at `site`, for the callee's `vars`.
    fn outside(&self, site: &Site, vars: &BTreeSet<Var>) -> Result<Vec<Var>, GaveUp> {
        let mapping = self.slots.mapping(&site.original);
        vars.iter().map(|&var| mapping.outside(var)).collect()
    }
}

fn invocation<'a>(body: &'a mut Function, site: &Site) -> &'a mut Invocation {
    match &mut body.blocks[site.block].insts[site.index].op {
        Op::Invoke(invocation) => invocation,
        _ => unreachable!("a site is an invocation"),
    }
}
