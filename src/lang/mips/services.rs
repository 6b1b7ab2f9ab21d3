//! The service that both dialects call, for interpreted IR.

use gfsc_runtime::numbers::scan_integer;

use crate::ir::Service;
use crate::ir::interpret::{End, Services, World};

pub struct Shared;

impl Services for Shared {
    fn serve(&mut self, service: Service, arguments: &[i64], world: &mut World<'_>) -> Result<i64, End> {
        match (service, arguments) {
            (Service::ScanInteger, &[position]) => scan_integer(world).map_err(End::at(position)),
            _ => Err(End::unprovided(service)),
        }
    }
}
