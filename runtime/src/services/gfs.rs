//! Services for GFSsembly.

use alloc::vec::Vec;
use core::convert::Infallible;

use super::{Halt, Host, NoReplay, Outcome, Region, Services, at};
use crate::fault::{Message, Steps};
use crate::gfs::wide::{Refusal, Table};
use crate::gfs::{Revision, exact};
use crate::slow_path;

/// The table of wide values, and what the interpreter needs if that table fills up.
pub struct Wide {
    table: Table,
    program: Vec<u8>,
    revision: Revision,
    step_limit: i64,
}

impl<H: Host> Services<'_, H> {
    pub fn end_last_line(&mut self) -> Outcome {
        self.host.end_last_line();
        Ok(())
    }

    pub fn log(&mut self, value: i64) -> Outcome {
        self.host.write_line_and_integer(self.host.has_written(), value);
        Ok(())
    }

    pub fn scatter(
        &mut self,
        memory: &mut Region<'_>,
        indices: &Region<'_>,
        count: usize,
        value: i64,
    ) -> Outcome {
        for &index in indices.cells::<i64>(0, count) {
            memory.cells_mut(index as usize, 1)[0] = value;
        }
        Ok(())
    }

    pub fn interpret(
        &mut self,
        program: &Region<'_>,
        length: usize,
        revision: i64,
        step_limit: i64,
    ) -> Outcome<Infallible> {
        Err(self.start_again_in_interpreter(
            program.cells(0, length),
            Revision::numbered(revision),
            step_limit,
        ))
    }

    fn start_again_in_interpreter(
        &mut self,
        program: &[u8],
        revision: Revision,
        step_limit: i64,
    ) -> Halt<NoReplay> {
        self.host.note_slow_path(slow_path::INTERPRETER);
        self.host.start_again();
        let (stop, position) =
            exact::run(program, revision, Steps::remaining(step_limit, step_limit), self.host);
        Halt::Stop(stop, position)
    }

    pub fn wide_start(
        &mut self,
        program: &Region<'_>,
        length: usize,
        revision: i64,
        step_limit: i64,
    ) -> Outcome {
        let program = program.cells(0, length).to_vec();
        let revision = Revision::numbered(revision);
        self.state.wide = Some(Wide { table: Table::new(&program, revision), program, revision, step_limit });
        Ok(())
    }

    pub fn wide_step(&mut self, position: usize, first: i64, second: i64) -> Outcome<i64> {
        let wide = self.state.wide.as_mut().ok_or(Halt::Bug)?;
        match wide.table.step(position, [first, second], self.host.has_written(), self.host) {
            Ok(word) => Ok(word),
            Err(Refusal::Fault(fault)) => Err(at(position)(fault)),
            Err(Refusal::Full) => {
                let Wide { table, program, revision, step_limit } =
                    self.state.wide.take().ok_or(Halt::Bug)?;
                // The interpreter needs the table's memory.
                drop(table);
                Err(self.start_again_in_interpreter(&program, revision, step_limit))
            }
        }
    }

    pub fn wide_compare(&mut self, position: usize) -> Outcome<i64> {
        let wide = self.state.wide.as_ref().ok_or(Halt::Bug)?;
        Ok(wide.table.compare(position) as i64)
    }

    pub fn wide_fault(
        &mut self,
        message: &Region<'_>,
        position: usize,
        first: i64,
        second: i64,
    ) -> Outcome<Infallible> {
        let wide = self.state.wide.as_ref().ok_or(Halt::Bug)?;
        Err(at(position)(wide.table.fault(Message(message.text()), position, first, second)))
    }
}
