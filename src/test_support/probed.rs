//! Runs that have a probe: a trace, and a profile.

use std::io;
use std::path::Path;

use crate::api::{Error, Options, Outcome};
use crate::machine::Location;
use crate::tools::profile::{Costs, Profile};
use crate::tools::run::{Run, Streams};

/// How the run ends, and its profile as JSON, with the usual cache.
pub fn profiled(
    path: &Path,
    source: &[u8],
    input: &[u8],
    options: &Options,
) -> Result<(Outcome, String), Error> {
    let loaded = options.load(path, source)?;
    let mut run = Run::new(&loaded, options.build().step_limit).metered("".parse().ok());
    let outcome = Outcome::of(&mut run, input)?;
    let json = run.meter().map(|meter| Profile::new(&loaded, meter, &Costs::default()).json());
    Ok((outcome, json.unwrap_or_default()))
}

#[derive(Default)]
pub struct Traced {
    pub loads: u64,
    pub stores: u64,
    /// The first step that changed something without telling of it, or told of a value that is not there.
    pub untruth: Option<String>,
}

pub fn traced(path: &Path, source: &[u8], input: &[u8], options: &Options) -> Result<Traced, Error> {
    let loaded = options.load(path, source)?;
    let mut run = Run::traced(&loaded, options.build().step_limit, false);
    let (mut streams, mut traced) = (Streams::new(input, io::sink()), Traced::default());
    while run.stop.is_none() {
        let (before, taken) = (run.machine.registers(), run.steps.taken);
        run.step(&mut streams);
        let Some(accesses) = run.accesses().filter(|_| run.steps.taken > taken) else { break };
        let is_cell = |location: Location| matches!(location, Location::Cell(_));
        traced.loads += accesses.reads.iter().filter(|access| is_cell(access.location)).count() as u64;
        traced.stores += accesses.writes.iter().filter(|access| is_cell(access.location)).count() as u64;

        let machine = &run.machine;
        let is_counter = |number: usize| Some(before[number].0) == machine.program_counter();
        let registers = (0..before.len())
            .filter(|&number| !is_counter(number) && machine.register(number) != before[number].1);
        let changed = registers
            .map(Location::Register)
            .chain(machine.written().step_by(run.loaded.conventions().stride as usize).map(Location::Cell));
        let told = |location| accesses.writes.iter().rfind(|access| access.location == location);
        for location in changed {
            if told(location).map(|access| access.value.clone()) != machine.value_at(location) {
                traced.untruth.get_or_insert_with(|| format!("step {} at {location:?}", run.steps.taken));
            }
        }
    }
    Ok(traced)
}
