//! A run that can go backward, all the way to its start.
//!
//! A run depends only on its input and on the values that the user has changed, so going back means starting from an
//! earlier copy and stopping sooner. The copies lie close together near the present, and ever further apart before it.

use std::rc::Rc;
use std::time::Duration;

use super::moment::{Moment, Writes};
use super::transcript::Passage;
use crate::machine::shadow::Kind;
use crate::machine::{Location, Value};
use crate::tools::run::Run;

/// A copy is kept after this many steps, or this much time in steps, which bounds the time to go back a little.
const STEPS_BETWEEN_COPIES: u64 = 1024;
const TIME_BETWEEN_COPIES: Duration = Duration::from_millis(100);
const MOST_COPIES: usize = 100;

/// Gives the time since any fixed moment.
pub type Clock<'a> = &'a dyn Fn() -> Duration;

#[derive(Clone)]
pub struct History<'a> {
    pub now: Moment<'a>,
    /// In order. The first is at step 0, and none is later than now.
    copies: Vec<Rc<Moment<'a>>>,
    clock: Clock<'a>,
    time_since_copy: Duration,
    input: Rc<Vec<u8>>,
    input_has_ended: bool,
    /// In order, and none later than now.
    changes: Vec<Change>,
}

/// A value that the user gave, once `step` steps had been taken.
#[derive(Clone)]
struct Change {
    step: u64,
    location: Location,
    value: Value,
    kind: Kind,
}

/// The next step would read more than has been typed.
pub struct NeedsInput;

impl<'a> History<'a> {
    /// Without `input`, it has to be given piece by piece.
    pub fn new(run: Run<'a>, input: Option<Vec<u8>>, clock: Clock<'a>) -> Self {
        let now = Moment::new(run);
        Self {
            copies: vec![Rc::new(now.clone())],
            now,
            clock,
            time_since_copy: Duration::ZERO,
            input_has_ended: input.is_some(),
            input: Rc::new(input.unwrap_or_default()),
            changes: Vec::new(),
        }
    }

    pub fn steps(&self) -> u64 {
        self.now.steps()
    }

    pub fn step(&mut self) -> Result<(), NeedsInput> {
        let (before, started) = (self.steps(), (self.clock)());
        self.now.step(&self.input);
        if self.now.reading.looked_at > self.input.len() && !self.input_has_ended {
            self.return_to(before);
            return Err(NeedsInput);
        }
        self.time_since_copy += (self.clock)().saturating_sub(started);
        self.keep_copy_if_due();
        Ok(())
    }

    fn keep_copy_if_due(&mut self) {
        let (now, latest) = (self.steps(), self.copies[self.copies.len() - 1].steps());
        if now - latest < STEPS_BETWEEN_COPIES && self.time_since_copy < TIME_BETWEEN_COPIES {
            return;
        }
        self.copies.push(Rc::new(self.now.clone()));
        self.time_since_copy = Duration::ZERO;
        if self.copies.len() > MOST_COPIES {
            // The one to go leaves the smallest gap for its age.
            let gap = |index: &usize| {
                let [before, own, after] =
                    [index - 1, *index, index + 1].map(|index| self.copies[index].steps());
                (after - before) as f64 / (now - own) as f64
            };
            let least_needed = (1..MOST_COPIES).min_by(|first, second| gap(first).total_cmp(&gap(second)));
            self.copies.remove(least_needed.unwrap_or(1));
        }
    }

    /// Goes back. A value that was changed after that step is forgotten.
    pub fn return_to(&mut self, steps: u64) {
        self.copies.retain(|copy| copy.steps() <= steps);
        self.changes.retain(|change| change.step <= steps);
        self.now = (*self.copies[self.copies.len() - 1]).clone();
        self.time_since_copy = Duration::ZERO;
        while self.steps() < steps {
            let started = (self.clock)();
            repeat_step(&mut self.now, &self.input, &self.changes);
            self.time_since_copy += (self.clock)().saturating_sub(started);
            self.keep_copy_if_due();
        }
    }

    /// Goes back to just before the latest step that `is_wanted`, if that is among the last thousand or so.
    ///
    /// Otherwise it goes back past those and returns `false`. `observe` is shown the moment before each step, and
    /// `is_wanted` gets what that gave and the moment after.
    pub fn search_back<T>(
        &mut self,
        observe: impl Fn(&Moment<'a>) -> T,
        is_wanted: impl Fn(T, &Moment<'a>) -> bool,
    ) -> bool {
        let end = self.steps();
        let Some(copy) = self.copies.iter().rfind(|copy| copy.steps() < end) else { return false };
        let (mut moment, mut found) = ((**copy).clone(), None);
        let start = moment.steps();
        while moment.steps() < end {
            let seen = observe(&moment);
            repeat_step(&mut moment, &self.input, &self.changes);
            if is_wanted(seen, &moment) {
                found = Some(moment.steps() - 1);
            }
        }
        self.return_to(found.unwrap_or(start));
        found.is_some()
    }

    /// Gives a register or a cell another value from now on.
    pub fn change(&mut self, location: Location, value: Value, kind: Kind) -> Result<(), String> {
        let change = Change { step: self.steps(), location, value, kind };
        change.apply(&mut self.now)?;
        // A copy has the changes of its own step in it.
        self.copies.retain(|copy| copy.steps() < change.step);
        self.copies.push(Rc::new(self.now.clone()));
        self.changes.push(change);
        Ok(())
    }

    /// How many steps had been taken when this value was last changed.
    pub fn latest_change_of(&self, location: Location) -> Option<u64> {
        self.changes.iter().rfind(|change| change.location == location).map(|change| change.step)
    }

    /// How many values have been changed up to now.
    pub fn changes(&self) -> usize {
        self.changes.len()
    }

    /// The run as it would be after the next step.
    pub fn next(&self) -> Moment<'a> {
        let mut next = self.now.clone();
        next.step(&self.input);
        next
    }

    /// All that has been given, read or not.
    pub fn input(&self) -> &[u8] {
        &self.input
    }

    pub fn unread(&self) -> &[u8] {
        &self.input[self.now.reading.consumed..]
    }

    /// The output so far, with the input that has been read among it.
    pub fn conversation(&self) -> Vec<Passage> {
        self.now.output.with_echo(&self.input)
    }

    pub fn give(&mut self, text: &str, is_the_last: bool) {
        Rc::make_mut(&mut self.input).extend(text.bytes());
        self.input_has_ended = is_the_last;
    }

    pub fn input_has_ended(&self) -> bool {
        self.input_has_ended
    }

    /// Whether [`History::drop_unread`] would take back more than blanks.
    pub fn has_unread(&self) -> bool {
        let unseen = self.input.get(self.now.reading.looked_at..);
        unseen.is_some_and(|unseen| self.input_has_ended || !unseen.trim_ascii().is_empty())
    }

    /// Forgets the input that no step so far has seen, so that something else can be typed.
    pub fn drop_unread(&mut self) {
        Rc::make_mut(&mut self.input).truncate(self.now.reading.looked_at);
        self.input_has_ended = self.now.reading.looked_at > self.input.len();
    }
}

/// Takes a step that has been taken before.
fn repeat_step(moment: &mut Moment<'_>, input: &[u8], changes: &[Change]) {
    moment.step(input);
    let step = moment.steps();
    for change in changes.iter().filter(|change| change.step == step) {
        // It succeeded the first time.
        let _ = change.apply(moment);
    }
}

impl Change {
    fn apply(&self, moment: &mut Moment<'_>) -> Result<(), String> {
        moment.run.change(self.location, &self.value, self.kind)?;
        moment.changed = Writes::only(self.location);
        if let Location::Cell(address) = self.location {
            moment.latest_address = address;
            moment.note_stored(address);
        }
        Ok(())
    }
}
