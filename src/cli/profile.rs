//! `gfsc profile`.

use std::io::Read;
use std::path::Path;

use super::arguments::{ProfileArguments, ProfileFormat};
use super::{Failure, Outcome, output, parse_and_start, reported, run};
use crate::base::source::{Files, Source};
use crate::base::text::shown;
use crate::os::abandonable::Abandonable;
use crate::os::files::Disk;
use crate::os::{identity, interrupt, stream};
use crate::tools::profile::{Costs, Profile};
use crate::tools::run::{Run, Streams};

pub fn profile(arguments: &ProfileArguments) -> Outcome {
    let loaded = reported(parse_and_start(&arguments.file, &arguments.language, &arguments.start))?;
    let costs = Costs::parse(&arguments.cycles.join(","), loaded.language);
    let costs = costs.map_err(|problem| Failure::Usage(format!("in --cycles, {problem}")))?;
    if arguments.format == ProfileFormat::Lcov && loaded.is_decoded() {
        return Err(Failure::of(format!(
            "{} has no lines for lcov; `--emit source` writes some",
            loaded.name
        )));
    }
    if let Some(path) = &arguments.output {
        let read: Vec<&Path> =
            arguments.given.input.iter().chain([&arguments.file]).map(AsRef::as_ref).collect();
        output::protect_sources(path, &loaded, &read)?;
    }
    let input: Box<dyn Read + Send> = match arguments.given.open()? {
        Some(file) => Box::new(file),
        None => Box::new(stream::input()),
    };
    let mut run = Run::new(&loaded, arguments.max_steps).metered(arguments.cache);
    let mut streams = Streams::new(Abandonable::new(input), run::program_output(&run, true)?);

    // An endless program is the likeliest to be profiled. Ctrl-C takes effect once the report is written.
    let _deferred = interrupt::defer();
    let finished = streams.finish_unless(interrupt::is_pending, &mut run, Run::advance);
    // The program's own ending means nothing if it was cut off from its input or its output.
    let ending = match &finished {
        _ if interrupt::is_pending() => "interrupted\n".to_owned(),
        Ok(()) => run.report(),
        Err(_) => String::new(),
    };
    let follows_output = arguments.output.is_none() && identity::output_and_errors_meet();
    let written = &streams.output.0;
    if (follows_output && written.is_in_a_line()) || (!ending.is_empty() && written.is_in_the_way()) {
        output::print_error("\n");
    }
    output::print_error(&ending);

    let profile = Profile::new(&loaded, run.meter().expect("the run is metered"), &costs);
    let text = match arguments.format {
        ProfileFormat::Text => profile.text(),
        ProfileFormat::Json => profile.json(),
        ProfileFormat::Lcov => profile.lcov(whole_path),
    };
    match &arguments.output {
        None => output::print_error(&text),
        Some(path) => {
            run::write_after(&streams.output, path, &text)
                // The run may have taken long.
                .inspect_err(|failure| {
                    if !matches!(failure, Failure::ClosedPipe) {
                        output::print_error(&text)
                    }
                })?;
        }
    }
    finished.or_else(|error| if interrupt::is_pending() { Ok(()) } else { Err(error) })?;
    Ok(run.status().unwrap_or_default())
}

/// `genhtml` may be run in any folder.
fn whole_path(source: &Source) -> String {
    source
        .path
        .as_deref()
        .and_then(|path| Disk.canonical(path))
        .map_or_else(|| source.name.clone(), |path| shown(&path))
}
