//! `gfsc test`.

use std::sync::OnceLock;

use gfsc_runtime::fault::FAILURE_STATUS;
use indicatif::ProgressBar;

use super::arguments::{TestArguments, TestFormat};
use super::{Failure, Outcome, output};
use crate::lang::Settings;
use crate::marking::judge::Limits;
use crate::marking::reports;
use crate::marking::suite::{self, Plan, Rules};
use crate::os::fallback;
use crate::os::files::Disk;

pub fn test(arguments: &TestArguments) -> Outcome {
    let plan = Plan::find(&Disk, &arguments.paths, arguments.cases.as_deref(), arguments.compare)
        .map_err(Failure::of)?;
    let build = arguments.code.options();
    let workers = arguments.jobs.map_or(build.threads, usize::from);
    let rules = Rules {
        settings: Settings { confine_imports: true, ..arguments.language.settings() },
        build,
        linker: arguments.code.linker,
        limits: Limits { processor_time: arguments.timeout, output_bytes: arguments.max_output },
        differential: arguments.differential,
        checks: arguments.checks,
        workers,
        fallback: OnceLock::new(),
    };
    // It draws on standard error, and only if that is a terminal.
    let progress =
        ProgressBar::new(plan.submissions.iter().map(|one| plan.cases_for(one).len() as u64).sum());
    let results = suite::grade(&plan, &rules, |cases| progress.inc(cases as u64));
    progress.finish_and_clear();
    if let Some(cause) = rules.fallback.get() {
        output::print_error(&fallback::note(cause));
    }
    output::print_error(&reports::suite::skipped(&results.skipped));
    let text = match arguments.format {
        TestFormat::Text => reports::suite::text(&results.graded, plan.has_shared_cases()),
        TestFormat::Json => reports::suite::json(&results),
        TestFormat::Junit => reports::junit::xml(&results.graded),
    };
    output::print_verdict(text.as_bytes())?;
    Ok(if reports::suite::failures(&results.graded) == 0 { 0 } else { FAILURE_STATUS })
}
