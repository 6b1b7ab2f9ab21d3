//! What has to be true of a loop's accesses for its iterations to run in groups.
//!
//! A group does all its loads before any of its stores. That is wrong if an iteration loads a cell that an earlier one in
//! the group stores to: a *dependence*. A group also reaches cells that the loop might not, in branches that are not taken
//! and in iterations after an exit, and those cells have to exist.

use super::body::{Access, Body};
use crate::compiler::analysis::GaveUp;
use crate::compiler::analysis::affine::Terms;
use crate::compiler::analysis::loops::InductionTest;
use crate::compiler::loop_tools::preheader::Preheader;
use crate::ir::{Address, BinaryOp, Comparison, Expr, Operand, Regions, Type};

/// A load that overlaps part of a recent store has to wait for it. So a cell may not be loaded until this many groups after
/// it was stored, although one would be enough for the right result.
const GROUPS_TO_SETTLE: i64 = 4;

/// Gives up unless every access moves by one cell in the same direction, or is a load that does not move.
pub fn check_steps(body: &Body<'_>, regions: &Regions) -> Result<(), GaveUp> {
    let mut direction = None;
    for access in &body.accesses {
        let bytes = access.step.saturating_mul(regions[access.address.region].stride);
        if bytes == 0 && access.is_stored {
            return Err(GaveUp("every iteration stores to the same cell"));
        }
        if bytes != 0 && bytes.unsigned_abs() != body.ty.bytes() as u64 {
            return Err(GaveUp("an index does not move by exactly one cell"));
        }
        if bytes != 0 && *direction.get_or_insert(bytes) != bytes {
            return Err(GaveUp("its indices move in opposite directions"));
        }
    }
    Ok(())
}

/// Limits on the iterations that keep every access inside its region.
pub fn bounds(body: &Body<'_>, regions: &Regions, preheader: &mut Preheader<'_>) -> Vec<Operand> {
    let ty = body.ty;
    let mut limits = Vec::new();
    // An access that the loop itself would make in each of these iterations is inside its region already.
    for access in body.accesses.iter().filter(|access| !access.is_unconditional || !body.tested.is_empty()) {
        let Address { region, index, offset, .. } = access.address;
        let last = regions[region].last_index(ty);
        // A 32-bit index is unsigned.
        let lowest = if ty == Type::I32 { (-offset).max(0) } else { -offset };
        for (comparison, limit) in [(Comparison::Ge, lowest), (Comparison::Le, last - offset)] {
            let limit = Operand::Const(limit.clamp(ty.min(), ty.max()));
            let test = InductionTest { comparison, value: index, limit, step: access.step, ty };
            // The limit at one end of the region also keeps the index from wrapping round to the other.
            let moves_toward_it = (comparison == Comparison::Le) == (access.step > 0);
            limits.extend(preheader.iterations_passing(if moves_toward_it {
                test
            } else {
                InductionTest { step: 0, ..test }
            }));
        }
    }
    limits
}

/// The accesses with the same terms, as seen from one store. Distances are in units of the index, in the direction in which
/// the store moves.
struct Neighbours<'b> {
    terms: Terms,
    /// The access that the others are measured from.
    first: &'b Access,
    /// There is a dependence only if `first` is strictly between these distances ahead of the store.
    behind: i64,
    ahead: i64,
}

/// Adds tests that no group has a dependence, and returns any limits on the iterations that this needs.
pub fn independence(body: &Body<'_>, preheader: &mut Preheader<'_>) -> Result<Vec<Operand>, GaveUp> {
    let mut limits = Vec::new();
    for (number, store) in body.accesses.iter().enumerate().filter(|(_, access)| access.is_stored) {
        let cell = store.step.abs();
        let group = body.ty.lanes() * cell;
        let mut all: Vec<Neighbours<'_>> = Vec::new();
        for (other_number, other) in body.accesses.iter().enumerate() {
            if other_number == number || other.address.region != store.address.region {
                continue;
            }
            let (behind, ahead) = match other {
                Access { step: 0, .. } => (-cell, 0),
                Access { is_stored: true, .. } => (-group, group),
                Access { is_loaded_after_a_store: true, .. } => (-GROUPS_TO_SETTLE * group, cell),
                _ => (-GROUPS_TO_SETTLE * group, 0),
            };
            if let Some(distance) = other.index.distance_from(store.index) {
                if (behind + 1..ahead).contains(&(distance * store.step.signum())) {
                    return Err(GaveUp("an iteration uses a cell that a recent one has stored to"));
                }
            } else if let Some(known) = all.iter_mut().find(|known| known.terms == other.index.terms) {
                let beyond_first =
                    other.index.distance_from(known.first.index).unwrap_or(0) * store.step.signum();
                known.behind = known.behind.min(behind - beyond_first);
                known.ahead = known.ahead.max(ahead - beyond_first);
            } else {
                all.push(Neighbours { terms: other.index.terms, first: other, behind, ahead });
            }
        }
        for Neighbours { first, behind, ahead, .. } in all {
            let ty = body.ty;
            let [from, to] = [store, first].map(|access| {
                let index = preheader.first(access.address.index);
                preheader.compute(BinaryOp::Add, index, ty.wrap(access.address.offset))
            });
            let distance = preheader.ahead(from, to, store.step);
            if ty.wrap(ahead - behind) != ahead - behind {
                return Err(GaveUp("its cells are too far apart"));
            }
            if first.step == 0 {
                // These cells are loaded once, before the loop. So it has to stop before the store gets to them.
                let room = preheader.compute(BinaryOp::Sub, distance, ahead);
                let iterations = preheader.compute(BinaryOp::SignedShiftRight, room, i64::from(cell.ilog2()));
                limits.push(preheader.assign(Expr::Select(
                    Comparison::Le.of(distance, behind),
                    ty.max().into(),
                    iterations,
                )));
            } else {
                let into_window = preheader.compute(BinaryOp::Sub, distance, behind + 1);
                preheader.tests.push(Comparison::AboveOrEq.of(into_window, ahead - behind - 1));
            }
        }
    }
    Ok(limits)
}
