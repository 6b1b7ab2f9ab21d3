//! `gfsc test --coverage`: runs each program on its cases once more, in the interpreter, and counts.

use super::Tester;
use super::plan::Submission;
use crate::base::parallel;
use crate::base::text::shown;
use crate::lang;
use crate::marking::interpret;
use crate::marking::judge::Ending;
use crate::marking::results::Row;
use crate::marking::runner::Policy;
use crate::tools::profile::coverage::{Coverage, Tally};
use crate::tools::run::Run;

/// One for each of the programs in `rows` that compiles.
pub fn coverage(tester: &Tester<'_>, rows: &[Row], workers: usize) -> Vec<Coverage> {
    let is_tested = |submission: &&Submission| rows.iter().any(|row| row.name == shown(&submission.path));
    let submissions = tester.plan.submissions.iter().filter(is_tested).collect();
    parallel::map(submissions, workers, |submission| of_one(tester, submission))
        .into_iter()
        .flatten()
        .collect()
}

fn of_one(tester: &Tester<'_>, submission: &Submission) -> Option<Coverage> {
    let Policy { storage, processor, .. } = tester.policy;
    let loaded = lang::load(&storage.read(&submission.path).ok()?, &tester.settings, storage).ok()?;
    let (mut tally, mut is_complete) = (Tally::default(), true);
    for demand in tester.plan.cases_for(submission).iter().filter_map(|case| case.demand.as_ref().ok()) {
        let mut run =
            Run::with_checks(&loaded, tester.policy.build.step_limit, tester.policy.checks).metered(None);
        let limits = demand.expectation.widened(tester.policy.limits).generous();
        let ending = demand
            .feeds(storage)
            .and_then(|feeds| interpret::within(limits, &mut run, &feeds[0].bytes(storage)?, processor));
        is_complete &= matches!(ending, Ok(Ending::Finished(_)));
        tally.add(&run.meter()?.counts);
    }
    Some(tally.coverage(&loaded, is_complete))
}
