//! Runs one program on one case after another.

use std::cell::OnceCell;
use std::io;

use super::Rules;
use crate::compile::BuildOptions;
use crate::judge::{self, Ending, Expectation, Finished, Judgement, Limits, Verdict};
use crate::lang::Loaded;
use crate::os::build::BuildError;
use crate::os::clock::Stopwatch;
use crate::os::executable::Executable;
use crate::os::files::{self, Input};
use crate::os::{self, fallback, interrupt, limited};
use crate::run::{Run, Streams};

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
    pub fn judge(&self, expectation: &Expectation) -> io::Result<Judgement> {
        if let Some(judgement) = judge::acceptance(expectation) {
            return Ok(judgement);
        }
        let limits = self.limits(expectation);
        let actual = self.execute(&self.limited, expectation, limits)?;
        if self.rules.differential
            && matches!(actual, Ending::Finished(_))
            && let Some(judgement) = self.compare(expectation, &actual, limits)?
        {
            return Ok(judgement);
        }
        Ok(judge::run(expectation, &actual, limits))
    }

    /// For when no process can be started. `None` if the interpreter, being slower, cannot give the same verdict.
    pub fn judge_interpreted(&self, expectation: &Expectation) -> Option<Judgement> {
        let limits = self.limits(expectation);
        let ending = self.interpret(expectation, limits).ok()?;
        (!self.rules.differential && ending != Ending::OutOfTime)
            .then(|| judge::run(expectation, &ending, limits))
    }

    fn limits(&self, expectation: &Expectation) -> Limits {
        let output_bytes = self.rules.max_output.max(expectation.output.len());
        Limits { processor_time: self.rules.timeout, output_bytes }
    }

    /// `None` if every build agrees with the reference interpreter.
    fn compare(
        &self,
        expectation: &Expectation,
        actual: &Ending,
        limits: Limits,
    ) -> io::Result<Option<Judgement>> {
        let reference = self.interpret(expectation, limits)?;
        if reference == Ending::OutOfTime {
            let detail = format!("the interpreter was still running after {:?}", limits.processor_time);
            return Ok(Some(Judgement::new(Verdict::Timeout, &detail)));
        }
        if reference != *actual {
            return Ok(Some(judge::mismatch(&reference, self.limited.name, actual)));
        }
        if matches!(&reference, Ending::Finished(run) if run.reached_step_limit()) {
            return Ok(None);
        }
        // The program is known to end, so running out of time should mean a bug and not a slow build.
        let generous = Limits { processor_time: 4 * limits.processor_time, ..limits };
        for build in &self.plain {
            let plain = self.execute(build, expectation, generous)?;
            if plain != reference {
                return Ok(Some(judge::mismatch(&reference, build.name, &plain)));
            }
        }
        Ok(None)
    }

    /// Runs the executable, or the interpreter for checks or if this machine can run none.
    fn execute(&self, build: &Build, expectation: &Expectation, limits: Limits) -> io::Result<Ending> {
        if self.rules.checks || self.rules.fallback.get().is_some() {
            return self.interpret(expectation, limits);
        }
        let compile = || {
            os::build::executable(self.loaded, &build.options, self.rules.linker)
                .map(|linked| linked.executable)
        };
        let (cause, error) = match build.bytes.get_or_init(compile) {
            Err(error) => (fallback::after_building(error), io::Error::other(error.to_string())),
            Ok(bytes) => {
                let input = expectation.input.as_deref().map(Input::open).transpose()?;
                match Executable::new(bytes).and_then(|executable| limited::run(&executable, input, limits)) {
                    Ok(ending) => return Ok(ending),
                    Err(error) => (fallback::after_starting(&error), error),
                }
            }
        };
        // Comparing the interpreter with itself would show nothing.
        let Some(cause) = cause.filter(|_| !self.rules.differential) else { return Err(error) };
        self.rules.fallback.get_or_init(|| cause);
        self.interpret(expectation, limits)
    }

    fn interpret(&self, expectation: &Expectation, limits: Limits) -> io::Result<Ending> {
        let input = expectation.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
        let mut run = Run::with_checks(self.loaded, self.rules.build.step_limit, self.rules.checks);
        // One byte more than the limit is enough to tell, however much a batch of steps writes.
        let mut streams =
            Streams::new(&*input, Capped { bytes: Vec::new(), room: limits.output_bytes.saturating_add(1) });
        let stopwatch = Stopwatch::start();
        loop {
            if streams.output.room == 0 {
                return Ok(Ending::TooMuchOutput);
            }
            if let Some(status) = run.status() {
                return Ok(Ending::Finished(Finished {
                    status,
                    output: streams.output.bytes,
                    report: run.report(),
                }));
            }
            if interrupt::is_pending() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            if stopwatch.has_used(limits.processor_time) {
                return Ok(Ending::OutOfTime);
            }
            run.advance(&mut streams);
        }
    }
}

/// Output that drops whatever it has no room for.
struct Capped {
    bytes: Vec<u8>,
    room: usize,
}

impl io::Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = &bytes[..bytes.len().min(self.room)];
        self.bytes.extend(kept);
        self.room -= kept.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
