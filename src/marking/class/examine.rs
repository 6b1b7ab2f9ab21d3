//! Runs one program on each of an assignment's cases.

use std::time::Duration;

use super::Marker;
use super::reproduce::{self, Command, Whereabouts};
use crate::base::diagnostic::Refusal;
use crate::lang::Loaded;
use crate::marking::assignment::{Case, Problem, given};
use crate::marking::host::Feed;
use crate::marking::judge::{Judgement, Verdict};
use crate::marking::results::CaseResult;
use crate::marking::runner::{Runner, Trial};

/// How one program did. Both lists have an item for each case.
pub struct Examination {
    pub results: Vec<CaseResult>,
    /// What shows each failure again.
    commands: Vec<Option<Command>>,
}

impl Examination {
    pub fn of(marker: &Marker<'_>, problem: &Problem, loaded: &Result<Loaded, Refusal>) -> Self {
        match loaded {
            Ok(loaded) => Self::of_accepted(marker, problem, loaded),
            Err(refusal) => {
                let judgement = Judgement::new(Verdict::Rejected, &refusal.render(false));
                Self::without_running(problem, &judgement, Some(reproduce::check(problem)))
            }
        }
    }

    pub fn of_accepted(marker: &Marker<'_>, problem: &Problem, loaded: &Loaded) -> Self {
        if let Some(judgement) = problem.rules.broken_by(loaded) {
            return Self::without_running(problem, &judgement, None);
        }
        let mut examination = Self { results: Vec::new(), commands: Vec::new() };
        let added_cells = problem.added_cells(loaded);
        // The start and the step limit are compiled in, so only neighbours that have the same share an executable.
        let are_alike =
            |first: &Case, second: &Case| first.start == second.start && first.max_steps == second.max_steps;
        for cases in problem.cases.chunk_by(are_alike) {
            let policy = &marker.policy(problem, cases[0].max_steps);
            let start = given::with_cells(&cases[0].start, &added_cells);
            let runner = loaded.started(&start).map(|started| Runner::new(started, policy));
            for case in cases {
                let started = policy.processor.now();
                let mut judgement = match &runner {
                    Ok(runner) => judge(runner, case),
                    Err(problem) => Judgement::new(Verdict::Rejected, &format!("{}: {problem}", loaded.name)),
                };
                let mut command = None;
                if runner.is_ok() && judgement.verdict != Verdict::Pass {
                    judgement.detail += &given::explained(loaded, &start);
                    judgement.detail += &given::undone(loaded, problem.starter.as_ref(), &start);
                    command = Some(reproduce::run(problem, case, &start, loaded.language));
                }
                examination.commands.push(command);
                let time = policy.processor.now() - started;
                examination.results.push(CaseResult { case: case.label(), judgement, time });
            }
        }
        examination
    }

    /// The same judgement on every case.
    pub fn without_running(problem: &Problem, judgement: &Judgement, command: Option<Command>) -> Self {
        let result = |case: &Case| CaseResult {
            case: case.label(),
            judgement: judgement.clone(),
            time: Duration::ZERO,
        };
        Self {
            results: problem.cases.iter().map(result).collect(),
            commands: vec![command; problem.cases.len()],
        }
    }

    pub fn is_perfect(&self) -> bool {
        self.results.iter().all(CaseResult::has_passed)
    }

    pub fn timeouts(&self) -> usize {
        self.results.iter().filter(|result| result.judgement.verdict == Verdict::Timeout).count()
    }

    /// The results, each failure with the command that shows it again.
    pub fn with_commands(&self, whereabouts: &Whereabouts<'_>) -> Vec<CaseResult> {
        let mut results = self.results.clone();
        for (result, command) in results.iter_mut().zip(&self.commands) {
            result.judgement.detail.extend(command.as_ref().map(|command| command.line(whereabouts)));
        }
        results
    }
}

fn judge(runner: &Runner<'_>, case: &Case) -> Judgement {
    let trial = Trial {
        input: Feed::Bytes(case.input.as_slice().into()),
        expectation: &case.expectation,
        routine: case.start.call.as_deref(),
        end: &case.end,
    };
    runner.judge(&trial).unwrap_or_else(|_| Judgement::new(Verdict::Error, "grading was interrupted"))
}
