//! Runs one program on one case after another.

use std::cell::OnceCell;
use std::io;

use super::Rules;
use super::cases::{Demand, Feed};
use crate::compiler::BuildOptions;
use crate::lang::Loaded;
use crate::marking::judge::{self, Cause, Ending, Expectation, Judgement, Limits, Verdict};
use crate::marking::limited;
use crate::os::build::BuildError;
use crate::os::executable::Executable;
use crate::os::files::Disk;
use crate::os::{self, fallback};
use crate::tools::run::Run;

/// A program that has been accepted. Each of its executables is built when it is first needed.
pub struct Trial<'a> {
    loaded: &'a Loaded,
    rules: &'a Rules,
    limited: Build,
    /// What a user gets from `gfsc FILE`, at each level. A step limit changes the code, and could hide a bug.
    plain: [Build; 2],
}

struct Build {
    /// What a mismatch calls it.
    name: &'static str,
    options: BuildOptions,
    bytes: OnceCell<Result<Vec<u8>, BuildError>>,
}

impl Build {
    fn new(name: &'static str, options: BuildOptions) -> Self {
        Self { name, options, bytes: OnceCell::new() }
    }
}

impl<'a> Trial<'a> {
    pub fn new(loaded: &'a Loaded, rules: &'a Rules) -> Self {
        let plain = |name, unoptimised| {
            Build::new(name, BuildOptions { unoptimised, step_limit: None, ..rules.build.clone() })
        };
        Self {
            loaded,
            rules,
            limited: Build::new("compiled", rules.build.clone()),
            plain: [
                plain("compiled at -O2 with no step limit", false),
                plain("compiled at -O0 with no step limit", true),
            ],
        }
    }

    /// An error is the machine's failure or gfsc's, and not the program's.
    pub fn judge(&self, demand: &Demand) -> io::Result<Judgement> {
        if let Some(judgement) = judge::acceptance(&demand.expectation) {
            return Ok(judgement);
        }
        let feeds = demand.feeds(&Disk)?;
        let judgement = self.judge_with(&feeds[0], &demand.expectation)?;
        for other in
            feeds[1..].iter().filter(|_| !matches!(judgement.verdict, Verdict::Pass | Verdict::Mismatch))
        {
            let second = self.judge_with(other, &demand.expectation)?;
            if second.verdict == Verdict::Pass {
                return Ok(second);
            }
        }
        Ok(judgement)
    }

    fn judge_with(&self, input: &Feed, expectation: &Expectation) -> io::Result<Judgement> {
        let limits = expectation.widened(self.rules.limits);
        let actual = self.execute(&self.limited, input, limits)?;
        if self.rules.differential
            && matches!(actual, Ending::Finished(_))
            && let Some(judgement) = self.compare(input, &actual, limits)?
        {
            return Ok(judgement);
        }
        Ok(judge::run(expectation, &actual, limits))
    }

    /// For when no process can be started. `None` if the interpreter, being slower, cannot give the same verdict.
    pub fn judge_interpreted(&self, demand: &Demand) -> Option<Judgement> {
        let limits = demand.expectation.widened(self.rules.limits);
        let mut judgements = Vec::new();
        for feed in demand.feeds(&Disk).ok().filter(|_| !self.rules.differential)? {
            let ending = self.interpret(&feed, limits).ok().filter(|ending| !ending.is_out_of_time())?;
            judgements.push(judge::run(&demand.expectation, &ending, limits));
        }
        judgements.into_iter().min_by_key(|judgement| judgement.verdict != Verdict::Pass)
    }

    /// `None` if every build agrees with the reference interpreter.
    fn compare(&self, input: &Feed, actual: &Ending, limits: Limits) -> io::Result<Option<Judgement>> {
        let reference = self.interpret(input, limits)?;
        if reference.is_out_of_time() {
            let detail = format!("the interpreter was still running after {:?}", limits.processor_time);
            return Ok(Some(Judgement::new(Verdict::Timeout, &detail)));
        }
        if !reference.agrees_with(actual) {
            return Ok(Some(judge::mismatch(&reference, self.limited.name, actual)));
        }
        if matches!(&reference, Ending::Finished(run) if run.cause == Cause::StepLimit) {
            return Ok(None);
        }
        for build in &self.plain {
            let plain = self.execute(build, input, limits.generous())?;
            if !plain.agrees_with(&reference) {
                return Ok(Some(judge::mismatch(&reference, build.name, &plain)));
            }
        }
        Ok(None)
    }

    /// Runs the executable, or the interpreter for checks or if this machine can run none.
    fn execute(&self, build: &Build, input: &Feed, limits: Limits) -> io::Result<Ending> {
        if self.rules.checks || self.rules.fallback.get().is_some() {
            return self.interpret(input, limits);
        }
        let compile = || {
            os::build::executable(self.loaded, &build.options, self.rules.linker)
                .map(|linked| linked.executable)
        };
        let (cause, error) = match build.bytes.get_or_init(compile) {
            Err(error) => (fallback::after_building(error), io::Error::other(error.to_string())),
            Ok(bytes) => {
                let input = input.open()?;
                match Executable::new(bytes).and_then(|executable| limited::run(&executable, input, limits)) {
                    Ok(ending) => return Ok(ending),
                    Err(error) => (fallback::after_starting(&error), error),
                }
            }
        };
        // Comparing the interpreter with itself would show nothing.
        let Some(cause) = cause.filter(|_| !self.rules.differential) else { return Err(error) };
        self.rules.fallback.get_or_init(|| cause);
        self.interpret(input, limits)
    }

    fn interpret(&self, input: &Feed, limits: Limits) -> io::Result<Ending> {
        let mut run = Run::with_checks(self.loaded, self.rules.build.step_limit, self.rules.checks);
        limited::interpret(&mut run, &input.bytes(&Disk)?, limits)
    }
}
