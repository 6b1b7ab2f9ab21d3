//! What an editor is told about Fake assembly.

use crate::lang::common::manual::Manual;

pub const MANUAL: Manual = Manual {
    about: "1024 slots of 64 bits, and no registers. A condition is comparisons such as `$0 < 10`, joined by `&&` and `||`. \
            A label is defined as `name:`.",
    uses: &[
        ("$", "The slot with this number, which starts at 0."),
        ("&", "The slot whose number is in the slot with this number."),
    ],
    ..Manual::PLAIN
};
