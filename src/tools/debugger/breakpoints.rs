//! Breakpoints, and what decides whether one stops a run.

use std::collections::BTreeMap;

use super::condition::{Condition, leading_relation};
use super::moment::Moment;
use super::{Debugger, Listing, Row};
use crate::base::text::quoted;
use crate::lang::common::relation::Relation;

#[derive(Clone, Default)]
pub struct Breakpoint {
    /// Its condition or its count, as the user wrote it. A plain breakpoint has none.
    pub text: String,
    trigger: Trigger,
}

/// A trigger depends on the moment alone, so a breakpoint stops at the same steps forward and backward.
#[derive(Clone, Default)]
enum Trigger {
    #[default]
    Always,
    When(Condition),
    /// On the number of this visit to its line. The run's first visit is number 1.
    Visit(Relation, i64),
    EveryNthVisit(i64),
}

impl Breakpoint {
    /// From a count: `5`, `>= 5` or the like, or `%5` for every fifth visit.
    pub fn counting(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let number = |digits: &str| {
            let number = digits.trim().parse().ok().filter(|&number: &i64| number > 0);
            number.ok_or_else(|| format!("{} is no count, such as `5`, `>= 5` or `%5`", quoted(text)))
        };
        let trigger = match (text.strip_prefix('%'), leading_relation(text)) {
            (Some(digits), _) => Trigger::EveryNthVisit(number(digits)?),
            (_, Some((relation, digits))) => Trigger::Visit(relation, number(digits)?),
            _ => Trigger::Visit(Relation::Eq, number(text)?),
        };
        Ok(Self { text: text.to_owned(), trigger })
    }

    /// `when r0 == 5` or `on visit 3`, to follow the place in a sentence. It is empty for a plain breakpoint.
    pub fn occasion(&self) -> String {
        match self.trigger {
            Trigger::Always => String::new(),
            Trigger::When(_) => format!("when {}", self.text),
            Trigger::Visit(Relation::Eq, number) => format!("on visit {number}"),
            Trigger::Visit(relation, number) => format!("on visits {} {number}", relation.symbol()),
            Trigger::EveryNthVisit(number) => format!("once in {number} visits"),
        }
    }

    fn is_triggered(&self, moment: &Moment<'_>) -> bool {
        match &self.trigger {
            Trigger::Always => true,
            Trigger::When(condition) => condition.holds(moment),
            Trigger::Visit(relation, number) => relation.holds(moment.visit(), *number),
            Trigger::EveryNthVisit(number) => moment.visit() % number == 0,
        }
    }
}

/// By the rows of their instructions. A row may have several, since one on a comment moves down to the next instruction.
#[derive(Clone, Default)]
pub struct Breakpoints(BTreeMap<Row, Vec<Breakpoint>>);

impl Breakpoints {
    pub fn add(&mut self, row: Row, breakpoint: Breakpoint) {
        self.0.entry(row).or_default().push(breakpoint);
    }

    /// Says whether the row had any.
    pub fn remove(&mut self, row: Row) -> bool {
        self.0.remove(&row).is_some()
    }

    pub fn at(&self, row: Row) -> &[Breakpoint] {
        self.0.get(&row).map_or(&[], Vec::as_slice)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.0.keys().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The one that stops a run before this moment's next instruction.
    pub(super) fn stopping(&self, listing: &Listing, moment: &Moment<'_>) -> Option<&Breakpoint> {
        self.at(listing.row(moment.run.position())?).iter().find(|breakpoint| breakpoint.is_triggered(moment))
    }
}

impl Debugger<'_> {
    pub fn conditional_breakpoint(&self, condition: &str) -> Result<Breakpoint, String> {
        Ok(Breakpoint {
            text: condition.trim().to_owned(),
            trigger: Trigger::When(self.condition(condition)?),
        })
    }

    /// From a condition, a count or nothing, for a front end that has one box for all three.
    pub fn breakpoint(&self, text: &str) -> Result<Breakpoint, String> {
        let text = text.trim();
        if text.is_empty() {
            Ok(Breakpoint::default())
        } else if text.starts_with(['%', '<', '>', '=', '!'])
            || text.bytes().all(|byte| byte.is_ascii_digit())
        {
            Breakpoint::counting(text)
        } else {
            self.conditional_breakpoint(text)
        }
    }

    /// The breakpoint that applies just now. A run never stops at one before its first step unless a front end asks.
    pub fn breakpoint_here(&self) -> Option<&Breakpoint> {
        self.choices.breakpoints.stopping(&self.program, &self.history.now)
    }
}
