//! Checks one case of an assignment file.

use toml::{Spanned, Value};

use super::file::{self, Table};
use super::reader::{Reader, Result};
use super::{Case, Problem};
use crate::base::limits;
use crate::base::text::printable;
use crate::lang::NO_CALLS;
use crate::lang::common::start::{Named, Request};
use crate::marking::judge::saved::{self, Saved};
use crate::marking::judge::{Compare, Expectation, Status, TOLERANCE};

const MOST_POINTS: f64 = 1e6;

impl Reader<'_> {
    pub fn case(&mut self, written: &Spanned<file::Case>, problem: &Problem, table: &Table) -> Result<Case> {
        let case = written.get_ref();
        let points = match &case.points {
            Some(points) if !(0.0..=MOST_POINTS).contains(points.get_ref()) => {
                return Err(self.error(points.span(), "points go from 0 to 1,000,000"));
            }
            points => points.as_ref().map_or(1.0, |points| points.get_ref().abs()),
        };
        if let Some(input) = case.input.as_ref().or(case.input_file.as_ref()) {
            self.require(input.span(), |machine| match machine.language.reads {
                true => Ok(()),
                false => Err(format!(
                    "{} cannot read input; give the case a `start` instead",
                    machine.language.title
                )),
            })?;
        }
        if let Some(label) = &case.call {
            self.require(label.span(), |machine| {
                machine.language.calls.then_some(()).ok_or_else(|| NO_CALLS.to_owned())
            })?;
        }
        let saved_input = self.text(&case.input, &case.input_file)?.unwrap_or_default();
        let input = if case.input_file.is_some() { saved::plain(&saved_input) } else { saved_input.clone() };
        let input_file =
            case.input_file.as_ref().filter(|_| input == saved_input).map(|name| self.path(name));
        let output = self.text(&case.output, &case.output_file)?.map(Saved::of);
        let status = case.status.as_ref().map(|status| self.status(status)).transpose()?;
        let (start, end) = (self.state(&case.start, true)?, self.state(&case.end, false)?);
        if output.is_none()
            && status.is_none()
            && case.like_solution.is_empty()
            && end.iter().all(|named| named.values.is_empty())
        {
            return Err(self
                .error(written.span(), "this case checks nothing")
                .help("give it `output`, `end`, `status` or `like-solution`"));
        }
        let compare = case.compare.or(table.compare).unwrap_or(Compare::Lines);
        if let Some(tolerance) = &case.tolerance
            && compare != Compare::Numbers
        {
            return Err(self.error(tolerance.span(), "a tolerance needs `compare = \"numbers\"`"));
        }
        let tolerance = self.tolerance(case.tolerance.as_ref().or(table.tolerance.as_ref()))?;
        let mut checked = Case {
            problem: problem.name.clone(),
            name: case.name.as_ref().filter(|name| !name.get_ref().is_empty()).map_or_else(
                || format!("case {}", problem.cases.len() + 1),
                |name| printable(name.get_ref()),
            ),
            points,
            is_hidden: case.hidden,
            max_steps: case.max_steps.or(table.max_steps).unwrap_or(limits::RUN_STEPS),
            start: Request { values: start, call: case.call.as_ref().map(|label| label.get_ref().clone()) },
            end,
            input,
            input_file,
            expectation: Expectation { output, compare, tolerance, status: status.unwrap_or(Status::Any) },
        };
        self.take_from_solution(&mut checked, case, problem)?;
        if checked.expectation.output.as_ref().is_some_and(|output| compare.ignores_all_of(output.plain())) {
            let lacking = if compare == Compare::Numbers { "numbers" } else { "words" };
            return Err(self
                .error(written.span(), format!("this case's output has no {lacking} to compare"))
                .help("give it `compare = \"lines\"`"));
        }
        Ok(checked)
    }

    fn tolerance(&self, written: Option<&Spanned<f64>>) -> Result<f64> {
        match written {
            None => Ok(TOLERANCE),
            Some(tolerance) if (0.0..=1.0).contains(tolerance.get_ref()) => Ok(*tolerance.get_ref()),
            Some(tolerance) => {
                Err(self.error(tolerance.span(), "a tolerance is relative, and goes from 0 to 1"))
            }
        }
    }

    /// What is written in place, or in a file.
    fn text(
        &mut self,
        in_place: &Option<Spanned<String>>,
        file: &Option<Spanned<String>>,
    ) -> Result<Option<Vec<u8>>> {
        let Some(name) = file else {
            return Ok(in_place.as_ref().map(|text| text.get_ref().clone().into_bytes()));
        };
        if in_place.is_some() {
            return Err(self.error(name.span(), "the case has this both in place and as a file"));
        }
        Ok(Some(self.named_file(name)?.bytes))
    }

    fn status(&self, written: &Spanned<Value>) -> Result<Status> {
        let status = match written.get_ref() {
            Value::Integer(number) => u8::try_from(*number).ok().map(Status::Exactly),
            Value::String(word) => Status::named(word).filter(|&status| status != Status::Refusal),
            _ => None,
        };
        status.ok_or_else(|| {
            self.error(written.span(), "a status is a number from 0 to 255, \"any\" or \"fault\"")
        })
    }

    fn state(&mut self, written: &file::State, is_start: bool) -> Result<Vec<Named>> {
        let mut state = Vec::new();
        for (name, value) in written {
            let literal = |value: &Value| match value {
                Value::Integer(number) => Ok(number.to_string()),
                Value::Float(number) => Ok(format!("{number:?}")),
                Value::String(text) => Ok(text.clone()),
                _ => Err(self.error(name.span(), "expected a number, or a list of numbers")),
            };
            let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let named = Named {
                name: name.get_ref().clone(),
                values: list.iter().map(literal).collect::<Result<_>>()?,
            };
            self.require(name.span(), |machine| match is_start {
                true => machine.started(&Request { values: vec![named.clone()], call: None }).map(drop),
                false => machine.can_end_with(&named),
            })?;
            state.push(named);
        }
        Ok(state)
    }
}
