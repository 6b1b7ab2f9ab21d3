//! A view of the compiler's insides, for its own tests.

mod apply;
pub mod blame;
mod effort;
#[cfg(fuzzing)]
pub mod fuzzing;
mod probed;
mod tracked;

use std::collections::BTreeSet;
use std::path::Path;

use crate::api::{Error, Options};
use crate::compiler::{self, Watcher, opt};
use crate::ir::text::{parse, print};
use crate::ir::{View, verify};
use crate::lang::{Entry, LANGUAGES, Language};
use crate::machine::Machine;
use crate::tools::run::{Run, Streams};

pub use apply::{apply, executable};
pub use effort::{Effort, effort};
pub use probed::{Traced, profiled, traced};
pub use tracked::{Checked, Screen, in_the_debugger, under_checks};

/// The name of every language.
pub fn languages() -> Vec<&'static str> {
    LANGUAGES.iter().map(|language| language.name).collect()
}

/// The same, without a revision that only an option can choose.
pub fn detected_languages() -> Vec<&'static str> {
    LANGUAGES.iter().filter(|language| language.can_be_detected()).map(|language| language.name).collect()
}

/// A language's table of instructions.
pub fn instructions(language: &str) -> Vec<Entry> {
    Language::named(language).map_or_else(Vec::new, |language| (language.instructions)())
}

/// The name of every pass, and of the stages before them that only some programs need.
pub fn passes() -> BTreeSet<&'static str> {
    opt::PIPELINE
        .iter()
        .map(|pass| pass.name)
        .chain(["inlining", "target_prediction", "leaf_inlining", "jump_tables"])
        .collect()
}

/// The passes that change a program.
pub fn passes_that_change(
    path: &Path,
    source: &[u8],
    options: &Options,
) -> Result<BTreeSet<&'static str>, Error> {
    let mut names = BTreeSet::new();
    let mut note = |name, _: View<'_>| _ = names.insert(name);
    compiler::module(&options.load(path, source)?, &options.build(), Watcher(Some(&mut note)))
        .map_err(Error::new)?;
    Ok(names)
}

/// The first stage after which the IR does not do what the reference interpreter does, and how it differs.
pub fn first_wrong_stage(
    path: &Path,
    source: &[u8],
    input: &[u8],
    options: &Options,
) -> Result<Option<String>, Error> {
    Ok(blame::first_wrong_stage(&options.load(path, source)?, &options.build(), input))
}

/// Prints a program at every stage and parses that back. The error says where the two first differ.
pub fn round_trip(path: &Path, source: &[u8], options: &Options) -> Result<(), Error> {
    let mut problem = None;
    let mut check = |stage, view: View<'_>| {
        let text = printed(view);
        let again = parse::program(&text).and_then(|parsed| {
            verify::program(parsed.view())?;
            Ok(printed(parsed.view()))
        });
        if again.as_ref() != Ok(&text) {
            problem.get_or_insert(format!(
                "after `{stage}`:\n{text}\nbecomes\n{}",
                again.unwrap_or_else(|error| error)
            ));
        }
    };
    compiler::module(&options.load(path, source)?, &options.build(), Watcher(Some(&mut check)))
        .map_err(Error::new)?;
    problem.map_or(Ok(()), |problem| Err(Error::new(problem)))
}

fn printed(view: View<'_>) -> String {
    print::program(view, &|_| String::new())
}

/// Whether a run with no input ever has a value beyond 64 bits in a register.
pub fn goes_beyond_64_bits(path: &Path, source: &[u8], options: &Options) -> Result<bool, Error> {
    let mut is_beyond = false;
    follow(path, source, &[], options, |machine| {
        is_beyond = machine.registers().iter().any(|(_, value)| value.small().is_none());
        !is_beyond
    })?;
    Ok(is_beyond)
}

/// The address of each cell that a run stores to.
pub fn stored_addresses(
    path: &Path,
    source: &[u8],
    input: &[u8],
    options: &Options,
) -> Result<BTreeSet<i64>, Error> {
    let mut addresses = BTreeSet::new();
    follow(path, source, input, options, |machine| {
        addresses.extend(machine.written());
        true
    })?;
    Ok(addresses)
}

/// Interprets a program, and shows `goes_on` its machine after each step, for as long as that gives `true`.
fn follow(
    path: &Path,
    source: &[u8],
    input: &[u8],
    options: &Options,
    mut goes_on: impl FnMut(&dyn Machine) -> bool,
) -> Result<(), Error> {
    let loaded = options.load(path, source)?;
    let (mut run, mut streams) =
        (Run::new(&loaded, options.build().step_limit), Streams::new(input, Vec::new()));
    while run.stop.is_none() {
        run.step(&mut streams);
        if !goes_on(&*run.machine) {
            break;
        }
    }
    Ok(())
}
