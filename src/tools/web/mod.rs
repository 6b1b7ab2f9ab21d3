//! The door for the web page: a function from a request in JSON to its answer.
//!
//! `playground/src/core/protocol.ts` has the same types. The page gives each run, debugging session and build an
//! instance of its own, and ends it by throwing that away.

mod catalogue;
#[cfg(feature = "playground")]
mod exports;
mod memory;
mod program;
mod running;
mod stages;
mod watching;

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::source::{NoFiles, SourceFile};
use crate::lang::{Loaded, Settings};
use crate::tools::debugger::{Clock, Setup};
use crate::tools::lsp::Server;
use program::{Program, Refused};
use running::{Running, Typed};
use watching::Watching;

/// How long one request keeps a program going, so that the page can show how far it has come.
const SLICE: Duration = Duration::from_millis(25);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Languages {},
    /// What to make of a file. `language` is for one that does not show its own.
    Open {
        name: String,
        bytes: Vec<u8>,
        language: String,
    },
    /// Starts the language server.
    Edit {
        language: String,
    },
    /// Is answered by the server's response, and by its news if that is wanted.
    Tell {
        message: Value,
        news: bool,
    },
    Run(Start),
    Advance {
        typed: Option<Typed>,
    },
    Watch(Start),
    Control(watching::Control),
    Stage {
        program: Program,
        target: String,
        stage: stages::Stage,
    },
    Executable {
        program: Program,
        target: String,
    },
}

#[derive(Deserialize)]
struct Start {
    program: Program,
    /// Without it, the input is typed.
    input: Option<Vec<u8>>,
    checks: bool,
}

impl Start {
    /// The program is never freed, since what borrows it lasts as long as the instance does.
    fn load(self) -> Result<(&'static Loaded, Setup), Refused> {
        Ok((Box::leak(Box::new(self.program.load()?)), Setup { input: self.input, checks: self.checks }))
    }
}

enum Job {
    Nothing,
    Editing(Box<Server<'static>>),
    Running(Box<Running<'static>>),
    Watching(Box<Watching<'static>>),
}

pub struct Playground {
    clock: Clock<'static>,
    job: Job,
}

impl Playground {
    pub fn new(clock: Clock<'static>) -> Self {
        Self { clock, job: Job::Nothing }
    }

    /// `{"answer": ...}`, or `{"refused": ...}` with something to show the user.
    pub fn answer(&mut self, request: &str) -> String {
        let request = serde_json::from_str(request).map_err(Refused::by);
        match request.and_then(|request| self.carry_out(request)) {
            Ok(answer) => json!({ "answer": answer }).to_string(),
            Err(refused) => json!({ "refused": refused }).to_string(),
        }
    }

    fn carry_out(&mut self, request: Request) -> Result<Value, Refused> {
        Ok(match (request, &mut self.job) {
            (Request::Languages {}, _) => catalogue::languages(),
            (Request::Open { name, bytes, language }, _) => {
                program::open(&SourceFile { name, path: None, bytes }, program::language(&language)?)?
            }
            (Request::Edit { language }, job) => {
                let settings =
                    Settings { picked: Some(program::language(&language)?), ..Settings::default() };
                *job = Job::Editing(Box::new(Server::new(&NoFiles, settings)));
                Value::Null
            }
            (Request::Tell { message, news }, Job::Editing(server)) => {
                let response = server.handle(&message);
                json!({ "response": response, "news": if news { server.news() } else { Vec::new() } })
            }
            (Request::Run(start), job) => {
                let (loaded, setup) = start.load()?;
                *job = Job::Running(Box::new(Running::new(loaded, setup)));
                Value::Null
            }
            (Request::Advance { typed }, Job::Running(running)) => {
                typed.iter().for_each(|typed| running.give(typed));
                let output = running.advance(self.clock);
                running.progress(output)
            }
            (Request::Watch(start), job) => {
                let (loaded, setup) = start.load()?;
                *job = Job::Watching(Box::new(Watching::new(loaded, setup, self.clock)));
                Value::Null
            }
            (Request::Control(control), Job::Watching(watching)) => watching.control(control),
            (Request::Stage { program, target, stage }, _) => stages::show(&program.load()?, &target, stage)?,
            (Request::Executable { program, target }, _) => {
                stages::executable(&program.load()?, &target)?.into()
            }
            (Request::Tell { .. } | Request::Advance { .. } | Request::Control(_), _) => {
                return Err(Refused::by("that has not been started"));
            }
        })
    }
}

#[cfg(test)]
mod tests;
