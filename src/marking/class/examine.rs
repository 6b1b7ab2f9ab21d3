//! Runs one program on each of an assignment's cases.
//!
//! Most runs are over in the interpreter before a compiler would have finished, so each starts there. One that goes on
//! is compiled, once for all cases that have the same start. Only the interpreter can show a final state or run the
//! checks, so for those the executable just finds out quickly whether the program ends.

use std::path::Path;

use super::{Answer, reproduce};
use crate::base::diagnostic::Refusal;
use crate::compiler::BuildOptions;
use crate::lang::Loaded;
use crate::lang::common::start::Request;
use crate::marking::assignment::{Assignment, Case, rules};
use crate::marking::judge::{self, Ending, Judgement, Limits, Verdict};
use crate::marking::limited;
use crate::os::build;
use crate::os::clock::Stopwatch;
use crate::os::executable::Executable;
use crate::os::files::Input;
use crate::tools::run::Run;

/// About as long as a small build takes.
const STEPS_BEFORE_COMPILING: u64 = 400_000;
/// A larger program could be written to keep the compiler busy, and nothing would limit that.
const MOST_POSITIONS_COMPILED: usize = 4000;

struct Examiner<'a> {
    assignment: &'a Assignment,
    /// The latest build, with the start that it is for. `None` if there could be none.
    built: Option<(&'a Request, Option<Executable>)>,
}

/// `path` is what a command would call the program.
pub fn answers(assignment: &Assignment, loaded: &Result<Loaded, Refusal>, path: &Path) -> Vec<Answer> {
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(refusal) => {
            let mut judgement = Judgement::new(Verdict::Rejected, &refusal.render(false));
            judgement.detail += &reproduce::check(assignment, path);
            return Answer::to_all(assignment, &judgement);
        }
    };
    if let Some(judgement) = rules::broken(&assignment.rules, loaded) {
        return Answer::to_all(assignment, &judgement);
    }
    let (mut examiner, mut answers) = (Examiner { assignment, built: None }, Vec::new());
    for case in &assignment.cases {
        let stopwatch = Stopwatch::start();
        let (judgement, steps) = match loaded.started(&case.start) {
            Err(problem) => (Judgement::new(Verdict::Rejected, &format!("{}: {problem}", loaded.name)), None),
            Ok(started) => {
                let (mut judgement, steps) = examiner.judge(&started, case);
                if judgement.verdict != Verdict::Pass {
                    judgement.detail += &reproduce::run(assignment, case, loaded.language, path);
                }
                (judgement, steps)
            }
        };
        answers.push(Answer { judgement, steps, time: stopwatch.elapsed() });
    }
    answers
}

impl<'a> Examiner<'a> {
    fn judge(&mut self, loaded: &Loaded, case: &'a Case) -> (Judgement, Option<u64>) {
        let Assignment { max_steps, checks, .. } = *self.assignment;
        let limits = case.expectation.widened(self.assignment.limits);
        let needs_interpreter = checks || !case.end.is_empty() || case.start.call.is_some();
        let is_built = matches!(&self.built, Some((start, Some(_))) if **start == case.start);
        if needs_interpreter || !is_built {
            let first_steps = max_steps.min(STEPS_BEFORE_COMPILING);
            let (judgement, steps) = self.interpret(loaded, case, first_steps, limits);
            let was_cut_short = first_steps < max_steps && steps == Some(first_steps);
            // The time is allowed for compiled code, so the interpreter's running out of it settles nothing.
            if !was_cut_short && judgement.verdict != Verdict::Timeout {
                return (judgement, steps);
            }
        }
        if let Some(ending) = self.execute(loaded, case, limits) {
            let judgement = judge::run(&case.expectation, &ending, limits);
            // The checks might have stopped it sooner, but could not have let it pass.
            let is_final = !(checks && case.expectation.status.allows_a_fault());
            match judgement.verdict {
                Verdict::StepLimit if is_final => return (judgement, Some(max_steps)),
                Verdict::Timeout | Verdict::OutputLimit if is_final => return (judgement, None),
                _ if !needs_interpreter && ending.steps().is_some() => return (judgement, ending.steps()),
                _ => {}
            }
        }
        self.interpret(loaded, case, max_steps, limits.generous())
    }

    fn interpret(
        &self,
        loaded: &Loaded,
        case: &Case,
        max_steps: u64,
        limits: Limits,
    ) -> (Judgement, Option<u64>) {
        let mut run = Run::with_checks(loaded, Some(max_steps), self.assignment.checks);
        let Ok(ending) = limited::interpret(&mut run, &case.input, limits) else {
            return (Judgement::new(Verdict::Error, "grading was interrupted"), None);
        };
        let judgement = judge::run(&case.expectation, &ending, limits);
        let wrong_state =
            (judgement.verdict == Verdict::Pass).then(|| judge::state(&run, &case.start, &case.end));
        (wrong_state.flatten().unwrap_or(judgement), ending.steps())
    }

    /// `None` if the program could not be compiled or started, or if gfsc's own code failed. That is never
    /// the student's fault.
    fn execute(&mut self, loaded: &Loaded, case: &'a Case, limits: Limits) -> Option<Ending> {
        if self.built.as_ref().is_none_or(|(start, _)| **start != case.start) {
            let options = BuildOptions {
                step_limit: Some(self.assignment.max_steps),
                threads: 1,
                ..build::default_options()
            };
            let is_small = loaded.program.positions() <= MOST_POSITIONS_COMPILED;
            let linked = is_small.then(|| build::executable(loaded, &options, None).ok()).flatten();
            self.built =
                Some((&case.start, linked.and_then(|linked| Executable::new(&linked.executable).ok())));
        }
        let executable = self.built.as_ref()?.1.as_ref()?;
        limited::run(executable, Some(Input::holding(&case.input).ok()?), limits).ok()
    }
}

#[cfg(all(test, target_os = "linux"))]
#[expect(clippy::disallowed_methods, reason = "tests use the system")]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::base::source::SourceFile;
    use crate::lang;
    use crate::os::files::Disk;

    fn assignment(text: &str) -> Assignment {
        let folder = tempfile::tempdir().expect("a folder can be made");
        let path = folder.path().join("assignment.toml");
        std::fs::write(&path, text).expect("a file can be written");
        Assignment::read(&path, &Disk).unwrap_or_else(|refusal| panic!("{}", refusal.render(false)))
    }

    fn prints_seven(assignment: &Assignment) -> Loaded {
        let file = SourceFile { name: "seven.ez".to_owned(), path: None, bytes: b"printi 7".to_vec() };
        lang::load(&file, &assignment.settings, &Disk)
            .unwrap_or_else(|refusal| panic!("{}", refusal.render(false)))
    }

    #[test]
    fn running_out_of_time_in_the_first_steps_is_not_final() {
        let mut assignment = assignment("version = 1\n[[case]]\noutput = '7'");
        // The interpreter has no time at all, and a process has a second.
        assignment.limits.processor_time = Duration::ZERO;
        let answers = answers(&assignment, &Ok(prints_seven(&assignment)), Path::new("seven.ez"));
        assert_eq!(<&str>::from(answers[0].judgement.verdict), "pass");
    }

    #[test]
    fn an_executable_that_fails_gives_way_to_the_interpreter() {
        let assignment = assignment("version = 1\n[[case]]\noutput = '7'\ninput = 'echo bug >&2; exit 101'");
        let case = &assignment.cases[0];
        let shell =
            Executable::new(&std::fs::read("/bin/sh").expect("there is a shell")).expect("it can be kept");
        let mut examiner = Examiner { assignment: &assignment, built: Some((&case.start, Some(shell))) };
        let (judgement, _) = examiner.judge(&prints_seven(&assignment), case);
        assert_eq!(<&str>::from(judgement.verdict), "pass");
    }
}
