//! GFSsembly's services, for interpreted IR.

use gfsc_runtime::fault::Steps;
use gfsc_runtime::gfs::{Revision, exact};
use gfsc_runtime::io::Output;

use crate::ir::interpret::{End, Services, World};
use crate::ir::{Service, Type};

#[derive(Default)]
pub struct Own {
    ends_last_line: bool,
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
                let revision =
                    if revision == Revision::First as i64 { Revision::First } else { Revision::Second };
                let (program, mut output) =
                    (&world.bytes(World::region(program))[..length as usize], Vec::new());
                let (stop, position) =
                    exact::run(program, revision, Steps::remaining(limit, limit), &mut output);
                world.output.extend(output.into_iter().skip(world.output.len()));
                return Err(End::of(stop, position));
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
