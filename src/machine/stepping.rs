//! The loops that take many steps. They are generic, so that each machine gets copies of its own with its step inlined.

use gfsc_runtime::fault::Fault;
use gfsc_runtime::io::Console;

use super::meter::Meter;
use super::probe::Probe;
use super::shadow::Tracker;
use super::{Landmark, Machine};

/// Steps to take: they go on until the program ends or faults, or there have been `most`.
pub struct Batch<'a> {
    pub console: &'a mut dyn Console,
    pub most: u64,
    /// Each step adds one to this, also one that faults.
    pub taken: &'a mut u64,
}

pub trait Stepping {
    fn take_steps(&mut self, batch: Batch<'_>) -> Result<(), Fault>;

    fn take_metered_steps(&mut self, meter: &mut Meter, batch: Batch<'_>) -> Result<(), Fault>;

    /// It also stops at a finding, and when the machine may be back at `landmark`.
    ///
    /// A probe that has no loop of its own goes through this one. It is slower, but a loop for each would swell the web page.
    fn take_tracked_steps(
        &mut self,
        tracker: &mut Tracker,
        probe: Option<&mut dyn Probe>,
        landmark: &Landmark,
        batch: Batch<'_>,
    ) -> Result<(), Fault>;
}

impl<M: Machine> Stepping for M {
    fn take_steps(&mut self, batch: Batch<'_>) -> Result<(), Fault> {
        untracked(self, &mut (), batch)
    }

    fn take_metered_steps(&mut self, meter: &mut Meter, batch: Batch<'_>) -> Result<(), Fault> {
        untracked(self, meter, batch)
    }

    fn take_tracked_steps(
        &mut self,
        tracker: &mut Tracker,
        probe: Option<&mut dyn Probe>,
        landmark: &Landmark,
        batch: Batch<'_>,
    ) -> Result<(), Fault> {
        match probe {
            None => tracked(self, tracker, &mut (), landmark, batch),
            Some(probe) => tracked(self, tracker, probe, landmark, batch),
        }
    }
}

#[inline(always)]
fn untracked(machine: &mut impl Machine, probe: &mut impl Probe, batch: Batch<'_>) -> Result<(), Fault> {
    for _ in 0..batch.most {
        if machine.exit_status().is_some() {
            break;
        }
        *batch.taken += 1;
        probe.begin(machine.position());
        machine.step(probe, batch.console)?;
    }
    Ok(())
}

#[inline(never)]
fn tracked<P: Probe + ?Sized>(
    machine: &mut impl Machine,
    tracker: &mut Tracker,
    probe: &mut P,
    landmark: &Landmark,
    batch: Batch<'_>,
) -> Result<(), Fault> {
    for _ in 0..batch.most {
        if machine.exit_status().is_some() {
            break;
        }
        *batch.taken += 1;
        tracker.begin(machine.position());
        probe.begin(machine.position());
        machine.tracked_step(tracker, probe, batch.console)?;
        let written = machine.written();
        if !written.is_empty() {
            tracker.note_written(written);
        }
        if tracker.finding.is_some() || machine.may_be_at(landmark) {
            break;
        }
    }
    Ok(())
}
