//! The debugger, with all that the page shows of it.

use std::time::Duration;

use super::protocol::{
    self, Control, MemoryWindow, Moment, Occasion, OpenCalls, Order, Passage, Place, Register, Stack, Typed,
};
use super::running::{self, Running};
use super::{SLICE, memory};
use crate::base::text::quoted;
use crate::lang::Loaded;
use crate::machine;
use crate::tools::debugger::{
    self, Breakpoints, Clock, Command, Debugger, Listing, Motion, Notice, Row, Setup,
};

/// How far the slider may reach beyond the present.
const MOST_STEPS_AHEAD: u64 = 10_000_000;
const MOST_CALLS_SHOWN: usize = 12;
/// In bytes.
const MOST_UNREAD_SHOWN: usize = 1000;

pub struct Debugging<'a> {
    debugger: Debugger<'a>,
    /// A plain run on the same input, which goes ahead to find out how long the slider is.
    scout: Running<'a>,
    /// How many of the user's changes to values the scout has been given. Going back past one undoes it.
    scouted_changes: usize,
    clock: Clock<'a>,
}

impl<'a> Debugging<'a> {
    pub fn new(loaded: &'a Loaded, setup: Setup, clock: Clock<'a>) -> Self {
        let debugger = Debugger::new(loaded, setup, clock);
        Self { scout: Running::ahead_of(&debugger.history), scouted_changes: 0, debugger, clock }
    }

    pub fn control(&mut self, control: Control) -> Moment {
        let occasions = self.choose(&control);
        let mut found = None;
        for order in control.orders {
            let changes_the_future = matches!(order, Order::Give(_) | Order::TakeBack | Order::Change { .. });
            match command(&self.debugger, order, &mut found) {
                Ok(command) => self.debugger.obey(command),
                Err(problem) => self.debugger.notice = Some(Notice::Problem(problem)),
            }
            if changes_the_future {
                self.restart_scout();
            }
        }
        self.debugger.tick(Duration::from_millis(control.milliseconds), SLICE);
        if self.debugger.history.changes() != self.scouted_changes {
            self.restart_scout();
        }
        if self.is_scouting() {
            self.scout.advance(self.clock);
        }
        self.view(&control.memory, occasions, found)
    }

    fn restart_scout(&mut self) {
        self.scout = Running::ahead_of(&self.debugger.history);
        self.scouted_changes = self.debugger.history.changes();
    }

    fn choose(&mut self, control: &Control) -> Vec<Occasion> {
        let (debugger, listing) = (&self.debugger, self.debugger.listing());
        let (mut breakpoints, mut occasions) = (Breakpoints::default(), Vec::new());
        for protocol::Breakpoint { place, when } in &control.breakpoints {
            let Ok(own) = row(listing, place) else { continue };
            let Some(instruction) = listing.instruction_from(own) else { continue };
            let breakpoint = debugger.breakpoint(when);
            let text = breakpoint.as_ref().map_or_else(Clone::clone, debugger::Breakpoint::occasion);
            if !text.is_empty() {
                occasions.push(Occasion {
                    place: running::place(listing, own),
                    text,
                    is_problem: breakpoint.is_err(),
                });
            }
            if let Ok(breakpoint) = breakpoint {
                breakpoints.add(instruction, breakpoint);
            }
        }
        self.debugger.choices.breakpoints = breakpoints;
        self.debugger.choices.is_hexadecimal = control.is_hexadecimal;
        self.debugger.choices.set_speed(control.speed);
        occasions
    }

    fn is_scouting(&self) -> bool {
        // It sets off again only when the present has come near, so that the slider keeps its scale.
        let reach = (self.debugger.history.steps() / MOST_STEPS_AHEAD + 1) * MOST_STEPS_AHEAD;
        self.scout.can_go_on() && self.scout.run().steps.taken < reach
    }

    fn output(&self) -> Vec<Passage> {
        let history = &self.debugger.history;
        if !self.debugger.input_is_typed {
            return vec![Passage::Output(history.now.output.text())];
        }
        let passage = |passage| match passage {
            debugger::Passage::Output(text) => Passage::Output(text),
            debugger::Passage::Typed(text) => Passage::Typed(text),
        };
        history.conversation().into_iter().map(passage).collect()
    }

    fn unread(&self) -> Option<Typed> {
        let history = &self.debugger.history;
        let unread = history.unread().trim_ascii_start();
        (self.debugger.input_is_typed && history.has_unread()).then(|| Typed {
            text: String::from_utf8_lossy(&unread[..unread.len().min(MOST_UNREAD_SHOWN)]).into_owned(),
            is_the_last: history.input_has_ended(),
        })
    }

    fn view(&self, window: &MemoryWindow, occasions: Vec<Occasion>, found: Option<Row>) -> Moment {
        let (debugger, scout) = (&self.debugger, self.scout.run());
        let (now, listing) = (&debugger.history.now, debugger.listing());
        let place = |row| running::place(listing, row);
        let motion = match debugger.motion() {
            _ if debugger.is_waiting => protocol::Motion::Waiting,
            Motion::Paused => protocol::Motion::Paused,
            Motion::Playing => protocol::Motion::Playing,
            _ => protocol::Motion::Running,
        };
        let has_ended = now.run.stop.is_some();
        let registers = debugger.registers().into_iter().map(|register| Register {
            name: register.name.into(),
            value: memory::shown(register.value),
            points_to: register.points_to,
        });
        let stacks = now.run.machine.stacks().into_iter().map(|(name, values)| Stack {
            name: name.into(),
            values: values.iter().map(machine::Value::brief).collect(),
        });
        let calls = debugger.calls(MOST_CALLS_SHOWN).into_iter();
        Moment {
            step: now.steps(),
            last_step: if has_ended { now.steps() } else { scout.steps.taken.max(now.steps()) },
            is_last_step_the_end: has_ended || scout.stop.is_some(),
            is_scouting: self.is_scouting(),
            motion,
            place: debugger.current_row().map(place),
            landing: debugger.landing_row().map(place),
            found: found.map(place),
            occasions,
            notice: debugger.notice.as_ref().map(|notice| debugger.wording(notice, 0)),
            end: running::end(&now.run, listing),
            output: self.output(),
            is_output_cut: now.output.is_cut,
            unread: self.unread(),
            watches: debugger.choices.watches.iter().map(|&location| debugger.expression(location)).collect(),
            has_registers: !debugger.conventions().registers.is_empty(),
            registers: registers.collect(),
            flags: now.run.machine.flags().map(|flags| flags.into_iter().map(String::from).collect()),
            stacks: stacks.collect(),
            calls: calls
                .map(|own| OpenCalls { routine: own.routine, site: own.site.map(place), count: own.count })
                .collect(),
            cache: cache(debugger),
            depth: now.tracker().depth(),
            // Finding a page takes as long as memory is large, which would leave a run at full speed no time to go on.
            memory: (!debugger.is_at_full_speed()).then(|| memory::page(debugger, window)),
        }
    }
}

fn cache(debugger: &Debugger<'_>) -> Option<protocol::CacheView> {
    let view = debugger.cache()?;
    let lines = view.lines.into_iter().map(|line| protocol::CacheLine {
        number: line.number,
        set: line.set,
        addresses: line.addresses,
        is_dirty: line.is_dirty,
        has_hit: line.has_hit,
    });
    Some(protocol::CacheView { totals: view.totals, news: view.news, lines: lines.collect() })
}

fn file_named(listing: &Listing, name: &str) -> Result<usize, String> {
    let file = (0..listing.files()).find(|&number| listing.name(number) == name);
    file.ok_or_else(|| format!("the program does not import {}", quoted(name)))
}

fn row(listing: &Listing, place: &Place) -> Result<Row, String> {
    Ok(Row { file: file_named(listing, &place.file)?, line: place.line })
}

/// The error says what is wrong with a name or a value. A search also leaves its row in `found`.
fn command(debugger: &Debugger<'_>, order: Order, found: &mut Option<Row>) -> Result<Command, String> {
    Ok(match order {
        Order::Step => Command::Step,
        Order::StepBack => Command::StepBack,
        Order::StepOver => Command::StepOver,
        Order::StepOut => Command::StepOut,
        Order::Continue => Command::Continue,
        Order::ContinueBack => Command::ContinueBack,
        Order::Play => Command::Play,
        Order::Pause => Command::Pause,
        Order::RunTo(place) => Command::RunTo(row(debugger.listing(), &place)?),
        Order::Find { name, file } => {
            *found = Some(debugger.row_named(&name, file_named(debugger.listing(), &file).unwrap_or(0))?);
            Command::Pause
        }
        Order::GoToStep(steps) => Command::GoToStep(steps),
        Order::GoToTheEnd => Command::GoToStep(u64::MAX),
        Order::GoToWriter(location) => Command::GoToWriter(location),
        Order::GoToWriterOfText(text) => Command::GoToWriterOfText(text.start..text.end),
        Order::Give(Typed { text, is_the_last: true }) => Command::EndInput(text),
        Order::Give(Typed { text, .. }) => Command::Give(text),
        Order::TakeBack => Command::DropUnread,
        Order::ToggleWatch(name) => Command::ToggleWatch(debugger.location(&name)?),
        Order::Change { name, value } => debugger.changing(debugger.location(&name)?, &value)?,
    })
}
