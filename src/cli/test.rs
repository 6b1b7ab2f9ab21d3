//! `gfsc test`.

use std::sync::OnceLock;

use gfsc_runtime::fault::FAILURE_STATUS;
use indicatif::ProgressBar;

use super::arguments::{TestArguments, TestFormat};
use super::{Failure, Outcome, output};
use crate::lang::Settings;
use crate::marking::judge::Limits;
use crate::marking::reports;
use crate::marking::runner::{Policy, Strategy};
use crate::marking::suite::{self, Plan, Tester};
use crate::os::files::Disk;
use crate::os::processor::ThisMachine;
use crate::os::{fallback, interrupt, limited};

pub fn test(arguments: &TestArguments) -> Outcome {
    let plan = Plan::find(&Disk, &arguments.paths, arguments.cases.as_deref(), arguments.compare)
        .map_err(Failure::of)?;
    let build = arguments.code.options();
    // Each run in progress sees a signal and kills its program, and then the signal takes effect.
    let deferred = interrupt::defer();
    let workers = limited::workers(arguments.jobs.map_or(build.threads, usize::from));
    let policy = Policy {
        storage: &Disk,
        processor: &ThisMachine { linker: arguments.code.linker },
        strategy: if arguments.differential { Strategy::Differential } else { Strategy::Compile },
        build,
        limits: Limits { processor_time: arguments.timeout, output_bytes: arguments.max_output },
        checks: arguments.checks,
        fallback: OnceLock::new(),
    };
    let settings = Settings { confine_imports: true, ..arguments.language.settings() };
    let tester = Tester { plan: &plan, settings, policy };
    // It draws on standard error, and only if that is a terminal.
    let progress =
        ProgressBar::new(plan.submissions.iter().map(|one| plan.cases_for(one).len() as u64).sum());
    let results = suite::run(&tester, workers, |cases| progress.inc(cases as u64));
    let coverage = arguments.coverage.then(|| suite::coverage(&tester, &results.rows, workers));
    drop(deferred);
    progress.finish_and_clear();
    if let Some(cause) = tester.policy.fallback.get() {
        output::print_error(&fallback::note(cause));
    }
    output::print_error(&reports::suite::skipped(&results.skipped));
    let gaps: String = coverage.iter().flatten().map(|coverage| coverage.text()).collect();
    let text = match arguments.format {
        TestFormat::Text => reports::suite::text(&results.rows, plan.has_shared_cases()) + &gaps,
        TestFormat::Json => reports::suite::json(&results.rows, &results.skipped, coverage.as_deref()),
        TestFormat::Junit => {
            output::print_error(&gaps);
            reports::junit::xml(&results.rows)
        }
    };
    output::print_verdict(text.as_bytes())?;
    Ok(if reports::suite::failures(&results.rows) == 0 { 0 } else { FAILURE_STATUS })
}
