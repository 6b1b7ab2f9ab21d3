//! Runs that have a tracker: under `--checks`, and in the debugger.

use std::path::Path;
use std::time::Duration;

use crate::api::{Error, Options, Outcome};
use crate::tools::debugger::{Command, Debugger, MemoryView, Setup};
use crate::tools::run::Run;

/// The most calls, and the most rows of memory, in a [`Screen`].
const MOST_ROWS: usize = 40;

pub struct Checked {
    pub outcome: Outcome,
    /// The mistake that stopped the run, if the checks found one.
    pub finding: Option<String>,
}

pub fn under_checks(path: &Path, source: &[u8], input: &[u8], options: &Options) -> Result<Checked, Error> {
    let loaded = options.load(path, source)?;
    let mut run = Run::tracked(&loaded, options.build().step_limit, true);
    let outcome = Outcome::of(&mut run, input)?;
    Ok(Checked { outcome, finding: run.finding().map(|finding| finding.message.clone()) })
}

/// What the debugger shows at one step.
#[derive(Debug, PartialEq)]
pub struct Screen {
    pub steps: u64,
    pub output: String,
    pub status: Option<u8>,
    /// The next line, the registers, the calls and the start of memory.
    pub panes: Vec<String>,
}

/// Has the debugger go to each of `steps` in turn, forward or back.
pub fn in_the_debugger(
    path: &Path,
    source: &[u8],
    input: &[u8],
    options: &Options,
    steps: &[u64],
) -> Result<Vec<Screen>, Error> {
    let loaded = options.load(path, source)?;
    let setup = Setup { input: Some(input.to_vec()), ..Setup::default() };
    let mut debugger = Debugger::new(&loaded, setup, &|| Duration::ZERO);
    let mut screens = Vec::new();
    for &step in steps {
        debugger.obey(Command::GoToStep(step));
        // The clock stands still, so one tick goes all the way.
        debugger.tick(Duration::ZERO, Duration::from_secs(1));
        screens.push(screen(&debugger));
    }
    Ok(screens)
}

fn screen(debugger: &Debugger<'_>) -> Screen {
    let mut panes = vec![format!("{:?}, then {:?}", debugger.current_row(), debugger.landing_row())];
    for register in debugger.registers() {
        let (name, value) = (register.name, register.value);
        panes.push(format!("{name} = {} {:?} {}", value.text, register.points_to, value.has_changed));
    }
    for calls in debugger.calls(MOST_ROWS) {
        panes.push(format!("{} calls of {} from {:?}", calls.count, calls.routine, calls.site));
    }
    for row in MemoryView::of(debugger).rows(0, MOST_ROWS) {
        let cells: Vec<String> = row.cells.into_iter().map(|cell| cell.text).collect();
        panes.push(format!("{}: {} {}", row.address, cells.join(" "), row.note));
    }
    let now = &debugger.history.now;
    Screen { steps: now.steps(), output: now.output.text(), status: now.run.status(), panes }
}
