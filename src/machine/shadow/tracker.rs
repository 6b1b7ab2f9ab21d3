//! The tracker's state, and the tags of registers and cells. Its other methods are in `uses`, `blocks` and `calls`.

use std::ops::Range;

use super::blocks::Blocks;
use super::calls::Calls;
use super::{Datum, Finding, Kind, Tag};
use crate::base::paged::Paged;
use crate::ir::Position;
use crate::machine::{Conventions, Location};

/// Writes are noted by stretches of this many cells.
const STRETCH: usize = 64;

#[derive(Clone)]
pub struct Tracker {
    pub conventions: Conventions,
    /// If this is false, the tracker keeps its tags up to date and reports no findings.
    pub is_checking: bool,
    pub finding: Option<Box<Finding>>,
    /// The instruction that is being described.
    pub(super) at: u32,
    /// How far to shift an address right to get the number of its cell.
    pub(super) shift: u32,
    pub(super) registers: [Tag; 64],
    pub(super) cells: Paged<Tag>,
    pub(super) blocks: Blocks,
    pub(super) calls: Calls,
    /// A bit for each register that the latest instruction wrote.
    pub written_registers: u64,
    /// Whether anything has changed that registers and memory do not show, since this was last cleared.
    pub has_progressed: bool,
    /// A bit for each stretch of cells that has been written since this was last cleared.
    written_stretches: Vec<u64>,
}

impl Tracker {
    pub fn new(conventions: Conventions, is_checking: bool) -> Self {
        let start = |number: usize| match conventions.unset_registers >> number & 1 {
            1 => Tag::default(),
            _ => Tag { kind: Kind::Anything, origin: 0 },
        };
        Self {
            conventions,
            is_checking,
            finding: None,
            at: 0,
            shift: conventions.stride.ilog2(),
            registers: std::array::from_fn(start),
            cells: Paged::default(),
            blocks: Blocks::default(),
            calls: Calls::default(),
            written_registers: 0,
            has_progressed: false,
            written_stretches: Vec::new(),
        }
    }

    /// Starts on the instruction at `position`.
    #[inline(always)]
    pub fn begin(&mut self, position: Position) {
        self.at = position as u32;
        self.written_registers = 0;
    }

    pub fn here(&self) -> Position {
        self.at as Position
    }

    /// Records a finding. Only the first counts, since the rest may be its consequences.
    #[cold]
    pub fn find(&mut self, finding: impl FnOnce(&Self) -> Finding) {
        if self.is_checking && self.finding.is_none() {
            self.finding = Some(Box::new(finding(self)));
        }
    }

    /// Says that the instruction reads input, or changes some other state that is in no register or cell.
    #[inline]
    pub fn progress(&mut self) {
        self.has_progressed = true;
    }

    /// The tag of a value that this instruction makes.
    #[inline(always)]
    pub fn made(&self, kind: Kind) -> Tag {
        Tag { kind, origin: self.at }
    }

    #[inline(always)]
    pub fn literal(&self, value: i64, kind: Kind) -> Datum {
        Datum { value, tag: self.made(kind), from: None }
    }

    #[inline(always)]
    pub fn register(&self, number: usize, value: i64) -> Datum {
        Datum { value, tag: self.registers[number % 64], from: Some(Location::Register(number)) }
    }

    /// Reads a cell. `address` must be in memory, and `pointer` is the tag of the value that the address came
    /// from.
    #[inline(always)]
    pub fn cell(&mut self, pointer: Tag, address: i64, value: i64) -> Datum {
        self.check_access(pointer, address, "reads");
        let mut tag = self.tag_at(address);
        if tag.kind == Kind::Untouched {
            tag.origin = self.blocks.origin_of(pointer).unwrap_or(self.at);
        }
        Datum { value, tag, from: Some(Location::Cell(address)) }
    }

    #[inline(always)]
    fn tag_at(&self, address: i64) -> Tag {
        let index = (address >> self.shift) as usize;
        let tag = self.cells.get(index);
        // A word that straddles two cells is taken to be unset only if both are.
        let straddles = address & (self.conventions.stride - 1) != 0;
        if (tag.kind == Kind::Untouched && address < self.conventions.unset_memory)
            || (straddles && !(tag.is_unset() && self.cells.get(index + 1).is_unset()))
        {
            return self.made(Kind::Anything);
        }
        tag
    }

    pub fn kind_at(&self, location: Location) -> Kind {
        match location {
            Location::Register(number) => self.registers[number].kind,
            Location::Cell(address) if usize::try_from(address).is_ok() => self.tag_at(address).kind,
            Location::Cell(_) => Kind::Anything,
        }
    }

    /// The address of each cell that is known to have been given a value.
    pub fn tagged_cells(&self) -> impl Iterator<Item = i64> {
        let tagged = self.cells.touched().filter(|(_, tag)| tag.kind != Kind::Untouched);
        tagged.map(|(index, _)| (index as i64) << self.shift)
    }

    /// The tag of a copy of `datum`. Copying is not a use, so it is allowed even if nothing has set the
    /// value.
    #[inline(always)]
    pub fn copy_of(&self, datum: Datum) -> Tag {
        if datum.tag.kind == Kind::Untouched { self.made(Kind::CopyOfUnset) } else { datum.tag }
    }

    /// Notes a write to a register. `old` is the value that the register had before it.
    #[inline(always)]
    pub fn write_register(&mut self, number: usize, old: i64, tag: Tag) {
        if self.conventions.saved_registers >> number & 1 == 1 {
            self.calls.note_saved(number, old, self.at);
        }
        self.registers[number % 64] = tag;
        self.written_registers |= 1 << number;
    }

    /// Notes a write to a register, in a language where every value is an integer that has been set.
    #[inline(always)]
    pub fn write_plainly(&mut self, register: usize) {
        self.written_registers |= 1 << register;
    }

    /// Notes a write to a cell. `pointer` and `address` are as for [`Tracker::cell`].
    #[inline(always)]
    pub fn write_cell(&mut self, pointer: Tag, address: i64, tag: Tag) {
        self.check_access(pointer, address, "writes");
        self.set_tag_at(address, tag);
    }

    #[inline(always)]
    fn set_tag_at(&mut self, address: i64, mut tag: Tag) {
        let index = (address >> self.shift) as usize;
        if address & (self.conventions.stride - 1) != 0 {
            tag.kind = Kind::Anything;
            *self.cells.get_mut(index + 1) = tag;
        }
        *self.cells.get_mut(index) = tag;
    }

    /// Notes a value that no instruction made: one that the program is loaded with, or that a user has given it.
    pub fn preset(&mut self, location: Location, kind: Kind) {
        self.progress();
        match location {
            Location::Register(number) => self.registers[number] = self.made(kind),
            Location::Cell(address) => self.set_tag_at(address, self.made(kind)),
        }
    }

    /// Has the cells that lie wholly among these addresses count as unset again.
    #[inline]
    pub(super) fn forget(&mut self, addresses: Range<i64>) {
        let first = (addresses.start + self.conventions.stride - 1) >> self.shift;
        self.cells.reset(first as usize..(addresses.end >> self.shift) as usize);
    }

    /// Notes where the latest instruction wrote. The cell after those counts too, in case memory now ends there.
    #[inline(always)]
    pub fn note_written(&mut self, addresses: Range<i64>) {
        let stretch = |address: i64| (address >> self.shift) as usize / STRETCH;
        let (first, last) = (stretch(addresses.start), stretch(addresses.end));
        if last / 64 >= self.written_stretches.len() {
            self.written_stretches.resize(last / 64 + 1, 0);
        }
        for stretch in first..last + 1 {
            self.written_stretches[stretch / 64] |= 1 << (stretch % 64);
        }
    }

    /// The address of every cell that may have been written since [`Tracker::forget_writes`].
    pub fn written_cells(&self) -> impl Iterator<Item = i64> {
        let words = self.written_stretches.iter().enumerate().filter(|&(_, &bits)| bits != 0);
        let stretches = words.flat_map(|(word, &bits)| {
            (0..64).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| 64 * word + bit)
        });
        stretches
            .flat_map(|stretch| stretch * STRETCH..(stretch + 1) * STRETCH)
            .map(|cell| (cell as i64) << self.shift)
    }

    pub fn forget_writes(&mut self) {
        self.written_stretches.clear();
    }
}
