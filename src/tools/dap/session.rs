//! Sets a launched program in motion, and tells the client when and why it has stopped.

use std::time::Duration;

use dapts::{OutputEventCategory, StoppedEventReason, event};
use gfsc_runtime::fault::{Fault, Stop};

use super::console::Console;
use super::wire::Outbox;
use super::{THREAD, variables};
use crate::tools::debugger::{Command, Debugger, Notice};

/// How long the program runs between looks for a request.
const SLICE: Duration = Duration::from_millis(5);

pub struct Session<'a> {
    pub debugger: Debugger<'a>,
    console: Console,
    phase: Phase,
    /// Without it the program is only run, and nothing but a pause stops it.
    pub is_debugging: bool,
}

/// What the client believes of the program.
enum Phase {
    Launched {
        stops_on_entry: bool,
    },
    /// With the reason to give if it comes to rest for no other. A program that waits for input is running.
    Running(StoppedEventReason),
    Stopped,
    Terminated,
}

impl<'a> Session<'a> {
    pub fn new(debugger: Debugger<'a>, stops_on_entry: bool, is_debugging: bool) -> Self {
        let phase = Phase::Launched { stops_on_entry: stops_on_entry && is_debugging };
        Self { debugger, console: Console::default(), phase, is_debugging }
    }

    pub fn set_off(&mut self, command: Command, outbox: &mut Outbox) -> Result<(), String> {
        let has_faulted = self.fault().is_some();
        match (&self.phase, &command) {
            (Phase::Terminated, _) => return Err("the program has ended".to_owned()),
            (Phase::Stopped, Command::Pause) => return Ok(()),
            (_, Command::Pause) => self.phase = Phase::Running(StoppedEventReason::Pause),
            // A program that has faulted can only go backward.
            (_, Command::Continue | Command::Step | Command::StepOver | Command::StepOut) if has_faulted => {
                self.exit(outbox);
                return Ok(());
            }
            _ => self.phase = Phase::Running(StoppedEventReason::Step),
        }
        self.console.note_motion();
        self.debugger.obey(command);
        Ok(())
    }

    pub fn advance(&mut self, outbox: &mut Outbox) {
        if let Phase::Launched { stops_on_entry } = self.phase {
            self.phase = Phase::Running(StoppedEventReason::Entry);
            match self.debugger.breakpoint_here() {
                _ if stops_on_entry => {}
                Some(breakpoint) => self.debugger.notice = Some(Notice::Breakpoint(breakpoint.occasion())),
                None => self.debugger.obey(Command::Continue),
            }
        }
        self.console.note_changes(&self.debugger, outbox);
        let Phase::Running(usual) = &self.phase else { return };
        let usual = usual.clone();
        self.debugger.tick(Duration::ZERO, SLICE);
        self.console.catch_up(&self.debugger, outbox);
        if !self.debugger.is_moving() && !self.debugger.is_waiting {
            self.come_to_rest(usual, outbox);
        }
    }

    fn come_to_rest(&mut self, usual: StoppedEventReason, outbox: &mut Outbox) {
        let (debugger, run) = (&self.debugger, &self.debugger.history.now.run);
        let file = debugger.current_row().map_or(0, |row| row.file);
        let mut text = debugger.notice.as_ref().map(|notice| debugger.wording(notice, file));
        outbox.print(OutputEventCategory::Stderr, run.report());
        let reason = match (&run.stop, &debugger.notice) {
            (Some(Stop::Fault(Fault(message))), _) if self.is_debugging => {
                text = Some(message.clone());
                StoppedEventReason::Exception
            }
            (Some(_), _) => return self.exit(outbox),
            (_, Some(Notice::Breakpoint(_))) => StoppedEventReason::Breakpoint,
            (_, Some(Notice::AtTheStart)) => StoppedEventReason::Entry,
            (_, Some(notice)) => {
                // A client shows no more than the reason, and these have more to say.
                outbox.say(&debugger.wording(notice, file));
                if matches!(notice, Notice::Watched { .. }) {
                    StoppedEventReason::DataBreakpoint
                } else {
                    usual
                }
            }
            _ => usual,
        };
        self.phase = Phase::Stopped;
        outbox.tell::<event::Stopped>(dapts::StoppedEvent {
            reason,
            text,
            thread_id: Some(THREAD),
            all_threads_stopped: Some(true),
            ..Default::default()
        });
    }

    fn exit(&mut self, outbox: &mut Outbox) {
        let status = self.debugger.history.now.run.status().unwrap_or_default();
        outbox.say(&format!("The program has ended, with status {status}."));
        outbox.tell::<event::Exited>(dapts::ExitedEvent { exit_code: status.into() });
        self.terminate(outbox);
    }

    pub fn terminate(&mut self, outbox: &mut Outbox) {
        self.debugger.obey(Command::Pause);
        if !matches!(std::mem::replace(&mut self.phase, Phase::Terminated), Phase::Terminated) {
            outbox.tell::<event::Terminated>(Default::default());
        }
    }

    /// With what the checks have to say of its causes.
    pub fn fault(&self) -> Option<dapts::ExceptionInfoResponse> {
        let run = &self.debugger.history.now.run;
        let Some(Stop::Fault(Fault(message))) = &run.stop else { return None };
        let mut lines = vec![message.clone()];
        if let Some(finding) = run.finding() {
            for cause in &finding.causes {
                let place = run.loaded.describe_position(cause.at);
                lines.push(format!("{}: {}", place.location, cause.text));
            }
            lines.push(format!("help: {}", finding.help));
        }
        Some(dapts::ExceptionInfoResponse {
            exception_id: "fault".to_owned(),
            description: Some(lines.join("\n")),
            break_mode: dapts::ExceptionBreakMode::Always,
            details: None,
        })
    }

    /// As in a terminal, what is typed in the console while the program runs is its input.
    pub fn evaluate(
        &mut self,
        arguments: &dapts::EvaluateArguments,
        outbox: &mut Outbox,
    ) -> Result<dapts::EvaluateResponse, String> {
        let text = &arguments.expression;
        let is_typed = matches!(arguments.context, Some(dapts::EvaluateArgumentsContext::Repl));
        let result = match self.phase {
            Phase::Launched { .. } | Phase::Running(_) if is_typed => {
                self.console.give(text, &mut self.debugger)?;
                String::new()
            }
            _ if is_typed && let Some((name, value)) = variables::as_assignment(text) => {
                let result = variables::change(&mut self.debugger, name, value)?;
                outbox.tell::<event::Invalidated>(Default::default());
                result
            }
            _ => variables::evaluate(&self.debugger, text)?,
        };
        Ok(dapts::EvaluateResponse { result, ..Default::default() })
    }
}
