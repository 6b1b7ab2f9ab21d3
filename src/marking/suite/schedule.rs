//! Shares the programs and cases among workers, and uses fewer of them when the machine cannot cope.
//!
//! A lack of processes or memory is never held against a program. The work that met it is done again by half
//! as many workers. Only what fails with a single worker gets the verdict `error`.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::cases::Case;
use super::plan::Plan;
use super::trial::Trial;
use super::{Graded, Mark, Rules};
use crate::base::parallel;
use crate::base::text::{reason, shown};
use crate::lang;
use crate::marking::judge::{self, Judgement, Verdict};
use crate::marking::limited;
use crate::os::clock::Stopwatch;
use crate::os::{interrupt, shortage};

/// Some of the cases for one program.
struct Job<'a> {
    /// Its index in the plan.
    submission: usize,
    cases: &'a [Case],
    result: Option<Graded>,
}

/// The marks of each submission, in order.
pub fn grade_all(plan: &Plan<'_>, rules: &Rules, on_progress: &(impl Fn(usize) + Sync)) -> Vec<Graded> {
    // Each run in progress sees a signal and kills its program, and then the signal takes effect.
    let _deferred = interrupt::defer();
    let mut workers = limited::workers(rules.workers);
    let mut jobs = jobs(plan, workers);
    while workers > 0 {
        let (is_alone, is_overloaded) = (workers == 1, AtomicBool::new(false));
        let unfinished = jobs.iter_mut().filter(|job| job.result.is_none()).collect();
        parallel::map(unfinished, workers, |job: &mut Job<'_>| {
            if !is_overloaded.load(Relaxed) && !interrupt::is_pending() {
                job.result = job.attempt(plan, rules, is_alone).ok();
                match job.result {
                    Some(_) => on_progress(job.cases.len()),
                    None => is_overloaded.store(true, Relaxed),
                }
            }
        });
        workers /= 2;
    }
    let mut graded: Vec<Graded> = Vec::new();
    for Job { submission, result, .. } in jobs {
        match graded.get_mut(submission) {
            Some(earlier) => earlier.marks.extend(result.into_iter().flat_map(|part| part.marks)),
            None => graded.extend(result),
        }
    }
    graded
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
    fn attempt(&self, plan: &Plan<'_>, rules: &Rules, is_alone: bool) -> io::Result<Graded> {
        let path = &plan.submissions[self.submission].path;
        let loaded = plan
            .storage
            .read(path)
            .map_err(Into::into)
            .and_then(|file| lang::load(&file, &rules.settings, plan.storage));
        let sources = loaded.as_ref().map_or_else(|refusal| &refusal.sources, |loaded| &loaded.sources);
        let files =
            sources.iter().filter_map(|source| plan.storage.canonical(source.path.as_ref()?)).collect();
        let trial = loaded.as_ref().map(|loaded| Trial::new(loaded, rules));
        let mut marks = Vec::new();
        for case in self.cases {
            let stopwatch = Stopwatch::start();
            let Judgement { verdict, detail } = match (&case.demand, &trial) {
                (Err(problem), _) => Judgement::new(Verdict::Error, problem),
                (Ok(demand), Err(refusal)) => judge::refusal(&demand.expectation, refusal),
                (Ok(demand), Ok(trial)) => match trial.judge(demand) {
                    Ok(judgement) => judgement,
                    Err(error) if !is_alone || interrupt::is_pending() => return Err(error),
                    Err(error) => {
                        let interpreted =
                            shortage::is_shortage(&error).then(|| trial.judge_interpreted(demand));
                        interpreted
                            .flatten()
                            .unwrap_or_else(|| Judgement::new(Verdict::Error, &reason(&error)))
                    }
                },
            };
            marks.push(Mark { case: case.name.clone(), verdict, detail, time: stopwatch.elapsed() });
        }
        Ok(Graded { program: shown(path), marks, files })
    }
}
