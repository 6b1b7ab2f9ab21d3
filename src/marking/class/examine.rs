//! Runs one program on each of an assignment's cases.

use std::path::Path;
use std::time::Duration;

use super::{Marker, reproduce};
use crate::base::diagnostic::Refusal;
use crate::lang::Loaded;
use crate::marking::assignment::{Assignment, Case, rules};
use crate::marking::host::Feed;
use crate::marking::judge::{Judgement, Verdict};
use crate::marking::results::CaseResult;
use crate::marking::runner::{Runner, Trial};

/// `path` is what a command would call the program.
pub fn results(marker: &Marker<'_>, loaded: &Result<Loaded, Refusal>, path: &Path) -> Vec<CaseResult> {
    let Marker { assignment, policy } = marker;
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(refusal) => {
            let mut judgement = Judgement::new(Verdict::Rejected, &refusal.render(false));
            judgement.detail += &reproduce::check(assignment, path);
            return for_every_case(assignment, &judgement);
        }
    };
    if let Some(judgement) = rules::broken(&assignment.rules, loaded) {
        return for_every_case(assignment, &judgement);
    }
    let mut results = Vec::new();
    // The start is compiled into the program, so only neighbours that have the same one share an executable.
    for cases in assignment.cases.chunk_by(|first, second| first.start == second.start) {
        let runner = loaded.started(&cases[0].start).map(|started| Runner::new(started, policy));
        for case in cases {
            let started = policy.processor.now();
            let judgement = match &runner {
                Ok(runner) => judge(runner, assignment, case, path),
                Err(problem) => Judgement::new(Verdict::Rejected, &format!("{}: {problem}", loaded.name)),
            };
            results.push(CaseResult {
                case: case.name.clone(),
                judgement,
                time: policy.processor.now() - started,
            });
        }
    }
    results
}

fn judge(runner: &Runner<'_>, assignment: &Assignment, case: &Case, path: &Path) -> Judgement {
    let trial = Trial {
        input: Feed::Bytes(case.input.as_slice().into()),
        expectation: &case.expectation,
        routine: case.start.call.as_deref(),
        end: &case.end,
    };
    let mut judgement =
        runner.judge(&trial).unwrap_or_else(|_| Judgement::new(Verdict::Error, "grading was interrupted"));
    if judgement.verdict != Verdict::Pass {
        judgement.detail += &reproduce::run(assignment, case, runner.loaded.language, path);
    }
    judgement
}

/// The same judgement on every case, with nothing run.
pub fn for_every_case(assignment: &Assignment, judgement: &Judgement) -> Vec<CaseResult> {
    let result = |case: &Case| CaseResult {
        case: case.name.clone(),
        judgement: judgement.clone(),
        time: Duration::ZERO,
    };
    assignment.cases.iter().map(result).collect()
}
