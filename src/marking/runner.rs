//! Runs one program on one case after another, for `gfsc test` and `gfsc grade` alike.
//!
//! A [`Strategy`] says when the interpreter is used and when an executable. The verdict does not depend on it, except
//! that the interpreter is the slower to reach a limit on time.

use std::cell::OnceCell;
use std::io;
use std::sync::OnceLock;

use super::host::{Failure, Feed, Processor, Storage};
use super::interpret;
use super::judge::{self, Cause, Ending, Expectation, Judgement, Limits, Verdict};
use crate::compiler::BuildOptions;
use crate::lang::Loaded;
use crate::lang::common::start::Named;
use crate::tools::run::Run;

/// About as long as a small build takes.
const STEPS_BEFORE_COMPILING: u64 = 400_000;
/// A larger program of a student's could be written to keep the compiler busy, and nothing would limit that.
const MOST_POSITIONS_COMPILED: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
pub enum Strategy {
    /// Runs the executable. The interpreter takes its place for the checks, and on a machine that can run none.
    Compile,
    /// Runs the interpreter and three executables, which all have to agree.
    Differential,
    /// Most runs are over before a compiler would have finished, so each starts in the interpreter. One that goes on is
    /// compiled. If the executable fails for any reason, the interpreter finishes the run.
    InterpretFirst,
}

/// How every program of one command is run.
pub struct Policy<'a> {
    pub storage: &'a dyn Storage,
    pub processor: &'a dyn Processor,
    pub strategy: Strategy,
    /// Its step limit is that of every run.
    pub build: BuildOptions,
    pub limits: Limits,
    pub checks: bool,
    /// Why programs are interpreted, once it turns out that they have to be.
    pub fallback: OnceLock<String>,
}

/// What one case gives a program, and what it wants of it.
pub struct Trial<'a> {
    pub input: Feed<'a>,
    pub expectation: &'a Expectation,
    /// The routine that has to return, if the program was started at one.
    pub routine: Option<&'a str>,
    /// The values that the run has to leave.
    pub end: &'a [Named],
}

/// A program that has been accepted. Each of its executables is built when it is first needed.
pub struct Runner<'a> {
    pub loaded: Loaded,
    policy: &'a Policy<'a>,
    with_step_limit: Build,
    /// What a user gets from `gfsc FILE`, at each level. A step limit changes the code, and could hide a bug.
    plain: [Build; 2],
}

struct Build {
    /// What a mismatch calls it.
    name: &'static str,
    options: BuildOptions,
    executable: OnceCell<Result<Vec<u8>, Failure>>,
}

impl<'a> Runner<'a> {
    pub fn new(loaded: Loaded, policy: &'a Policy<'a>) -> Self {
        let build = |name, options| Build { name, options, executable: OnceCell::new() };
        let plain = |unoptimised| BuildOptions { unoptimised, step_limit: None, ..policy.build.clone() };
        Self {
            loaded,
            policy,
            with_step_limit: build("compiled", policy.build.clone()),
            plain: [
                build("compiled at -O2 with no step limit", plain(false)),
                build("compiled at -O0 with no step limit", plain(true)),
            ],
        }
    }

    /// An error is the machine's failure or gfsc's, and not the program's.
    pub fn judge(&self, trial: &Trial<'_>) -> io::Result<Judgement> {
        let limits = trial.expectation.widened(self.policy.limits);
        if self.policy.strategy == Strategy::InterpretFirst {
            return self.interpret_first(trial, limits);
        }
        let ending = self.execute_or_interpret(&self.with_step_limit, trial, limits)?;
        if self.policy.strategy == Strategy::Differential
            && matches!(ending, Ending::Finished(_))
            && let Some(disagreement) = self.disagreement(trial, &ending, limits)?
        {
            return Ok(disagreement);
        }
        Ok(judge::run(trial.expectation, &ending, limits, self.loaded.language))
    }

    /// For when no process can be started. `None` if the interpreter cannot stand in for one.
    pub fn judge_without_a_process(&self, trial: &Trial<'_>) -> Option<Judgement> {
        if self.policy.strategy == Strategy::Differential {
            return None;
        }
        let limits = trial.expectation.widened(self.policy.limits);
        let judgement = self.judge_interpreted(trial, self.policy.build.step_limit, limits).ok()?;
        (judgement.verdict != Verdict::Timeout).then_some(judgement)
    }

    fn interpret_first(&self, trial: &Trial<'_>, limits: Limits) -> io::Result<Judgement> {
        let step_limit = self.policy.build.step_limit;
        // Only the interpreter can run the checks or show a final state. The executable then just finds out quickly
        // whether the program ends.
        let needs_interpreter = self.policy.checks || !trial.end.is_empty() || trial.routine.is_some();
        let is_built = matches!(self.with_step_limit.executable.get(), Some(Ok(_)));
        if needs_interpreter || !is_built {
            let first_steps = step_limit.unwrap_or(u64::MAX).min(STEPS_BEFORE_COMPILING);
            let judgement = self.judge_interpreted(trial, Some(first_steps), limits)?;
            let was_cut_short = step_limit != Some(first_steps) && judgement.steps == Some(first_steps);
            // The time is allowed for compiled code, so the interpreter's running out of it settles nothing.
            if !was_cut_short && judgement.verdict != Verdict::Timeout {
                return Ok(judgement);
            }
        }
        if self.loaded.program.positions() <= MOST_POSITIONS_COMPILED
            && let Ok(ending) = self.execute(&self.with_step_limit, trial, limits)
        {
            let judgement = judge::run(trial.expectation, &ending, limits, self.loaded.language);
            // The checks might have stopped the run sooner, and a case that expects a fault could then pass.
            let is_final = !(self.policy.checks && trial.expectation.status.allows_a_fault());
            match judgement.verdict {
                Verdict::StepLimit if is_final => return Ok(Judgement { steps: step_limit, ..judgement }),
                Verdict::Timeout | Verdict::OutputLimit if is_final => return Ok(judgement),
                _ if !needs_interpreter && judgement.steps.is_some() => return Ok(judgement),
                _ => {}
            }
        }
        self.judge_interpreted(trial, step_limit, limits.generous())
    }

    /// `None` if every build agrees with the reference interpreter. `actual` is the ending of the first.
    fn disagreement(
        &self,
        trial: &Trial<'_>,
        actual: &Ending,
        limits: Limits,
    ) -> io::Result<Option<Judgement>> {
        let reference = self.interpret(&mut self.start(self.policy.build.step_limit), trial, limits)?;
        if reference.is_out_of_time() {
            let detail = format!("the interpreter was still running after {:?}", limits.processor_time);
            return Ok(Some(Judgement::new(Verdict::Timeout, &detail)));
        }
        if !reference.agrees_with(actual) {
            return Ok(Some(judge::mismatch(&reference, self.with_step_limit.name, actual)));
        }
        if matches!(&reference, Ending::Finished(run) if run.cause == Cause::StepLimit) {
            return Ok(None);
        }
        for build in &self.plain {
            let plain = self.execute_or_interpret(build, trial, limits.generous())?;
            if !plain.agrees_with(&reference) {
                return Ok(Some(judge::mismatch(&reference, build.name, &plain)));
            }
        }
        Ok(None)
    }

    fn execute_or_interpret(&self, build: &Build, trial: &Trial<'_>, limits: Limits) -> io::Result<Ending> {
        if !self.policy.checks && self.policy.fallback.get().is_none() {
            match self.execute(build, trial, limits) {
                Ok(ending) => return Ok(ending),
                // Comparing the interpreter with itself would show nothing.
                Err(Failure { lasting_cause: Some(cause), .. })
                    if self.policy.strategy != Strategy::Differential =>
                {
                    self.policy.fallback.get_or_init(|| cause);
                }
                Err(Failure { error, .. }) => return Err(error),
            }
        }
        self.interpret(&mut self.start(self.policy.build.step_limit), trial, limits)
    }

    fn execute(&self, build: &Build, trial: &Trial<'_>, limits: Limits) -> Result<Ending, Failure> {
        let processor = self.policy.processor;
        match build.executable.get_or_init(|| processor.build(&self.loaded, &build.options)) {
            Ok(executable) => processor.run(executable, &trial.input, limits),
            Err(Failure { error, lasting_cause }) => Err(Failure {
                error: io::Error::other(error.to_string()),
                lasting_cause: lasting_cause.clone(),
            }),
        }
    }

    fn judge_interpreted(
        &self,
        trial: &Trial<'_>,
        step_limit: Option<u64>,
        limits: Limits,
    ) -> io::Result<Judgement> {
        let mut run = self.start(step_limit);
        let judgement = judge::run(
            trial.expectation,
            &self.interpret(&mut run, trial, limits)?,
            limits,
            self.loaded.language,
        );
        if judgement.verdict == Verdict::Pass
            && let Some(wrong_state) = judge::state(&run, trial.routine, trial.end)
        {
            return Ok(Judgement { steps: judgement.steps, ..wrong_state });
        }
        Ok(judgement)
    }

    fn start(&self, step_limit: Option<u64>) -> Run<'_> {
        Run::with_checks(&self.loaded, step_limit, self.policy.checks)
    }

    fn interpret(&self, run: &mut Run<'_>, trial: &Trial<'_>, limits: Limits) -> io::Result<Ending> {
        let input = trial.input.bytes(self.policy.storage)?;
        interpret::within(limits, run, &input, self.policy.processor)
    }
}

#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::marking::judge::saved::Saved;
    use crate::marking::judge::{Compare, Status};
    use crate::os::build::default_options;
    use crate::os::files::Disk;
    use crate::os::processor::ThisMachine;
    use crate::tools::run::testing::loaded;

    /// The verdict on a program that takes 600,000 steps to print 7. `planted` takes the place of its executable.
    fn verdict(processor_time: Duration, planted: Option<Vec<u8>>) -> &'static str {
        let policy = Policy {
            storage: &Disk,
            processor: &ThisMachine { linker: None },
            strategy: Strategy::InterpretFirst,
            build: BuildOptions { step_limit: Some(1_000_000), ..default_options() },
            limits: Limits { processor_time, output_bytes: 99 },
            checks: false,
            fallback: OnceLock::new(),
        };
        let runner = Runner::new(loaded("a.ez", "a:\ninc $t0\nblt $t0 300000 a\nprinti 7"), &policy);
        if let Some(executable) = planted {
            runner.with_step_limit.executable.get_or_init(|| Ok(executable));
        }
        let output = Some(Saved::of(b"7".to_vec()));
        let expectation =
            &Expectation { output, compare: Compare::Exact, tolerance: 0.0, status: Status::Exactly(0) };
        let input = Feed::Bytes(b"echo bug >&2; exit 101".into());
        runner.judge(&Trial { input, expectation, routine: None, end: &[] }).unwrap().verdict.into()
    }

    /// The interpreter has no time at all, and a process has a second.
    #[test]
    fn running_out_of_time_in_the_first_steps_is_not_final() {
        assert_eq!(verdict(Duration::ZERO, None), "pass");
    }

    #[test]
    fn an_executable_that_fails_gives_way_to_the_interpreter() {
        let shell = Disk.bytes("/bin/sh".as_ref(), u64::MAX).unwrap();
        assert_eq!(verdict(Duration::from_secs(60), Some(shell)), "pass");
    }
}
