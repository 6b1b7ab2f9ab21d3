//! Services for any language.

use core::convert::Infallible;

use super::{Halt, Host, Outcome, PreparedReplay, Region, Replay, Services, at};
use crate::fault::{Message, Stop};
use crate::{numbers, slow_path};

impl<H: Host> Services<'_, H> {
    pub fn exit(&mut self, status: i64) -> Outcome<Infallible> {
        Err(Halt::Exit(status as u8))
    }

    pub fn fault(
        &mut self,
        message: &Region<'_>,
        position: usize,
        first: i64,
        second: i64,
    ) -> Outcome<Infallible> {
        Err(at(position)(Message(message.text()).with(&[&first, &second])))
    }

    pub fn bug(&mut self) -> Outcome<Infallible> {
        Err(Halt::Bug)
    }

    pub fn take_steps(
        &mut self,
        left: &mut Region<'_>,
        first: usize,
        count: usize,
        times: i64,
        limit: i64,
    ) -> Outcome {
        let left = &mut left.cells_mut::<i64>(0, 1)[0];
        let steps = count as i64 * times;
        if *left < steps {
            self.step_limit(first, count, *left as usize, limit)?;
        }
        *left -= steps;
        Ok(())
    }

    pub fn step_limit(&mut self, first: usize, count: usize, left: usize, limit: i64) -> Outcome<Infallible> {
        Err(Halt::Stop(Stop::StepLimit(limit as u64), first + left % count))
    }

    pub fn note_steps(&mut self, left: i64, limit: i64) -> Outcome {
        self.host.note_steps(limit - left);
        Ok(())
    }

    pub fn prepare_replay(&mut self, entry: usize) -> Outcome {
        self.host.prepare_replay(entry);
        Ok(())
    }

    pub fn replay(&mut self) -> Outcome<Infallible, Replay> {
        Err(Halt::Replay(Replay))
    }

    pub fn require_vectors(&mut self) -> Outcome<(), Replay> {
        #[cfg(target_arch = "x86_64")]
        {
            /// The bits of `cpuid`'s answer for SSE3, SSSE3, SSE4.1 and SSE4.2.
            const NEEDED: u32 = 1 | 1 << 9 | 1 << 19 | 1 << 20;
            if core::arch::x86_64::__cpuid(1).ecx & NEEDED != NEEDED {
                return Err(Halt::Replay(Replay));
            }
        }
        Ok(())
    }

    pub fn enter_general_copy(&mut self) -> Outcome {
        if !core::mem::replace(&mut self.state.has_entered_general_copy, true) {
            self.host.note_slow_path(slow_path::GENERAL_COPY);
        }
        Ok(())
    }

    pub fn fill(
        &mut self,
        target: &mut Region<'_>,
        source: &Region<'_>,
        count: usize,
        total: usize,
    ) -> Outcome {
        target.cells_mut::<u8>(0, count).copy_from_slice(source.cells(0, count));
        target.cells_mut::<u8>(count, total - count).fill(0);
        Ok(())
    }

    pub fn write_integer(&mut self, value: i64) -> Outcome {
        self.host.write_integer(value);
        Ok(())
    }

    pub fn write_character(&mut self, code: i64) -> Outcome {
        self.host.write_character(char::from_u32(code as u32).unwrap_or_default());
        Ok(())
    }

    pub fn write_text(&mut self, text: &Region<'_>, length: usize) -> Outcome {
        self.host.write(text.cells(0, length));
        Ok(())
    }

    pub fn open_input(&mut self) -> Outcome {
        self.host.open_input();
        Ok(())
    }

    pub fn next_integer(&mut self, position: usize) -> Outcome<i64, PreparedReplay> {
        let result = numbers::read_integer(self.host);
        let value = self.after_reading(position, result)?;
        self.state.latest_integer = value.unwrap_or_default();
        Ok(value.is_some().into())
    }

    pub fn latest_integer(&mut self) -> Outcome<i64> {
        Ok(self.state.latest_integer)
    }
}
