//! Compares the registers and memory that a run has left with what its case expects.

use super::{Judgement, Verdict};
use crate::lang::common::naming;
use crate::lang::common::start::{Given, Named, Preset};
use crate::machine::Value;
use crate::machine::shadow::Kind;
use crate::tools::run::Run;

/// How many wrong values are named.
const SHOWN: usize = 8;

/// `None` if all is as it should be.
pub fn state(run: &Run<'_>, routine: Option<&str>, end: &[Named]) -> Option<Judgement> {
    let has_returned = run.position() + 1 == run.loaded.program.positions();
    // A fault that has come this far is one that the case expects.
    if let Some(label) = routine
        && !has_returned
        && run.report().is_empty()
    {
        return Some(Judgement::new(
            Verdict::WrongStatus,
            &format!("the program ended before `{label}` had returned"),
        ));
    }
    if end.is_empty() {
        return None;
    }
    let (conventions, mut wrong) = (run.loaded.conventions(), Vec::new());
    for named in end {
        let preset = match Preset::of(named, &conventions) {
            Ok(preset) => preset,
            Err(problem) => {
                return Some(Judgement::new(
                    Verdict::WrongState,
                    &format!("in {}, {problem}", run.loaded.language.title),
                ));
            }
        };
        for Given { location, value, kind } in preset.values {
            let kind = if kind == Kind::Float { kind } else { Kind::Integer };
            let spelt = |value: &Value| naming::spelt(&conventions, value, kind);
            let name = naming::name_of(&conventions, location);
            match run.machine.value_at(location) {
                Some(actual)
                    if actual == value || naming::are_equal_floats(&conventions, [&actual, &value], kind) => {
                }
                Some(actual) => {
                    wrong.push(format!("{name} is {}, but should be {}", spelt(&actual), spelt(&value)))
                }
                None => wrong.push(format!("{name} does not exist, but should be {}", spelt(&value))),
            }
        }
    }
    if wrong.len() > SHOWN {
        wrong[SHOWN] = format!("and {} more are wrong", wrong.len() - SHOWN);
        wrong.truncate(SHOWN + 1);
    }
    (!wrong.is_empty()).then(|| Judgement::new(Verdict::WrongState, &wrong.join("\n")))
}
