//! Carries out the requests about units and classes.

use std::time::Duration;

use super::class::{self, Class};
use super::finding;
use super::protocol::{Answer, Refused, Request};
use super::tree::Tree;
use super::unit::Unit;
use crate::base::source::SourceFile;
use crate::base::text::printable;
use crate::marking::documents::hand_in::HandIn;
use crate::marking::gradebook::Gradebook;

pub struct Units {
    clock: fn() -> Duration,
    unit: Option<Unit>,
    class: Option<Class>,
}

impl Units {
    pub fn new(clock: fn() -> Duration) -> Self {
        Self { clock, unit: None, class: None }
    }

    pub fn carry_out(&mut self, request: Request, attachment: &[u8]) -> Result<Answer, Refused> {
        let attached =
            |name: &str| SourceFile { name: printable(name), path: None, bytes: attachment.to_vec() };
        Ok(match (request, &self.unit, &self.class) {
            (Request::ReadHandIn { name }, ..) => {
                let hand_in =
                    attached(&name).decode().and_then(|source| HandIn::read(&source.text)).transpose();
                Answer::ReadHandIn(
                    hand_in.map_err(|why| Refused::by(format!("{name} cannot be opened: {why}")))?,
                )
            }
            (Request::WriteHandIn(hand_in), ..) => Answer::WriteHandIn(
                hand_in
                    .written()
                    .map_err(|why| Refused::by(format!("your teacher could not open it: {why}")))?,
            ),
            (Request::IsClass(parcel), ..) => {
                Answer::IsClass(Class::open(Tree::of(&parcel, attachment)?, false)?.is_unmistakable())
            }
            (Request::OpenHandout(json), ..) => {
                let (unit, shown) = Unit::embedded_as(&json, self.clock)?;
                self.unit = Some(unit);
                Answer::OpenHandout(shown)
            }
            (Request::OpenUnit { parcel, open }, ..) => {
                let found =
                    finding::unit(Tree::of(&parcel, attachment)?, open.as_deref()).map_err(Refused::by)?;
                self.unit = found.map(|found| Unit::read(found, self.clock)).transpose()?;
                Answer::OpenUnit(self.unit.as_ref().map(Unit::shown))
            }
            (Request::Prove(()), Some(unit), _) => Answer::Prove(unit.proofs()),
            (Request::MakeHandout(()), Some(unit), _) => Answer::MakeHandout(unit.handout_in(attachment)?),
            (Request::Check { problem, program, patience }, Some(unit), _) => {
                Answer::Check(unit.check(problem, &program, patience.map(Duration::from_millis))?)
            }
            (Request::StageCase { problem, case, program }, Some(unit), _) => {
                Answer::StageCase(unit.staging(problem, case, &program)?)
            }
            (Request::OpenClass { parcel, is_one }, ..) => Answer::OpenClass(
                self.class.insert(Class::open(Tree::of(&parcel, attachment)?, is_one)?).names(),
            ),
            (Request::Mark { student, patience }, Some(unit), Some(class)) => {
                Answer::Mark(class.mark(unit, student, patience.map(Duration::from_millis))?)
            }
            (Request::GiveUp { student, why }, Some(unit), Some(class)) => {
                Answer::GiveUp(class.give_up(unit, student, &why)?)
            }
            (Request::Work { student, problem, path }, Some(unit), Some(class)) => {
                Answer::Work(class.program(unit, student, problem, &path)?)
            }
            (Request::Report(records), Some(unit), Some(class)) => {
                Answer::Report(class.reports(unit, &records)?)
            }
            (Request::Columns(()), ..) => Answer::Columns(Gradebook::columns(&attached(""))),
            (Request::Fill { name, column, records }, Some(unit), _) => {
                Answer::Fill(class::filled(unit, &attached(&name), column.as_deref(), &records)?)
            }
            _ => return Err(Refused::by("that has not been started")),
        })
    }
}
