//! Shares the programs and cases among workers, and uses fewer of them when the machine cannot cope.
//!
//! A lack of processes or memory is never held against a program. The work that met it is done again by half
//! as many workers. Only what fails with a single worker gets the verdict `error`.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::cases::{Case, Demand};
use super::plan::Plan;
use super::{Tested, Tester};
use crate::base::parallel;
use crate::base::text::{reason, shown};
use crate::lang;
use crate::marking::judge::{self, Judgement, Verdict};
use crate::marking::results::{CaseResult, Row};
use crate::marking::runner::{Policy, Runner, Trial};

/// Some of the cases for one program.
struct Job<'a> {
    /// Its index in the plan.
    submission: usize,
    cases: &'a [Case],
    result: Option<Tested>,
}

/// The results of each program, in order.
pub fn test_all(
    tester: &Tester<'_>,
    mut workers: usize,
    on_progress: &(impl Fn(usize) + Sync),
) -> Vec<Tested> {
    let mut jobs = jobs(tester.plan, workers);
    while workers > 0 {
        let is_alone = workers == 1;
        let is_overloaded = AtomicBool::new(false);
        let unfinished = jobs.iter_mut().filter(|job| job.result.is_none()).collect();
        parallel::map(unfinished, workers, |job: &mut Job<'_>| {
            if !is_overloaded.load(Relaxed) && !tester.policy.processor.is_interrupted() {
                job.result = job.attempt(tester, is_alone).ok();
                match job.result {
                    Some(_) => on_progress(job.cases.len()),
                    None => is_overloaded.store(true, Relaxed),
                }
            }
        });
        workers /= 2;
    }
    let mut tested: Vec<Tested> = Vec::new();
    for Job { submission, result, .. } in jobs {
        match tested.get_mut(submission) {
            Some(earlier) => earlier.row.results.extend(result.into_iter().flat_map(|part| part.row.results)),
            None => tested.extend(result),
        }
    }
    tested
}

/// Each job compiles its program, so a program's cases are split only if workers would otherwise be idle.
fn jobs<'a>(plan: &'a Plan<'_>, workers: usize) -> Vec<Job<'a>> {
    let parts = workers.div_ceil(plan.submissions.len());
    let mut jobs = Vec::new();
    for (index, submission) in plan.submissions.iter().enumerate() {
        let cases = plan.cases_for(submission);
        let parts = cases.chunks(cases.len().div_ceil(parts));
        jobs.extend(parts.map(|cases| Job { submission: index, cases, result: None }));
    }
    jobs
}

impl Job<'_> {
    /// Fails if the machine does, unless this worker `is_alone` and there is no better time to come.
    fn attempt(&self, tester: &Tester<'_>, is_alone: bool) -> io::Result<Tested> {
        let Policy { storage, processor, .. } = tester.policy;
        let path = &tester.plan.submissions[self.submission].path;
        let loaded = storage
            .read(path)
            .map_err(Into::into)
            .and_then(|file| lang::load(&file, &tester.settings, storage));
        let sources = loaded.as_ref().map_or_else(|refusal| &refusal.sources, |loaded| &loaded.sources);
        let files = sources.iter().filter_map(|source| storage.canonical(source.path.as_ref()?)).collect();
        let runner = loaded.map(|loaded| Runner::new(loaded, &tester.policy));
        let mut results = Vec::new();
        for case in self.cases {
            let started = processor.now();
            let judgement = match (&case.demand, &runner) {
                (Err(problem), _) => Judgement::new(Verdict::Error, problem),
                (Ok(demand), Err(refusal)) => judge::refusal(&demand.expectation, refusal),
                (Ok(demand), Ok(runner)) => match judge(demand, runner, &tester.policy, is_alone) {
                    Ok(judgement) => judgement,
                    Err(error) if !is_alone || processor.is_interrupted() => return Err(error),
                    Err(error) => Judgement::new(Verdict::Error, &reason(&error)),
                },
            };
            results.push(CaseResult { case: case.name.clone(), judgement, time: processor.now() - started });
        }
        Ok(Tested { row: Row { name: shown(path), results }, files })
    }
}

/// A case passes if it does with any reading of its input. Otherwise the verdict is that on the first.
fn judge(demand: &Demand, runner: &Runner<'_>, policy: &Policy<'_>, is_alone: bool) -> io::Result<Judgement> {
    if let Some(judgement) = judge::acceptance(&demand.expectation) {
        return Ok(judgement);
    }
    let mut first = None;
    for input in demand.feeds(policy.storage)? {
        let trial = Trial { input, expectation: &demand.expectation, routine: None, end: &[] };
        let judgement = match runner.judge(&trial) {
            Err(error) if is_alone && policy.processor.is_shortage(&error) => {
                runner.judge_without_a_process(&trial).ok_or(error)?
            }
            result => result?,
        };
        if judgement.verdict == Verdict::Pass || (judgement.verdict == Verdict::Mismatch && first.is_none()) {
            return Ok(judgement);
        }
        first.get_or_insert(judgement);
    }
    Ok(first.expect("every case has a reading of its input"))
}
