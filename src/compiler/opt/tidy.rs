//! The three passes that clear up after a pass which has copied or rewritten code.

use super::{dead_code, simplify_cfg, value_numbering};
use crate::ir::{Function, Regions};

pub fn run(function: &mut Function, regions: &Regions) {
    value_numbering::run(function, regions);
    dead_code::run(function);
    simplify_cfg::run(function);
}
