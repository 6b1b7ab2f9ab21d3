//! The client's breakpoints: on lines, on labels and on data.

use std::collections::BTreeMap;
use std::path::PathBuf;

use dapts::event;

use super::frames::{self, LISTING};
use super::launch::Host;
use super::session::Session;
use super::wire::{Client, Outbox, Request};
use crate::tools::debugger::{Breakpoint, Debugger, Row};

/// In one request.
const MOST_BREAKPOINTS: usize = 1000;

/// A request replaces all the breakpoints of one group.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    File(PathBuf),
    Listing,
    Labels,
    Data,
}

struct Wish {
    id: u64,
    target: Target,
    condition: Option<String>,
    count: Option<String>,
}

enum Target {
    /// From 0.
    Line(usize),
    Label(String),
    Data(String),
    /// It would print a message in place of stopping.
    LogPoint,
}

#[derive(Default)]
pub struct Stops {
    groups: BTreeMap<Group, Vec<Wish>>,
    latest_id: u64,
}

impl Stops {
    /// Carries out any of the three requests that set breakpoints, and says what has become of each.
    pub fn set(
        &mut self,
        request: &Request,
        host: &Host<'_>,
        session: Option<&mut Session<'_>>,
        client: &Client,
    ) -> Result<Vec<dapts::Breakpoint>, String> {
        let mut wishes = Vec::new();
        let mut wish = |target, condition: Option<String>, count: Option<String>| {
            let [condition, count] =
                [condition, count].map(|text| text.filter(|text| !text.trim().is_empty()));
            self.latest_id += 1;
            wishes.push(Wish { id: self.latest_id, target, condition, count });
        };
        let group = match &*request.command {
            "setFunctionBreakpoints" => {
                for own in request.arguments::<dapts::SetFunctionBreakpointsArguments>()?.breakpoints {
                    wish(Target::Label(own.name), own.condition, own.hit_condition);
                }
                Group::Labels
            }
            "setDataBreakpoints" => {
                for own in request.arguments::<dapts::SetDataBreakpointsArguments>()?.breakpoints {
                    wish(Target::Data(own.data_id), own.condition, own.hit_condition);
                }
                Group::Data
            }
            _ => {
                let dapts::SetBreakpointsArguments { source, breakpoints, .. } = request.arguments()?;
                for own in breakpoints.unwrap_or_default() {
                    let line = Target::Line(client.index_of_line(own.line));
                    let is_log_point = own.log_message.is_some_and(|message| !message.is_empty());
                    wish(
                        if is_log_point { Target::LogPoint } else { line },
                        own.condition,
                        own.hit_condition,
                    );
                }
                match source.path {
                    _ if source.source_reference == Some(LISTING) => Group::Listing,
                    Some(name) => Group::File(host.path(&name)),
                    None => return Err("the source has no path".to_owned()),
                }
            }
        };
        if wishes.len() > MOST_BREAKPOINTS {
            return Err(format!("that is more than {MOST_BREAKPOINTS} breakpoints, the limit"));
        }
        let pending =
            wishes.iter().map(|wish| unverified(wish, "no program has been launched yet")).collect();
        self.groups.insert(group.clone(), wishes);
        Ok(session.and_then(|session| self.apply(host, session, client).remove(&group)).unwrap_or(pending))
    }

    /// For the breakpoints that were set before there was a program.
    pub fn verify_pending(&self, host: &Host<'_>, session: &mut Session<'_>, outbox: &mut Outbox) {
        for breakpoint in self.apply(host, session, &outbox.client).into_values().flatten() {
            let reason = dapts::BreakpointEventReason::Changed;
            outbox.tell::<event::Breakpoint>(dapts::BreakpointEvent { breakpoint, reason });
        }
    }

    /// Gives the debugger all the breakpoints, in place of those that it has.
    fn apply(
        &self,
        host: &Host<'_>,
        session: &mut Session<'_>,
        client: &Client,
    ) -> BTreeMap<Group, Vec<dapts::Breakpoint>> {
        let debugger = &mut session.debugger;
        (debugger.choices.breakpoints, debugger.choices.watches) = Default::default();
        let mut outcomes = BTreeMap::<Group, Vec<_>>::new();
        for (group, wishes) in self.groups.iter() {
            let file = group.file(host, debugger);
            for wish in wishes {
                let granted = match session.is_debugging {
                    true => wish.grant(file, debugger),
                    false => Err("the program is being run without debugging".to_owned()),
                };
                outcomes.entry(group.clone()).or_default().push(match granted {
                    Ok(row) => dapts::Breakpoint {
                        id: Some(wish.id),
                        verified: true,
                        line: row.map(|row| client.line(row.line)),
                        source: row.map(|row| frames::source(debugger.listing(), row.file, client)),
                        ..Default::default()
                    },
                    Err(problem) => unverified(wish, &problem),
                });
            }
        }
        outcomes
    }
}

fn unverified(wish: &Wish, why: &str) -> dapts::Breakpoint {
    dapts::Breakpoint { id: Some(wish.id), message: Some(why.to_owned()), ..Default::default() }
}

impl Group {
    /// Its number among the program's files.
    fn file(&self, host: &Host<'_>, debugger: &Debugger<'_>) -> Option<usize> {
        let listing = debugger.listing();
        let wanted = match self {
            Self::File(path) => Some(host.files.canonical(path)?),
            _ => None,
        };
        (0..listing.files())
            .find(|&file| listing.path(file).and_then(|path| host.files.canonical(path)) == wanted)
    }
}

impl Wish {
    /// Gives the row that the breakpoint has come to be on, unless it is on data.
    fn grant(&self, file: Option<usize>, debugger: &mut Debugger<'_>) -> Result<Option<Row>, String> {
        let row = match &self.target {
            Target::Line(line) => {
                let row = Row { file: file.ok_or("this file is no part of the program")?, line: *line };
                debugger
                    .listing()
                    .instruction_from(row)
                    .ok_or("there is no instruction at or after this line")?
            }
            Target::LogPoint => return Err("gfsc has no log points".to_owned()),
            Target::Label(name) => debugger.row_of_label(name.trim())?,
            Target::Data(_) if self.condition.is_some() || self.count.is_some() => {
                return Err("a breakpoint on data takes no condition or count".to_owned());
            }
            Target::Data(name) => {
                let location = debugger.location(name)?;
                debugger.choices.watches.insert(location);
                return Ok(None);
            }
        };
        let breakpoint = match (&self.condition, &self.count) {
            (None, None) => Breakpoint::default(),
            (Some(condition), None) => debugger.conditional_breakpoint(condition)?,
            (None, Some(count)) => Breakpoint::counting(count)?,
            // The protocol would count only the visits that meet the condition, and a run counts them all.
            (Some(_), Some(_)) => {
                return Err("a breakpoint has a condition or a count, and not both".to_owned());
            }
        };
        debugger.choices.breakpoints.add(row, breakpoint);
        Ok(Some(row))
    }
}
