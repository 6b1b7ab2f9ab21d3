//! Runs a vector loop a group at a time, as machine code does. A dependence that the vectoriser has overlooked then shows
//! here too.

use super::{End, Interpreter, defined};
use crate::ir::vector::Kernel;
use crate::ir::{Operand, Var, VectorLoop};

/// A loop with more iterations than this is taken not to end.
const MOST_ITERATIONS: i64 = 1 << 24;

/// What one iteration has computed.
struct Lane {
    passes: bool,
    /// The place in bytes and the value of each store.
    stores: Vec<Option<(i64, i64)>>,
    reduced: Vec<Option<i64>>,
}

impl Interpreter<'_> {
    pub(super) fn vector_loop(&mut self, vector: &VectorLoop) -> Result<(), End> {
        let kernel = &*vector.kernel;
        let ty = kernel.ty;
        let all = |operands: &[Operand]| {
            operands.iter().map(|&operand| defined(self.operand(operand))).collect::<Result<Vec<i64>, End>>()
        };
        let limit = all(&vector.limits)?.into_iter().fold(i64::MAX, i64::min);
        let arguments = all(&vector.arguments)?;
        let mut totals: Vec<i64> =
            kernel.reductions.iter().map(|reduction| reduction.fold.identity(ty)).collect();
        let mut done = 0;
        while done + ty.lanes() <= limit {
            if done > MOST_ITERATIONS {
                return Err(End::broken("it does not end"));
            }
            let mut group = Vec::new();
            for iteration in done..done + ty.lanes() {
                group.push(self.lane(kernel, &arguments, iteration)?);
            }
            if !group.iter().all(|lane| lane.passes) {
                break;
            }
            for (index, (address, _)) in kernel.stores.iter().enumerate() {
                for lane in &group {
                    let (offset, value) = defined(lane.stores[index])?;
                    self.world.store(address.region, offset, ty, value)?;
                }
            }
            for (index, reduction) in kernel.reductions.iter().enumerate() {
                for lane in &group {
                    let folded =
                        reduction.fold.of::<Var>(totals[index].into(), defined(lane.reduced[index])?.into());
                    totals[index] = defined(self.expr(folded, ty))?;
                }
            }
            done += ty.lanes();
        }
        for (&result, value) in vector.results.iter().zip([done].into_iter().chain(totals)) {
            self.values[result] = Some(value);
        }
        Ok(())
    }

    /// Machine code computes every value in every lane, so here each has to be defined, whether it is used or not.
    fn lane(&mut self, kernel: &Kernel, arguments: &[i64], iteration: i64) -> Result<Lane, End> {
        for (input, first) in kernel.inputs.iter().zip(arguments) {
            self.values[input.var] =
                Some(kernel.ty.wrap(first.wrapping_add(input.step.wrapping_mul(iteration))));
        }
        for &(var, expr) in &kernel.values {
            self.values[var] = Some(defined(self.expr(expr, kernel.ty))?);
        }
        Ok(Lane {
            passes: kernel.conditions.iter().all(|&test| self.test(test) == Some(true)),
            stores: kernel
                .stores
                .iter()
                .map(|&(address, value)| self.offset(address).zip(self.operand(value)))
                .collect(),
            reduced: kernel.reductions.iter().map(|reduction| self.operand(reduction.value)).collect(),
        })
    }
}
