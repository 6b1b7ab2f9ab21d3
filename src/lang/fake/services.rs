//! Fake assembly's one service, for interpreted IR.

use crate::ir::Service;
use crate::ir::interpret::{End, Services, World};

pub struct Own;

impl Services for Own {
    fn serve(&mut self, service: Service, arguments: &[i64], world: &mut World<'_>) -> Result<i64, End> {
        let (Service::FakeWrite, &[count, first, second, value]) = (service, arguments) else {
            return Err(End::unprovided(service));
        };
        gfsc_runtime::fake::write(world, &[first, second][..count as usize], value);
        Ok(0)
    }
}
