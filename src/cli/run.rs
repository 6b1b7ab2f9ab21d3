//! `gfsc run`.

use std::cell::OnceCell;
use std::io::{Read, Write};
use std::path::Path;

use super::arguments::{InputArguments, RunArguments, TraceFormat};
use super::{Failure, Outcome, output, reported, started};
use crate::base::text::{reason, unreadable};
use crate::lang::Loaded;
use crate::os::executable::Executable;
use crate::os::files::Input;
use crate::os::stream::{self, ProgramOutput};
use crate::os::{build, fallback, identity};
use crate::tools::run::dump::Dump;
use crate::tools::run::trace::{Table, Traced, Tracer};
use crate::tools::run::{Run, StreamError, Streams};

pub fn run(arguments: &RunArguments) -> Outcome {
    let parsed = arguments.origin.parse(&arguments.file, arguments.language.settings());
    let loaded = reported(parsed.and_then(|loaded| started(&loaded, &arguments.start)))?;
    let input = arguments.given.open()?;
    if arguments.interpret || arguments.checks || arguments.trace.is_some() || arguments.dump.is_some() {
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

impl InputArguments {
    /// `None` if the program is to have gfsc's own input.
    pub fn open(&self) -> Result<Option<Input>, Failure> {
        let open = |path: &Path| Input::open(path).map_err(|error| Failure::of(unreadable(path, &error)));
        match &self.input_text {
            Some(text) => Ok(Some(Input::holding(text.as_bytes()).map_err(StreamError::Read)?)),
            None => self.input.as_deref().map(open).transpose(),
        }
    }
}

pub fn program_output(run: &Run<'_>, is_buffered: bool) -> Result<ProgramOutput, Failure> {
    let mut output = ProgramOutput::open().map_err(StreamError::Write)?;
    if is_buffered {
        output.0.start_buffering();
    }
    if run.machine.ends_last_line() {
        output.0.end_last_line();
    }
    Ok(output)
}

/// Writes a dump or a report. If it goes to standard output, it starts a line of its own after the program's.
pub fn write_after(printed: &ProgramOutput, path: &Path, text: &str) -> Result<(), Failure> {
    let separator = if path == "-" && printed.0.is_in_a_line() { "\n" } else { "" };
    output::write_file(path, format!("{separator}{text}").as_bytes(), false)
}

fn interpret(loaded: &Loaded, input: Option<Input>, arguments: &RunArguments) -> Outcome {
    if let Some(path) = &arguments.dump {
        let read: Vec<&Path> = arguments
            .given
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
    let (max_steps, checks) = (arguments.code.max_steps, arguments.checks);
    let mut run =
        if arguments.trace.is_some() { Run::traced } else { Run::with_checks }(loaded, max_steps, checks);
    // A trace should stay in step with the output, except that output would break up a table, which shows it anyway.
    let is_buffered = arguments.trace.is_none_or(|format| format == TraceFormat::Table);
    let mut streams = Streams::new(input, program_output(&run, is_buffered)?);
    match arguments.trace {
        Some(format) => trace(format, &mut run, &mut streams)?,
        None => streams.finish(&mut run, Run::advance)?,
    }
    let report = run.report();
    if !report.is_empty() && is_buffered && streams.output.0.is_in_the_way() {
        output::print_error("\n");
    }
    output::print_error(&report);
    if let Some(path) = &arguments.dump {
        let json = serde_json::to_string(&Dump::of(&run)).map_err(Failure::of)?;
        write_after(&streams.output, path, &format!("{json}\n"))?;
    }
    Ok(run.status().unwrap_or_default())
}

fn trace(
    format: TraceFormat,
    run: &mut Run<'_>,
    streams: &mut Streams<impl Read, ProgramOutput>,
) -> Result<(), StreamError> {
    let write = |text: &str| stream::errors().write_all(text.as_bytes()).map_err(StreamError::Write);
    let mut tracer = match format {
        TraceFormat::Text => Tracer::Text,
        TraceFormat::Json => Tracer::Json,
        TraceFormat::Table => {
            let table = Table::new(run);
            write(&table.heading())?;
            Tracer::Table(table)
        }
    };
    let is_among_output = format != TraceFormat::Table && identity::output_and_errors_meet();
    let failure = OnceCell::new();
    streams.finish_unless(
        || failure.get().is_some(),
        run,
        |run, console| {
            let Traced { mut line, left_a_line_open } = tracer.step(run, console);
            if left_a_line_open && is_among_output {
                line.insert(0, '\n');
            }
            if let Err(error) = write(&line) {
                failure.get_or_init(|| error);
            }
        },
    )?;
    failure.into_inner().map_or(Ok(()), Err)
}
