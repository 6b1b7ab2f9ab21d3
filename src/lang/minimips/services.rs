//! mini-MIPS's services, for interpreted IR.

use gfsc_runtime::fault::Steps;
use gfsc_runtime::minimips::{fallback, write_string};

use crate::ir::Service;
use crate::ir::interpret::{End, Services, World};
use crate::lang::mips::services::Shared;

pub struct Own;

impl Services for Own {
    fn serve(&mut self, service: Service, arguments: &[i64], world: &mut World<'_>) -> Result<i64, End> {
        match (service, arguments) {
            (Service::MipsWriteString, &[memory, position, address]) => {
                let memory = words(world, memory);
                write_string(world, &memory, address as i32).map(|()| 0).map_err(End::at(position))
            }
            (Service::MipsStep, &[memory_region, register_region, address, _, length, limit, left]) => {
                let (memory, registers) =
                    (&mut words(world, memory_region), &mut words(world, register_region));
                let steps = Steps::remaining(left, limit);
                let mut machine = fallback::Machine {
                    registers,
                    memory,
                    address: address as usize,
                    length: length as usize,
                    steps,
                };
                machine.step(world).map_err(|stop| End::of(stop, machine.address))?;
                let next = machine.address as i64;
                for (region, words) in [(memory_region, &memory[..]), (register_region, &registers[..])] {
                    *world.bytes(World::region(region)) =
                        words.iter().flat_map(|word| word.to_le_bytes()).collect();
                }
                Ok(next)
            }
            _ => Shared.serve(service, arguments, world),
        }
    }
}

fn words<const COUNT: usize>(world: &mut World<'_>, region: i64) -> [i32; COUNT] {
    let words = super::words(world.bytes(World::region(region)));
    std::array::from_fn(|index| words[index])
}
