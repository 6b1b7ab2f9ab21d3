//! The state that a program is given before its first step, as `--set` and an assignment name it.

use super::naming;
use crate::base::text::quoted;
use crate::ir::Position;
use crate::machine::shadow::{Kind, Tracker};
use crate::machine::{Conventions, Location, Machine, Value, fitted};

/// A name and its values, before any language has looked at them: `r0=3`, `memory=9,5,2` or `memory[8]=1`.
#[derive(Clone, Debug, PartialEq)]
pub struct Named {
    pub name: String,
    pub values: Vec<String>,
}

/// What a user asks a program to start from.
#[derive(Clone, Default, PartialEq)]
pub struct Request {
    pub values: Vec<Named>,
    /// The one routine to run.
    pub call: Option<String>,
}

/// A register and its value, or adjacent cells and theirs.
#[derive(Clone)]
pub struct Preset {
    pub first: Location,
    /// Whether it was named as `memory`, with no address.
    pub is_whole_memory: bool,
    pub values: Vec<Given>,
}

#[derive(Clone)]
pub struct Given {
    pub location: Location,
    /// In a machine whose words have a size, it has been made to fit.
    pub value: Value,
    pub kind: Kind,
}

/// An instruction that holds a program's own data, and takes the given values in its place.
pub struct DataLine {
    pub position: Position,
    /// `None` for memory.
    pub register: Option<usize>,
    /// As far as they are written as numbers.
    pub values: Vec<Value>,
}

/// Where two presets overlap, the later counts.
#[derive(Clone, Default)]
pub struct Start(pub Vec<Preset>);

impl std::str::FromStr for Named {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, values) = text.split_once('=').ok_or("expected NAME=VALUE, as in r0=3 or memory=9,5,2")?;
        let mut rest = values.trim();
        rest = rest.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(rest).trim();
        let mut values = Vec::new();
        while !rest.is_empty() {
            // The character in quotes may be a comma or a space.
            let quoted =
                if rest.starts_with('\'') { rest.char_indices().nth(2).map_or(0, |(at, _)| at) } else { 0 };
            let end = rest[quoted..].find([',', ' ']).map_or(rest.len(), |length| quoted + length);
            values.push(rest[..end].to_owned());
            rest = rest[end..].trim_start();
            rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
        }
        Ok(Self { name: name.trim().to_owned(), values })
    }
}

impl std::fmt::Display for Named {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}={}", self.name, self.values.join(","))
    }
}

impl Preset {
    pub fn of(named: &Named, conventions: &Conventions) -> Result<Self, String> {
        let is_whole_memory = named.name == "memory";
        let first = match is_whole_memory {
            true => Some(Location::Cell(conventions.first_cell)),
            false => naming::fixed_location(conventions, &named.name),
        };
        let first = first.ok_or_else(|| {
            format!("{} is no register, `memory` or `memory[ADDRESS]`", quoted(&named.name))
        })?;
        if matches!(first, Location::Register(_)) && named.values.len() != 1 {
            return Err(format!("{} is a register, so it takes one value", quoted(&named.name)));
        }
        let mut values = Vec::new();
        for (index, text) in (0..).zip(&named.values) {
            let (mut value, kind) = naming::value(conventions, text)?;
            if let Some(bits) = conventions.word_bits {
                value = fitted(&value, bits)?.into();
            }
            let location = match first {
                Location::Cell(address) => Location::Cell(address + index * conventions.stride),
                register => register,
            };
            values.push(Given { location, value, kind });
        }
        Ok(Self { first, is_whole_memory, values })
    }

    /// For a machine whose words have a size.
    pub fn words(&self) -> impl DoubleEndedIterator<Item = i64> {
        self.values.iter().filter_map(|given| given.value.small())
    }
}

impl Start {
    pub fn values(&self) -> impl Iterator<Item = &Given> {
        self.0.iter().flat_map(|preset| &preset.values)
    }

    /// Itself, if `machine` can take all of it.
    pub fn checked(self, mut machine: Box<dyn Machine + '_>) -> Result<Self, String> {
        for Given { location, value, .. } in self.values() {
            machine.change(*location, value).map_err(|problem| match location {
                Location::Cell(address) => format!("memory[{address}]: {problem}"),
                Location::Register(_) => problem,
            })?;
        }
        Ok(self)
    }

    /// Gives a new machine these values, which have been [checked](Self::checked).
    pub fn applied_to<M: Machine>(&self, mut machine: M) -> Box<M> {
        for Given { location, value, .. } in self.values() {
            machine.change(*location, value).expect("the start has been checked");
        }
        Box::new(machine)
    }

    pub fn marked_in(&self, mut tracker: Tracker) -> Tracker {
        for given in self.values() {
            tracker.preset(given.location, given.kind);
        }
        tracker
    }

    /// Each register's number and its word.
    pub fn registers(&self) -> impl Iterator<Item = (usize, i64)> {
        self.values().filter_map(|given| match given.location {
            Location::Register(number) => Some((number, given.value.small()?)),
            Location::Cell(_) => None,
        })
    }

    /// The start of a memory that is one array of words, and would otherwise start with `words`.
    pub fn laid_over(&self, words: &[i64]) -> Vec<i64> {
        let mut words = words.to_vec();
        for given in self.values() {
            if let (Location::Cell(address), Some(word)) = (given.location, given.value.small()) {
                words.resize(words.len().max(address as usize + 1), 0);
                words[address as usize] = word;
            }
        }
        words
    }
}
