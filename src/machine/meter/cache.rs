//! A data cache. It holds no values, only which words it would have.
//!
//! Memory is cut into *blocks* of as many words as a line has. A block can go in any line of one *set*: its number modulo
//! the number of sets. On a miss it takes the place of the set's least recently used line, also if the miss is a write.

use std::fmt;
use std::str::FromStr;

use crate::base::text::{counted, quoted};
use crate::ir::Position;
use crate::machine::probe::Probe;
use crate::machine::{Location, Value};

const MOST_LINES: usize = 65_536;
const MOST_WORDS: usize = 65_536;
/// Each access looks through a whole set.
const MOST_WAYS: usize = 1024;
/// Of one step, for the debugger.
const MOST_TOUCHES: usize = 64;

/// It has been checked: `ways` divides `lines`.
#[derive(Clone, Copy, PartialEq)]
pub struct Shape {
    pub lines: usize,
    pub words: usize,
    pub ways: usize,
    /// Otherwise each write goes through to memory.
    pub writes_back: bool,
}

impl FromStr for Shape {
    type Err = String;

    /// `lines=8,words=4,ways=1,write=through`. Each part may be left out.
    fn from_str(text: &str) -> Result<Self, String> {
        let mut shape = Self { lines: 8, words: 4, ways: 1, writes_back: false };
        for part in text.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            let up_to = |most: usize| {
                let number = value.trim().parse().ok().filter(|number| (1..=most).contains(number));
                number.ok_or_else(|| format!("`{}` has to be a number from 1 to {most}", name.trim()))
            };
            match (name.trim(), value.trim()) {
                ("lines", _) => shape.lines = up_to(MOST_LINES)?,
                ("words", _) => shape.words = up_to(MOST_WORDS)?,
                ("ways", _) => shape.ways = up_to(MOST_WAYS)?,
                ("write", policy @ ("through" | "back")) => shape.writes_back = policy == "back",
                ("write", _) => return Err("`write` has to be `through` or `back`".to_owned()),
                _ if !part.contains('=') && part.contains('.') => {
                    return Err("that looks like a file; put `--cache` after it".to_owned());
                }
                _ => {
                    return Err(format!(
                        "a cache has `lines`, `words`, `ways` and `write`, but no {}",
                        quoted(name)
                    ));
                }
            }
        }
        if !shape.lines.is_multiple_of(shape.ways) {
            let lines = counted(shape.lines, "line");
            return Err(format!("{lines} cannot be divided into sets of {} ways", shape.ways));
        }
        Ok(shape)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mapping = match self.ways {
            1 => "direct-mapped".to_owned(),
            ways if ways == self.lines => "fully associative".to_owned(),
            ways => format!("{ways}-way"),
        };
        let policy = if self.writes_back { "write-back" } else { "write-through" };
        write!(f, "{} of {}, {mapping}, {policy}", counted(self.lines, "line"), counted(self.words, "word"))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Debug, serde::Serialize)]
pub struct Traffic {
    pub hits: u64,
    pub misses: u64,
    /// Lines that had been written to when they were replaced. Those that are left at the end do not count.
    pub write_backs: u64,
}

#[derive(Clone, Copy)]
struct Line {
    block: u64,
    /// The number of the latest access to it. An empty line has 0, so it is the first to be taken.
    used_at: u64,
    is_dirty: bool,
}

const EMPTY: Line = Line { block: u64::MAX, used_at: 0, is_dirty: false };

/// Finds a set's latest line with one shift and one mask. Unless the sizes are powers of two, it never finds any.
#[derive(Clone)]
struct Shortcut {
    is_in_use: bool,
    shift: u32,
    /// For each set. Its length is a power of two.
    latest: Vec<Latest>,
}

/// The line of a set that was used last, and its block.
#[derive(Clone, Copy)]
struct Latest {
    block: u64,
    line: usize,
}

/// One access, as the debugger shows it.
#[derive(Clone, Copy)]
pub struct Touch {
    pub address: i64,
    pub line: usize,
    pub is_hit: bool,
}

/// What one line holds.
pub struct Held {
    /// Those of its first word and its last.
    pub addresses: std::ops::RangeInclusive<i64>,
    pub is_dirty: bool,
}

#[derive(Clone)]
pub struct Cache {
    pub shape: Shape,
    pub traffic: Traffic,
    /// Those of the latest step, if the cache is itself the run's probe.
    pub touches: Vec<Touch>,
    /// Set after set.
    lines: Vec<Line>,
    shortcut: Shortcut,
    stride: i64,
    /// A block's size in addresses.
    block: Divisor,
    sets: Divisor,
}

/// A division takes longer than a whole step, and nearly every cache is measured in powers of two.
#[derive(Clone, Copy)]
struct Divisor {
    value: u64,
    shift: Option<u32>,
}

impl Divisor {
    fn new(value: usize) -> Self {
        Self { value: value as u64, shift: value.is_power_of_two().then(|| value.ilog2()) }
    }

    #[inline(always)]
    fn quotient(self, dividend: u64) -> u64 {
        self.shift.map_or_else(|| dividend / self.value, |shift| dividend >> shift)
    }

    #[inline(always)]
    fn remainder(self, dividend: u64) -> u64 {
        if self.shift.is_some() { dividend & (self.value - 1) } else { dividend % self.value }
    }
}

impl Cache {
    /// `stride` is the distance between the addresses of adjacent words.
    pub fn new(shape: Shape, stride: i64) -> Self {
        let (block, sets) = (shape.words * stride as usize, shape.lines / shape.ways);
        let shortcut = Shortcut {
            is_in_use: block.is_power_of_two() && sets.is_power_of_two(),
            shift: block.ilog2(),
            latest: vec![Latest { block: EMPTY.block, line: 0 }; sets.next_power_of_two()],
        };
        Self {
            shape,
            traffic: Traffic::default(),
            touches: Vec::new(),
            lines: vec![EMPTY; shape.lines],
            shortcut,
            stride,
            block: Divisor::new(block),
            sets: Divisor::new(sets),
        }
    }

    /// Says whether it is a hit.
    #[inline(always)]
    pub fn access(&mut self, address: i64, is_write: bool) -> bool {
        let block = address as u64 >> self.shortcut.shift;
        let latest = &self.shortcut.latest[block as usize & (self.shortcut.latest.len() - 1)];
        // Most accesses are to the line of their set that was used last, and leave the order of use as it is.
        if latest.block == block {
            self.traffic.hits += 1;
            if is_write && self.shape.writes_back {
                self.lines[latest.line].is_dirty = true;
            }
            return true;
        }
        self.search(address, is_write).is_hit
    }

    #[inline(never)]
    fn search(&mut self, address: i64, is_write: bool) -> Touch {
        let block = self.block.quotient(address as u64);
        let set_number = self.sets.remainder(block) as usize;
        let first = set_number * self.shape.ways;
        let set = &mut self.lines[first..first + self.shape.ways];
        let found = set.iter().position(|line| line.block == block);
        let way = found.unwrap_or_else(|| (0..set.len()).min_by_key(|&way| set[way].used_at).unwrap_or(0));
        let line = &mut set[way];
        if found.is_some() {
            self.traffic.hits += 1;
        } else {
            self.traffic.misses += 1;
            self.traffic.write_backs += u64::from(line.is_dirty);
            *line = Line { block, ..EMPTY };
        }
        line.used_at = self.traffic.hits + self.traffic.misses;
        line.is_dirty |= is_write && self.shape.writes_back;
        if self.shortcut.is_in_use {
            self.shortcut.latest[set_number] = Latest { block, line: first + way };
        }
        Touch { address, line: first + way, is_hit: found.is_some() }
    }

    /// The number of the one that was used last.
    pub fn latest_line(&self) -> usize {
        (0..self.lines.len()).rev().max_by_key(|&number| self.lines[number].used_at).unwrap_or(0)
    }

    /// `None` while the line is empty.
    pub fn held_in(&self, number: usize) -> Option<Held> {
        let line = self.lines.get(number).filter(|line| line.used_at > 0)?;
        let first = (line.block * self.block.value) as i64;
        Some(Held {
            addresses: first..=first + self.block.value as i64 - self.stride,
            is_dirty: line.is_dirty,
        })
    }

    fn keep_touch(&mut self, location: Location, is_write: bool) {
        if let Location::Cell(address) = location {
            let touch = self.search(address, is_write);
            if self.touches.len() == MOST_TOUCHES {
                self.touches.remove(0);
            }
            self.touches.push(touch);
        }
    }
}

impl Probe for Cache {
    fn begin(&mut self, _: Position) {
        self.touches.clear();
    }

    fn read(&mut self, location: Location, _: &Value) {
        self.keep_touch(location, false);
    }

    fn write(&mut self, location: Location, _: &Value) {
        self.keep_touch(location, true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every block that is held, in the order of their use, with whether it is dirty.
    fn plain_model(shape: Shape, stride: i64, trace: &[(i64, bool)]) -> Traffic {
        let set_of = |block: i64| block % (shape.lines / shape.ways) as i64;
        let (mut held, mut traffic) = (Vec::<(i64, bool)>::new(), Traffic::default());
        for &(address, is_write) in trace {
            let block = address / stride / shape.words as i64;
            let rivals: Vec<usize> =
                (0..held.len()).filter(|&at| set_of(held[at].0) == set_of(block)).collect();
            let mut is_dirty = is_write && shape.writes_back;
            if let Some(at) = held.iter().position(|&(other, _)| other == block) {
                traffic.hits += 1;
                is_dirty |= held.remove(at).1;
            } else {
                traffic.misses += 1;
                if rivals.len() == shape.ways && held.remove(rivals[0]).1 {
                    traffic.write_backs += 1;
                }
            }
            held.push((block, is_dirty));
        }
        traffic
    }

    #[test]
    fn it_agrees_with_a_plain_model_over_random_traces_and_shapes() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let ways = random.usize(1..6);
            let shape = Shape {
                lines: ways * random.usize(1..9),
                words: random.usize(1..9),
                ways,
                writes_back: random.bool(),
            };
            let (stride, reach) = ([1, 4, 8][random.usize(..3)], random.i64(1..2000));
            let trace: Vec<(i64, bool)> = (0..200).map(|_| (random.i64(0..reach), random.bool())).collect();
            let mut cache = Cache::new(shape, stride);
            let hits = trace.iter().filter(|&&(address, is_write)| cache.access(address, is_write)).count();
            assert_eq!(cache.traffic, plain_model(shape, stride, &trace), "{shape}");
            assert_eq!(hits as u64, cache.traffic.hits);
        }
    }
}
