//! The debug adapter: one more front end on the [debugger](super::debugger), which speaks the Debug Adapter
//! Protocol. It knows no streams and no threads.
//!
//! Messages have the types of `dapts`, which are generated from the protocol's schema. `wire` wraps and numbers
//! them. `launch` loads the program, `stops` sets its breakpoints, and `session` moves it and says why it has stopped.
//! `frames` and `variables` show where it is, and `console` has its output and its input.

mod console;
mod frames;
mod launch;
mod session;
mod stops;
mod variables;
mod wire;

use dapts::event;
use serde_json::Value;

pub use launch::Host;

use super::debugger::Command;
use session::Session;
use stops::Stops;
use wire::{Answer, Outbox, Request, answer};

/// The protocol has threads, and a program is the one of them.
const THREAD: u64 = 1;

pub struct Adapter<'a> {
    host: Host<'a>,
    outbox: Outbox,
    /// A client may set its breakpoints before it names the program, or after.
    stops: Stops,
    session: Option<Session<'a>>,
    /// Whether the client has set all of its first breakpoints, so that the program may start.
    is_configured: bool,
    has_disconnected: bool,
}

impl<'a> Adapter<'a> {
    pub fn new(host: Host<'a>) -> Self {
        let (outbox, stops) = Default::default();
        Self { host, outbox, stops, session: None, is_configured: false, has_disconnected: false }
    }

    /// Answers a message, or the news that one was no JSON.
    pub fn handle(&mut self, message: Result<Value, String>) {
        match message.and_then(Request::of) {
            Ok(Some(request)) => {
                let answer = self.answer(&request);
                self.outbox.respond(&request, answer);
            }
            Ok(None) => {}
            // A response has to name its request, so this can only be said aloud.
            Err(problem) => self.outbox.say(&format!("gfsc ignored a message from the editor: {problem}")),
        }
    }

    /// Lets the program run for a moment, and tells the client what has come of that.
    pub fn advance(&mut self) {
        if let Some(session) = self.session.as_mut().filter(|_| self.is_configured) {
            session.advance(&mut self.outbox);
        }
    }

    /// Whether [`Self::advance`] has more to do, even if no message comes.
    pub fn is_running(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.debugger.is_moving())
    }

    pub fn has_disconnected(&self) -> bool {
        self.has_disconnected
    }

    pub fn take_messages(&mut self) -> Vec<Value> {
        self.outbox.take()
    }

    fn answer(&mut self, request: &Request) -> Answer {
        match &*request.command {
            "initialize" => {
                self.outbox.client = request.arguments()?;
                self.outbox.tell::<event::Initialized>(None);
                answer(capabilities())
            }
            "launch" => {
                let session = self.host.launch(request.arguments()?, &mut self.outbox)?;
                self.stops.verify_pending(&self.host, self.session.insert(session), &mut self.outbox);
                answer(())
            }
            "setBreakpoints" | "setFunctionBreakpoints" | "setDataBreakpoints" => {
                let breakpoints =
                    self.stops.set(request, &self.host, self.session.as_mut(), &self.outbox.client)?;
                answer(dapts::SetBreakpointsResponse { breakpoints })
            }
            // A fault always stops the run, so there are no filters to choose from.
            "setExceptionBreakpoints" => answer(()),
            "configurationDone" => {
                self.is_configured = true;
                answer(())
            }
            "threads" => {
                let thread = dapts::Thread { id: THREAD, name: "program".to_owned() };
                answer(dapts::ThreadsResponse { threads: vec![thread] })
            }
            "attach" => Err("gfsc cannot attach to a running program, but only launch one".to_owned()),
            "disconnect" => {
                self.has_disconnected = true;
                answer(())
            }
            _ => self.answer_about_the_program(request),
        }
    }

    fn answer_about_the_program(&mut self, request: &Request) -> Answer {
        let Self { session, outbox, is_configured, .. } = self;
        let session = session.as_mut().ok_or("no program has been launched")?;
        let (debugger, client) = (&mut session.debugger, &outbox.client);
        let command = match &*request.command {
            "stackTrace" => return answer(frames::stack_trace(debugger, client, &request.arguments()?)),
            "source" => return answer(frames::listing(debugger)),
            "scopes" => return answer(variables::scopes(debugger)),
            "variables" => return answer(variables::list(debugger, &request.arguments()?)?),
            "setVariable" => return answer(variables::set(debugger, &request.arguments()?)?),
            "setExpression" => return answer(variables::set_expression(debugger, &request.arguments()?)?),
            "dataBreakpointInfo" => return answer(variables::watchable(debugger, &request.arguments()?)),
            "exceptionInfo" => return answer(session.fault().ok_or("the program has not faulted")?),
            "evaluate" => return answer(session.evaluate(&request.arguments()?, outbox)?),
            "terminate" => {
                session.terminate(outbox);
                return answer(());
            }
            "continue" => Command::Continue,
            "next" => Command::StepOver,
            "stepIn" => Command::Step,
            "stepOut" => Command::StepOut,
            "stepBack" => Command::StepBack,
            "reverseContinue" => Command::ContinueBack,
            "pause" => Command::Pause,
            _ => return Err("gfsc does not support this request".to_owned()),
        };
        if !*is_configured {
            return Err("the program starts only after `configurationDone`".to_owned());
        }
        session.set_off(command, outbox)?;
        match &*request.command {
            "continue" => answer(dapts::ContinueResponse::default()),
            _ => answer(()),
        }
    }
}

fn capabilities() -> dapts::Capabilities {
    dapts::Capabilities {
        supports_conditional_breakpoints: Some(true),
        supports_configuration_done_request: Some(true),
        supports_data_breakpoints: Some(true),
        supports_delayed_stack_trace_loading: Some(true),
        supports_evaluate_for_hovers: Some(true),
        supports_exception_info_request: Some(true),
        supports_function_breakpoints: Some(true),
        supports_hit_conditional_breakpoints: Some(true),
        supports_set_expression: Some(true),
        supports_set_variable: Some(true),
        supports_step_back: Some(true),
        supports_terminate_request: Some(true),
        ..Default::default()
    }
}
