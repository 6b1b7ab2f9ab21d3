//! The web page's side of the crate: a function from a request in JSON to its answer.
//!
//! [`protocol`] has the types of both. The page gives each run, debugging session and build an
//! instance of its own, and ends it by throwing that away.

mod catalogue;
mod class;
mod debugging;
#[cfg(feature = "playground")]
mod exports;
mod finding;
mod memory;
mod presentation;
mod processor;
mod program;
mod protocol;
mod running;
mod search;
mod stages;
mod tree;
mod unit;
mod unit_requests;

use std::time::Duration;

use crate::base::source::{NoFiles, SourceFile};
use crate::lang::Loaded;
use crate::tools::debugger::{Clock, Setup, cache_shape};
use crate::tools::lsp::Server;
use debugging::Debugging;
use protocol::{Answer, Refused, Reply, Request, Start};
use running::Running;
use unit_requests::Units;

/// How long one request keeps a program going, so that the page can show how far it has come.
const SLICE: Duration = Duration::from_millis(25);

impl Start {
    /// The program is never freed, since what borrows it lasts as long as the instance does.
    fn load(self) -> Result<(&'static Loaded, Setup), Refused> {
        let cache = self.cache.as_deref().map(cache_shape).transpose().map_err(Refused::by)?;
        Ok((
            Box::leak(Box::new(self.program.load()?)),
            Setup { input: self.input, checks: self.checks, cache },
        ))
    }
}

enum Job {
    Nothing,
    Editing(Box<Server<'static>>),
    Running(Box<Running<'static>>),
    Debugging(Box<Debugging<'static>>),
}

pub struct Playground {
    clock: Clock<'static>,
    job: Job,
    units: Units,
}

impl Playground {
    /// `clock` is looked at around each step, and may lag. `exact_clock` is for the limits of marking.
    pub fn new(clock: Clock<'static>, exact_clock: fn() -> Duration) -> Self {
        Self { clock, job: Job::Nothing, units: Units::new(exact_clock) }
    }

    /// From a [`Request`] to its [`Reply`], both in JSON. Bytes that would be too many for JSON are the `attachment`.
    pub fn answer(&mut self, request: &str, attachment: &[u8]) -> String {
        let request = serde_json::from_str(request).map_err(Refused::by);
        let reply = request
            .and_then(|request| self.carry_out(request, attachment))
            .map_or_else(Reply::Refused, Reply::Answer);
        serde_json::to_string(&reply).expect("every key of a reply is a string")
    }

    fn carry_out(&mut self, request: Request, attachment: &[u8]) -> Result<Answer, Refused> {
        Ok(match (request, &mut self.job) {
            (Request::Languages(()), _) => Answer::Languages(catalogue::languages()),
            (Request::Open { name, bytes, language }, _) => {
                program::open(&SourceFile { name, path: None, bytes }, program::language(&language)?)?
            }
            (Request::Search { language, query }, _) => {
                Answer::Search(search::search(program::language(&language)?, &query))
            }
            (Request::Survey { text }, _) => Answer::Survey(program::survey(text)),
            (Request::Label(source), _) => Answer::Label(source.labelled()?),
            (Request::Edit { language, machine }, job) => {
                let settings = program::settings(program::language(&language)?, &machine);
                *job = Job::Editing(Box::new(Server::new(&NoFiles, settings)));
                Answer::Edit(())
            }
            (Request::Tell { message, news }, Job::Editing(server)) => Answer::Tell {
                response: server.handle(&message),
                news: if news { server.news() } else { Vec::new() },
            },
            (Request::Recall { uri, strays }, Job::Editing(server)) => {
                server.recall_aims(&uri, &strays.iter().map(|stray| (stray.line, stray.meant)).collect());
                Answer::Recall(())
            }
            (Request::Run(start), job) => {
                let is_counted = start.is_counted == Some(true);
                let (loaded, setup) = start.load()?;
                *job = Job::Running(Box::new(Running::new(loaded, setup, is_counted)));
                Answer::Run(())
            }
            (Request::Advance { typed }, Job::Running(running)) => {
                if let Some(typed) = typed {
                    running.give(&typed);
                }
                let output = running.advance(self.clock);
                Answer::Advance(running.progress(output))
            }
            (Request::Counts(()), Job::Running(running)) => Answer::Counts(running.counts()),
            (Request::Debug(start), job) => {
                let (loaded, setup) = start.load()?;
                *job = Job::Debugging(Box::new(Debugging::new(loaded, setup, self.clock)));
                Answer::Debug(())
            }
            (Request::Control(control), Job::Debugging(debugging)) => {
                Answer::Control(Box::new(debugging.control(control)))
            }
            (Request::Stage { program, target, stage }, _) => {
                Answer::Stage(stages::show(&program.load()?, &target, stage)?)
            }
            (Request::Executable { program, target }, _) => {
                Answer::Executable(stages::executable(&program.load()?, &target)?)
            }
            (request, _) => self.units.carry_out(request, attachment)?,
        })
    }
}

#[cfg(test)]
mod tests;
