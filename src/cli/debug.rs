//! `gfsc debug`: reads the program and its input, at the start and again on request.

use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use super::arguments::DebugArguments;
use super::screen::{self, Session};
use super::{Failure, Outcome, parse_and_start, reported};
use crate::base::diagnostic::Refusal;
use crate::base::limits::SOURCE_BYTES;
use crate::base::source::Files;
use crate::base::text::{reason, shown, unreadable};
use crate::os::files::{Disk, Input};
use crate::os::{stream, terminal};
use crate::tools::debugger::Setup;

pub fn debug(arguments: &DebugArguments) -> Outcome {
    let loaded = reported(parse_and_start(&arguments.file, &arguments.language, &arguments.start))?;
    if !terminal::is_interactive() {
        let advice =
            format!("to see every step without one, use `gfsc run --trace {}`", shown(&arguments.file));
        return Err(Failure::of(format!("the debugger needs a terminal; {advice}")));
    }
    let input = arguments.given.input.as_deref().map(read_input).transpose().map_err(Failure::of)?;
    let input = input.or_else(|| arguments.given.input_text.clone().map(String::into_bytes));
    let session = Session {
        loaded: Rc::new(loaded),
        setup: Setup { input, checks: arguments.checks, cache: arguments.cache },
    };
    let colour = terminal::wants_colour(&stream::output());
    screen::run(session, &|old| reload(arguments, old), colour)
        .map_err(|error| Failure::of(format!("the terminal failed: {}", reason(&error))))?;
    Ok(0)
}

fn read_input(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    Input::open(path)
        .and_then(|input| input.take(SOURCE_BYTES as u64).read_to_end(&mut bytes))
        .map_err(|error| unreadable(path, &error))?;
    Ok(bytes)
}

fn reload(arguments: &DebugArguments, old: &Session) -> Result<Session, Refusal> {
    // A pipe or a terminal has nothing more to give. A file that has gone is worth an error.
    let can_be_reread = |path: &Path| path != "-" && (Disk.is_file(path) || Disk.canonical(path).is_none());
    let mut session = old.clone();
    if can_be_reread(&arguments.file) {
        session.loaded = Rc::new(parse_and_start(&arguments.file, &arguments.language, &arguments.start)?);
    }
    if let Some(path) = arguments.given.input.as_deref().filter(|path| can_be_reread(path)) {
        session.setup.input = Some(read_input(path)?);
    }
    Ok(session)
}
