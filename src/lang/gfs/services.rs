//! GFSsembly's services, for interpreted IR.

use gfsc_runtime::fault::{Message, Steps};
use gfsc_runtime::gfs::wide::{Refusal, Table};
use gfsc_runtime::gfs::{Revision, exact};
use gfsc_runtime::io::Output;

use crate::ir::interpret::{End, Services, World};
use crate::ir::{Service, Type};

#[derive(Default)]
pub struct Own {
    ends_last_line: bool,
    table: Option<Table>,
}

impl Own {
    fn table(&mut self) -> Result<&mut Table, End> {
        self.table.as_mut().ok_or_else(|| End::broken("there is no table of wide values yet"))
    }
}

impl Services for Own {
    fn serve(&mut self, service: Service, arguments: &[i64], world: &mut World<'_>) -> Result<i64, End> {
        match (service, arguments) {
            (Service::EndLastLine, _) => self.ends_last_line = true,
            (Service::Log, &[value]) => {
                if !world.output.is_empty() {
                    world.write(b"\n");
                }
                world.write_integer(value);
            }
            (Service::Scatter, &[memory, indices, count, value]) => {
                for number in 0..count {
                    let index = world.load(World::region(indices), 8 * number, Type::I64)?;
                    world.store(World::region(memory), 8 * index, Type::I64, value)?;
                }
            }
            (Service::Interpret, &[program, length, revision, limit]) => {
                let revision = Revision::numbered(revision);
                let (program, mut output) =
                    (&world.bytes(World::region(program))[..length as usize], Vec::new());
                let (stop, position) =
                    exact::run(program, revision, Steps::remaining(limit, limit), &mut output);
                world.output.extend(output.into_iter().skip(world.output.len()));
                return Err(End::of(stop, position));
            }
            (Service::WideStart, &[program, length, revision, _]) => {
                let program = &world.bytes(World::region(program))[..length as usize];
                self.table = Some(Table::new(program, Revision::numbered(revision)));
            }
            (Service::WideStep, &[position, first, second]) => {
                let has_written = !world.output.is_empty();
                return match self.table()?.step(position as usize, [first, second], has_written, world) {
                    Ok(word) => Ok(word),
                    Err(Refusal::Fault(fault)) => Err(End::at(position)(fault)),
                    Err(Refusal::Full) => Err(End::Replay),
                };
            }
            (Service::WideCompare, &[position]) => return Ok(self.table()?.compare(position as usize) as i64),
            (Service::WideFault, &[message, position, first, second]) => {
                let template = world.text(World::region(message));
                return Err(End::at(position)(self.table()?.fault(
                    Message(&template),
                    position as usize,
                    first,
                    second,
                )));
            }
            _ => return Err(End::unprovided(service)),
        }
        Ok(0)
    }

    fn finish(&mut self, world: &mut World<'_>) {
        if self.ends_last_line && world.output.last().is_some_and(|&last| last != b'\n') {
            world.write(b"\n");
        }
    }
}
