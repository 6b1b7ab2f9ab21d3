//! A problem's solution, and the values that `like-solution` takes from it.

use std::collections::BTreeSet;

use toml::Spanned;

use super::reader::{Reader, Result};
use super::{Case, Problem, file, given};
use crate::base::text::{quoted, shortened};
use crate::lang::common::naming;
use crate::lang::common::start::{Named, Preset};
use crate::lang::{self, Loaded, Settings};
use crate::machine::shadow::Kind;
use crate::machine::{Location, Value};
use crate::marking::interpret;
use crate::marking::judge::saved::Saved;
use crate::marking::judge::{self, Cause, Ending, Finished, Status};
use crate::tools::run::Run;

/// Of memory, in one case.
const MOST_CELLS: usize = 100_000;

impl Reader<'_> {
    pub fn solution(&mut self, name: &Spanned<String>, settings: &Settings) -> Result<Loaded> {
        let file = self.named_file(name)?;
        let loaded = lang::load(&file, settings, self.files).map_err(|refusal| {
            self.error(name.span(), "the solution does not compile").help(refusal.render(false).trim_end())
        })?;
        self.paths.extend(loaded.sources.iter().skip(1).filter_map(|import| import.path.clone()));
        Ok(loaded)
    }

    /// Runs the solution as a student's program is run, and has `case` expect what that leaves.
    pub fn take_from_solution(&self, case: &mut Case, written: &file::Case, problem: &Problem) -> Result<()> {
        let Some(first) = written.like_solution.first() else { return Ok(()) };
        let Some(solution) = &problem.solution else {
            return Err(self
                .error(first.span(), "there is no solution")
                .help("name its file with `solution = \"...\"`"));
        };
        let failure = |why: &str| {
            self.error(first.span(), "the solution fails this case, so it gives no values")
                .help(why.trim_end())
        };
        let scratch = problem.added_cells(solution);
        let started =
            solution.started(&given::with_cells(&case.start, &scratch)).map_err(|why| failure(&why))?;
        // The tracker knows which values are floats.
        let mut run = Run::tracked(&started, Some(case.max_steps), problem.checks);
        let may_fault = case.expectation.status.allows_a_fault()
            || written.like_solution.iter().any(|part| part.get_ref() == "status");
        let finished = self.finish(&mut run, case, problem, may_fault).map_err(|why| failure(&why))?;

        for part in &written.like_solution {
            let twice =
                || self.error(part.span(), format!("the case has its own {} too", quoted(part.get_ref())));
            match &**part.get_ref() {
                "output" if written.output.is_some() || written.output_file.is_some() => return Err(twice()),
                "status" if written.status.is_some() => return Err(twice()),
                "output" => case.expectation.output = Some(Saved::of(finished.output.clone())),
                "status" if finished.cause == Cause::Fault => case.expectation.status = Status::Fault,
                "status" => case.expectation.status = Status::Exactly(finished.status),
                name => {
                    let values = match name {
                        "memory" => memory(&run, case, scratch.len()),
                        _ => one_value(&run, name).map(|named| vec![named]),
                    };
                    case.end.extend(values.map_err(|why| self.error(part.span(), why))?);
                }
            }
        }
        Ok(())
    }

    /// The error says how the run went wrong.
    fn finish(
        &self,
        run: &mut Run<'_>,
        case: &Case,
        problem: &Problem,
        may_fault: bool,
    ) -> std::result::Result<Finished, String> {
        let limits = problem.limits.generous();
        let finished = match interpret::within(limits, run, &case.input, self.processor)
            .map_err(|error| error.to_string())?
        {
            Ending::Finished(finished) => finished,
            Ending::OutOfTime(_) => {
                return Err(format!("it was still running after {:?}", limits.processor_time));
            }
            Ending::TooMuchOutput(_) => {
                return Err(format!("it wrote more than {} bytes", limits.output_bytes));
            }
        };
        if finished.cause == Cause::StepLimit || (finished.cause == Cause::Fault && !may_fault) {
            return Err(finished.report);
        }
        match judge::state(run, case.start.call.as_deref(), &[]) {
            Some(unreturned) => Err(unreturned.detail),
            None => Ok(finished),
        }
    }
}

fn spelt(run: &Run<'_>, location: Location) -> Option<String> {
    let (value, tracker) = (run.machine.value_at(location)?, run.tracker.as_ref()?);
    Some(match tracker.kind_at(location) {
        Kind::Float => naming::spelt(&tracker.conventions, &value, Kind::Float),
        _ => value.exact().to_string(),
    })
}

fn one_value(run: &Run<'_>, name: &str) -> std::result::Result<Named, String> {
    let location = naming::fixed_location(&run.loaded.conventions(), name).ok_or_else(|| {
        format!("{} is not `output`, `status`, `memory`, a register or a cell", quoted(name))
    })?;
    let value =
        spelt(run, location).ok_or_else(|| format!("the solution ends with no {}", shortened(name, 40)))?;
    Ok(Named { name: name.to_owned(), values: vec![value] })
}

/// The cells that any right program would leave as the solution does. The last `scratch` cells are its own.
fn memory(run: &Run<'_>, case: &Case, scratch: usize) -> std::result::Result<Vec<Named>, String> {
    let conventions = run.loaded.conventions();
    let presets = case.start.values.iter().filter_map(|named| Preset::of(named, &conventions).ok());
    let mut addresses = BTreeSet::new();
    for given in presets.flat_map(|preset| preset.values) {
        if let Location::Cell(address) = given.location {
            addresses.insert(address);
        }
    }
    // Other memory holds the program or its stack too, which are the solution's own affair.
    if conventions.unset_memory == i64::MAX {
        let cells: Vec<Value> = run.machine.memory().into_iter().flat_map(|run| run.values).collect();
        let has_fixed_size =
            run.loaded.language.empty_program(&Settings::default())?.program.machine().cell(0).is_some();
        let length = match has_fixed_size {
            true => cells.iter().rposition(|cell| *cell != Value::default()).map_or(1, |last| last + 1),
            false => cells.len().saturating_sub(scratch),
        };
        addresses.extend(0..length.min(MOST_CELLS + 1) as i64);
    }
    if addresses.is_empty() {
        return Err("there is no memory to compare: give the case's `start` the cells that count".to_owned());
    }
    if addresses.len() > MOST_CELLS {
        return Err("`like-solution` compares up to 100,000 cells".to_owned());
    }
    let mut stretches: Vec<Named> = Vec::new();
    for &address in &addresses {
        let Some(value) = spelt(run, Location::Cell(address)) else { continue };
        match stretches.last_mut() {
            Some(last) if addresses.contains(&(address - conventions.stride)) => last.values.push(value),
            _ if address == conventions.first_cell => {
                stretches.push(Named { name: "memory".to_owned(), values: vec![value] })
            }
            _ => stretches.push(Named { name: format!("memory[{address}]"), values: vec![value] }),
        }
    }
    Ok(stretches)
}
