//! The debugger, with all that the page shows of it.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::running::{self, Running, Typed};
use super::{SLICE, memory};
use crate::lang::Loaded;
use crate::machine;
use crate::machine::shadow::Location;
use crate::tools::debugger::{Clock, Command, Debugger, Motion, Row, Setup};

/// How far the slider may reach beyond the present.
const MOST_STEPS_AHEAD: u64 = 10_000_000;
const MOST_CALLS_SHOWN: usize = 12;

/// What the user has done since the last request, and the choices that the page keeps from one session to the next.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Control {
    orders: Vec<Order>,
    milliseconds: u64,
    breakpoints: Vec<Breakpoint>,
    /// Steps a second.
    speed: u32,
    is_hexadecimal: bool,
    memory: memory::Window,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Order {
    Step,
    StepBack,
    StepOver,
    StepOut,
    Continue,
    ContinueBack,
    Play,
    Pause,
    GoToStep(u64),
    GoToTheEnd,
    GoToWriter(Location),
    Give(Typed),
}

#[derive(Deserialize)]
struct Breakpoint {
    file: String,
    line: usize,
}

pub struct Watching<'a> {
    debugger: Debugger<'a>,
    /// A plain run on the same input, which goes ahead to find out how long the slider is.
    scout: Running<'a>,
    clock: Clock<'a>,
}

impl<'a> Watching<'a> {
    pub fn new(loaded: &'a Loaded, setup: Setup, clock: Clock<'a>) -> Self {
        Self {
            scout: Running::new(loaded, setup.clone()),
            debugger: Debugger::new(loaded, setup, clock),
            clock,
        }
    }

    pub fn control(&mut self, control: Control) -> Value {
        self.choose(&control);
        for order in control.orders {
            let command = self.command(order);
            self.debugger.obey(command);
        }
        self.debugger.tick(Duration::from_millis(control.milliseconds), SLICE);
        if self.is_scouting() {
            self.scout.advance(self.clock);
        }
        self.view(&control.memory)
    }

    fn choose(&mut self, control: &Control) {
        let listing = self.debugger.listing();
        let row = |Breakpoint { file, line }: &Breakpoint| {
            let file = (0..listing.files()).find(|&number| listing.name(number) == file)?;
            listing.instruction_from(Row { file, line: *line })
        };
        self.debugger.choices.breakpoints = control.breakpoints.iter().filter_map(row).collect();
        self.debugger.choices.is_hexadecimal = control.is_hexadecimal;
        self.debugger.choices.set_speed(control.speed);
    }

    fn command(&mut self, order: Order) -> Command {
        match order {
            Order::Step => Command::Step,
            Order::StepBack => Command::StepBack,
            Order::StepOver => Command::StepOver,
            Order::StepOut => Command::StepOut,
            Order::Continue => Command::Continue,
            Order::ContinueBack => Command::ContinueBack,
            Order::Play => Command::Play,
            Order::Pause => Command::Pause,
            Order::GoToStep(steps) => Command::GoToStep(steps),
            Order::GoToTheEnd => Command::GoToStep(u64::MAX),
            Order::GoToWriter(location) => Command::GoToWriter(location),
            Order::Give(typed) => {
                self.scout.give(&typed);
                if typed.is_the_last { Command::EndInput(typed.text) } else { Command::Give(typed.text) }
            }
        }
    }

    fn is_scouting(&self) -> bool {
        // It sets off again only when the present has come near, so that the slider keeps its scale.
        let reach = (self.debugger.history.steps() / MOST_STEPS_AHEAD + 1) * MOST_STEPS_AHEAD;
        self.scout.can_go_on() && self.scout.run().steps.taken < reach
    }

    fn view(&self, window: &memory::Window) -> Value {
        let (debugger, scout) = (&self.debugger, self.scout.run());
        let (now, listing) = (&debugger.history.now, debugger.listing());
        let place = |row| running::place(listing, row);
        let motion = match debugger.motion() {
            _ if debugger.is_waiting => "waiting",
            Motion::Paused => "paused",
            Motion::Playing => "playing",
            _ => "running",
        };
        let has_ended = now.run.stop.is_some();
        let registers = debugger.registers().into_iter().map(|register| {
            json!({ "name": register.name, "value": memory::shown(&register.value), "pointsTo": register.points_to })
        });
        let stacks = now.run.machine.stacks().into_iter().map(|(name, values)| {
            json!({ "name": name, "values": values.iter().map(machine::Value::brief).collect::<Value>() })
        });
        let calls = debugger.calls(MOST_CALLS_SHOWN).into_iter().map(
            |calls| json!({ "routine": calls.routine, "site": calls.site.map(place), "count": calls.count }),
        );
        json!({
            "step": now.steps(),
            "lastStep": if has_ended { now.steps() } else { scout.steps.taken.max(now.steps()) },
            "isLastStepTheEnd": has_ended || scout.stop.is_some(),
            "isScouting": self.is_scouting(),
            "motion": motion,
            "place": debugger.current_row().map(place),
            "landing": debugger.landing_row().map(place),
            "notice": debugger.notice.as_ref().map(|notice| debugger.wording(notice, 0)),
            "end": running::end(&now.run, listing),
            "output": now.output.text(),
            "isOutputCut": now.output.is_cut,
            "hasRegisters": !debugger.conventions().registers.is_empty(),
            "registers": registers.collect::<Value>(),
            "flags": now.run.machine.flags(),
            "stacks": stacks.collect::<Value>(),
            "calls": calls.collect::<Value>(),
            "depth": now.tracker().depth(),
            // Finding a page takes as long as memory is large, which would leave a run at full speed no time to go on.
            "memory": (!debugger.is_at_full_speed()).then(|| memory::page(debugger, window)),
        })
    }
}
