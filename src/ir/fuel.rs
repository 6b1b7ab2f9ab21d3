//! Fuel: how steps are counted against `--max-steps`. Each source instruction uses one unit, and the run
//! stops when none is left.
//!
//! Lowering gives each source instruction a *charge*, which is a call of `take_steps`. Most passes ignore
//! charges, so a program is optimised as it would be with no limit. The pass `lower_fuel` turns them into
//! arithmetic near the end.

use super::{Address, Argument, Call, Op, Operand, Region, Service, Type, service};

/// A call of `take_steps`, which charges for the `count` instructions from the position `first` on, `times`
/// over.
#[derive(Clone, Copy, PartialEq)]
pub struct Charge {
    pub fuel: Fuel,
    pub first: i64,
    pub count: i64,
    /// A constant, or a 64-bit variable that is 0 or 1.
    pub times: Operand,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Fuel {
    /// A region of one word, which holds the number of steps that are left.
    pub region: Region,
    pub limit: i64,
}

impl Fuel {
    pub fn address(self) -> Address {
        Address { region: self.region, ty: Type::I64, index: 0.into(), offset: 0 }
    }
}

impl Charge {
    pub fn of(op: &Op) -> Option<Self> {
        let Op::Call(_, Call { service: Service::TakeSteps, arguments }) = op else { return None };
        let [
            Argument::Region(region),
            Argument::Value(first),
            Argument::Value(count),
            Argument::Value(times),
            Argument::Value(limit),
        ] = arguments[..]
        else {
            return None;
        };
        let fuel = Fuel { region, limit: limit.constant()? };
        Some(Self { fuel, first: first.constant()?, count: count.constant()?, times })
    }

    pub fn to_op(self) -> Op {
        Op::Call(
            None,
            service::take_steps(self.fuel.region, self.first, self.count, self.times, self.fuel.limit),
        )
    }

    /// Adds this charge to the end of `list`. It is merged into the last charge if their positions are
    /// consecutive.
    pub fn append_to(self, list: &mut Vec<Self>) {
        let is_once_at_most = self.times.constant().is_none_or(|times| times <= 1);
        match list.last_mut() {
            Some(last)
                if is_once_at_most && last.times == self.times && last.first + last.count == self.first =>
            {
                last.count += self.count
            }
            _ => list.push(self),
        }
    }
}

impl Op {
    pub fn is_fuel_charge(&self) -> bool {
        matches!(self, Op::Call(_, call) if call.service == Service::TakeSteps)
    }
}
