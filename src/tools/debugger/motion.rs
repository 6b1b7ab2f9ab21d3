//! Moving through a run, forward and back, until something stops it.

use std::ops::Range;
use std::time::Duration;

use super::moment::Moment;
use super::values::Snapshot;
use super::{Debugger, History, Notice, Row};
use crate::machine::{Location, Value};

pub enum Motion<'a> {
    Paused,
    /// At the chosen speed. The rest are at full speed.
    Playing,
    Running(Goal),
    Rewinding,
    /// Rewinding to the instruction that last wrote a value. If there is none, the run is put back as it was.
    Tracing {
        traced: Traced,
        from: Box<History<'a>>,
    },
}

/// What the latest write is sought of.
#[derive(Clone)]
pub enum Traced {
    Value(Location),
    /// The addresses of a string.
    Text(Range<i64>),
}

impl Traced {
    /// The part of it that the step before `moment` wrote.
    fn written_in(&self, moment: &Moment<'_>) -> Option<Location> {
        let stride = moment.tracker().conventions.stride;
        match self {
            Self::Value(location) => moment.written.contains(*location, stride).then_some(*location),
            Self::Text(addresses) => moment.written.first_among(addresses).map(Location::Cell),
        }
    }
}

/// Breakpoints and watched values stop a run on its way to any of these but a step.
#[derive(Clone, Copy)]
pub enum Goal {
    End,
    Row(Row),
    /// No more than this many calls are open.
    Depth(usize),
    Step(u64),
}

impl<'a> Debugger<'a> {
    pub fn motion(&self) -> &Motion<'a> {
        &self.motion
    }

    pub fn is_moving(&self) -> bool {
        !matches!(self.motion, Motion::Paused) && !self.is_waiting
    }

    pub fn is_at_full_speed(&self) -> bool {
        self.is_moving() && !matches!(self.motion, Motion::Playing)
    }

    /// Also stops waiting for input, and gives up a search.
    pub(super) fn pause(&mut self) {
        if let Motion::Tracing { from, .. } = std::mem::replace(&mut self.motion, Motion::Paused) {
            self.history = *from;
        }
        self.is_waiting = false;
    }

    /// Takes the first step of a motion at once, since that may be all of it.
    pub(super) fn set_off(&mut self, motion: Motion<'a>) {
        self.pause();
        self.motion = motion;
        self.step();
    }

    pub(super) fn start_tracing(&mut self, traced: Traced) {
        self.pause();
        self.motion = Motion::Tracing { traced, from: Box::new(self.history.clone()) };
    }

    pub(super) fn go_on_after_input(&mut self) {
        if self.is_waiting {
            self.step();
        }
    }

    /// Moves the program on after `elapsed` has passed, for about `budget` at most. Says whether it moved.
    pub fn tick(&mut self, elapsed: Duration, budget: Duration) -> bool {
        let (deadline, interval) = ((self.clock)() + budget, Duration::from_secs(1) / self.speed());
        self.backlog = match self.motion {
            Motion::Playing => (self.backlog + elapsed).min(interval + 4 * budget),
            _ => Duration::ZERO,
        };
        let mut has_moved = false;
        while self.is_moving()
            && (self.clock)() < deadline
            && (self.is_at_full_speed() || self.backlog >= interval)
        {
            self.backlog = self.backlog.saturating_sub(interval);
            match &self.motion {
                Motion::Rewinding => self.rewind(),
                Motion::Tracing { traced, .. } => self.trace(traced.clone()),
                _ => self.step(),
            }
            has_moved |= !self.is_waiting;
        }
        has_moved
    }

    fn watched_values(watches: &[Location], moment: &Moment<'_>) -> Vec<Option<Value>> {
        watches.iter().map(|&location| moment.run.machine.value_at(location)).collect()
    }

    fn step(&mut self) {
        let heeds_choices = !matches!(self.motion, Motion::Running(Goal::Step(_)));
        let watches: Vec<Location> =
            if heeds_choices { self.choices.watches.iter().copied().collect() } else { Vec::new() };
        let before: Vec<_> =
            watches.iter().map(|&location| Snapshot::of(&self.history.now, location)).collect();
        let by = self.current_row();
        self.is_waiting = self.history.now.run.stop.is_none() && self.history.step().is_err();
        if self.is_waiting {
            return;
        }
        let (now, row) = (&self.history.now, self.current_row());
        let changed = watches
            .into_iter()
            .zip(before)
            .find(|(location, old)| now.run.machine.value_at(*location) != old.value);
        let has_arrived = match self.motion {
            Motion::Running(Goal::Row(goal)) => row == Some(goal),
            Motion::Running(Goal::Depth(depth)) => now.tracker().depth() <= depth,
            Motion::Running(Goal::Step(steps)) => now.steps() >= steps,
            Motion::Paused => true,
            _ => false,
        };
        if now.run.stop.is_some() {
            // How it ended matters more.
        } else if let Some((location, old)) = changed {
            let (old, new) = (self.text_of(&old), self.text_of(&Snapshot::of(now, location)));
            self.notice = Some(Notice::Watched { location, old, new, by });
        } else if !has_arrived
            && heeds_choices
            && let Some(breakpoint) = self.breakpoint_here()
        {
            self.notice = Some(Notice::Breakpoint(breakpoint.occasion()));
        } else if !has_arrived {
            return;
        }
        self.pause();
    }

    /// Goes some steps back toward a breakpoint, or a step that changes a watched value.
    fn rewind(&mut self) {
        let watches: Vec<Location> = self.choices.watches.iter().copied().collect();
        let (listing, breakpoints) = (&self.program, &self.choices.breakpoints);
        let is_at_breakpoint = |moment: &Moment<'_>| breakpoints.stopping(listing, moment).is_some();
        if watches.is_empty() && breakpoints.is_empty() {
            self.history.return_to(0);
        }
        let is_found = self.history.search_back(
            |before| (is_at_breakpoint(before), Self::watched_values(&watches, before)),
            |(was_at_breakpoint, values), after| {
                was_at_breakpoint || values != Self::watched_values(&watches, after)
            },
        );
        if is_found {
            let breakpoint =
                self.breakpoint_here().map(|breakpoint| Notice::Breakpoint(breakpoint.occasion()));
            self.notice = self.coming_change(&watches).or(breakpoint);
        } else if self.history.steps() == 0 {
            self.notice = Some(Notice::AtTheStart);
        } else {
            return;
        }
        self.pause();
    }

    /// What the next step does to a watched value.
    fn coming_change(&self, watches: &[Location]) -> Option<Notice> {
        let (now, next) = (&self.history.now, self.history.next());
        let &location = watches
            .iter()
            .find(|&&watched| now.run.machine.value_at(watched) != next.run.machine.value_at(watched))?;
        let [old, new] = [now, &next].map(|moment| self.text_of(&Snapshot::of(moment, location)));
        Some(Notice::Watched { location, old, new, by: self.current_row() })
    }

    /// Goes some steps back toward the instruction that last wrote what is traced.
    fn trace(&mut self, traced: Traced) {
        let is_found = self.history.search_back(|_| (), |(), after| traced.written_in(after).is_some());
        if let (Traced::Value(location), Motion::Tracing { from, .. }) = (&traced, &self.motion)
            && let Some(step) = from.latest_change_of(*location)
            && (step > self.history.steps() || (step == self.history.steps() && !is_found))
        {
            self.pause();
            self.notice = Some(Notice::ChangedByUser(*location, step));
        } else if is_found {
            let next = self.history.next();
            let writer = |location| Notice::Writer(location, self.text_of(&Snapshot::of(&next, location)));
            self.notice = traced.written_in(&next).map(writer);
            self.motion = Motion::Paused;
        } else if self.history.steps() == 0 {
            self.pause();
            self.notice = Some(match traced {
                Traced::Value(location) => Notice::NeverWritten(location),
                Traced::Text(_) => Notice::TextNeverWritten,
            });
        }
    }
}
