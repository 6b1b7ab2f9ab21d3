//! `gfsc run`.

use std::io::{Read, Write};
use std::path::Path;

use super::arguments::RunArguments;
use super::{Failure, Outcome, output, reported, started};
use crate::base::text::{reason, unreadable};
use crate::lang::Loaded;
use crate::os::executable::Executable;
use crate::os::files::Input;
use crate::os::stream::{self, ProgramOutput};
use crate::os::{build, fallback, identity};
use crate::tools::run::dump::Dump;
use crate::tools::run::trace::{self, Traced};
use crate::tools::run::{Run, StreamError, Streams};

pub fn run(arguments: &RunArguments) -> Outcome {
    let parsed = arguments.origin.parse(&arguments.file, arguments.language.settings());
    let loaded = reported(parsed.and_then(|loaded| started(&loaded, &arguments.start)))?;
    let input = match &arguments.input_text {
        Some(text) => Some(Input::holding(text.as_bytes()).map_err(StreamError::Read)?),
        None => arguments.input.as_deref().map(open).transpose()?,
    };
    if arguments.interpret || arguments.checks || arguments.trace || arguments.dump.is_some() {
        return interpret(&loaded, input, arguments);
    }
    let cause = match build::executable(&loaded, &arguments.code.options(), arguments.code.linker) {
        Err(error) => fallback::after_building(&error).ok_or(error)?,
        Ok(linked) => match Executable::new(&linked.executable)
            .and_then(|built| built.take_over(input.as_ref()))
        {
            Ok(status) => return Ok(status),
            Err(error) => fallback::after_starting(&error)
                .ok_or_else(|| Failure::of(format!("cannot run the compiled program: {}", reason(&error))))?,
        },
    };
    output::print_error(&fallback::note(&cause));
    interpret(&loaded, input, arguments)
}

fn open(path: &Path) -> Result<Input, Failure> {
    Input::open(path).map_err(|error| Failure::of(unreadable(path, &error)))
}

fn interpret(loaded: &Loaded, input: Option<Input>, arguments: &RunArguments) -> Outcome {
    if let Some(path) = &arguments.dump {
        let read: Vec<&Path> = arguments
            .input
            .iter()
            .chain([&arguments.file])
            .chain(&arguments.origin.from)
            .map(AsRef::as_ref)
            .collect();
        output::protect_sources(path, loaded, &read)?;
    }
    let input: Box<dyn Read> =
        if let Some(file) = input { Box::new(file) } else { Box::new(stream::input()) };
    let mut run = Run::with_checks(loaded, arguments.code.max_steps, arguments.checks);
    let mut output = ProgramOutput::open().map_err(StreamError::Write)?;
    // A trace should stay in step with the output.
    if !arguments.trace {
        output.0.start_buffering();
    }
    if run.machine.ends_last_line() {
        output.0.end_last_line();
    }
    let mut streams = Streams::new(input, output);
    if arguments.trace {
        let (mut failure, is_with_output) = (None, identity::output_and_errors_meet());
        streams.finish(&mut run, |run, console| {
            let Traced { mut line, left_a_line_open } = trace::step(run, console);
            if left_a_line_open && is_with_output {
                line.insert(0, '\n');
            }
            if let Err(error) = stream::errors().write_all(line.as_bytes()) {
                (failure, run.stop) =
                    (Some(StreamError::Write(error)), Some(gfsc_runtime::fault::Stop::Exit(0)));
            }
        })?;
        failure.map_or(Ok(()), Err)?;
    } else {
        streams.finish(&mut run, Run::advance)?;
    }
    let report = run.report();
    if !report.is_empty() && !arguments.trace && streams.output.0.is_in_the_way() {
        output::print_error("\n");
    }
    output::print_error(&report);
    if let Some(path) = &arguments.dump {
        // After the program's own output, the dump starts a line of its own.
        let separator = if path == "-" && streams.output.0.is_in_a_line() { "\n" } else { "" };
        let json = serde_json::to_string(&Dump::of(&run)).map_err(Failure::of)?;
        output::write_file(path, format!("{separator}{json}\n").as_bytes(), false)?;
    }
    Ok(run.status().unwrap_or_default())
}
