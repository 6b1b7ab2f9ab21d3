//! The service for Fake assembly.

use super::{Host, Outcome, Services};
use crate::fake;

impl<H: Host> Services<'_, H> {
    pub fn fake_write(&mut self, count: usize, first: i64, second: i64, value: i64) -> Outcome {
        fake::write(self.host, &[first, second][..count], value);
        Ok(())
    }
}
