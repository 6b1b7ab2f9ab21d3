//! Registers, values and calls as a person wants to read them: a float as a float, and a string as text.

use super::moment::Moment;
use super::{Command, Debugger, Row};
use crate::base::text::{printable, quoted, shortened};
use crate::lang::common::naming::{self, Reference};
use crate::lang::common::queries::DeclaredData;
use crate::machine::shadow::Kind;
use crate::machine::{Conventions, Location, Value};

/// A machine with more registers than this shows only those that the source names, or that are in use.
const FEW_REGISTERS: usize = 8;
/// How much of a string is shown beside its address.
const TEXT_SHOWN: usize = 16;

pub struct Shown {
    /// For a string, that of its start. The position has none.
    pub location: Option<Location>,
    pub text: String,
    pub has_changed: bool,
    pub is_watched: bool,
}

pub struct Register {
    pub name: &'static str,
    pub value: Shown,
    /// The start of the string that it points to, in quotes.
    pub points_to: Option<String>,
}

/// One or more calls of a routine from one place, each inside the last.
pub struct OpenCalls {
    pub routine: String,
    pub site: Option<Row>,
    pub count: usize,
}

/// A routine that is running, and the line that it has reached.
pub struct Frame {
    pub routine: String,
    pub row: Option<Row>,
}

/// A value, with what it was at the time.
pub(super) struct Snapshot {
    pub value: Option<Value>,
    pub kind: Kind,
}

impl Snapshot {
    pub fn of(moment: &Moment<'_>, location: Location) -> Self {
        Self { value: moment.run.machine.value_at(location), kind: moment.tracker().kind_at(location) }
    }
}

impl Debugger<'_> {
    pub fn conventions(&self) -> &Conventions {
        &self.history.now.tracker().conventions
    }

    pub(super) fn text_of(&self, snapshot: &Snapshot) -> String {
        let (Some(value), bits) = (&snapshot.value, self.conventions().word_bits) else {
            return "nothing".to_owned();
        };
        match (value.small(), snapshot.kind) {
            _ if self.choices.is_hexadecimal => hexadecimal(value, bits),
            (Some(code @ 1..=0xffff), Kind::Character) => {
                format!("'{}'", escaped(&String::from_utf16_lossy(&[code as u16])))
            }
            _ => naming::spelt(self.conventions(), value, snapshot.kind),
        }
    }

    /// A register, an address, or the label of some data.
    pub(super) fn reference(&self, name: &str) -> Option<Reference> {
        Reference::named(self.conventions(), name).or_else(|| {
            let data = self.declared_data().iter().find(|data| data.label.as_deref() == Some(name))?;
            Some(Reference::Fixed(Location::Cell(data.addresses.start)))
        })
    }

    /// What that name stands for just now.
    pub fn location(&self, name: &str) -> Result<Location, String> {
        let location =
            self.reference(name.trim()).and_then(|own| own.location(&*self.history.now.run.machine));
        location.ok_or_else(|| format!("{} is no register or address", quoted(name.trim())))
    }

    /// A name that [`Self::location`] takes back.
    pub fn expression(&self, location: Location) -> String {
        naming::name_of(self.conventions(), location)
    }

    pub fn label_of_data(&self, address: i64) -> Option<&str> {
        let all = self.declared_data();
        all[all.binary_search_by_key(&address, |data| data.addresses.start).ok()?].label.as_deref()
    }

    /// The command that gives what is named a new value. Where a float is, `2` means 2.0.
    pub fn changing(&self, location: Location, text: &str) -> Result<Command, String> {
        let (mut value, mut kind) = naming::value(self.conventions(), text)?;
        if kind == Kind::Integer && self.history.now.tracker().kind_at(location) == Kind::Float {
            (value, kind) = naming::value(self.conventions(), &format!("{}.0", text.trim()))?;
        }
        Ok(Command::Change(location, value, kind))
    }

    pub(super) fn declared_data(&self) -> &[DeclaredData] {
        self.declared_data.get_or_init(|| self.loaded.declared_data())
    }

    pub fn show(&self, location: Location) -> Shown {
        let now = &self.history.now;
        Shown {
            location: Some(location),
            text: self.text_of(&Snapshot::of(now, location)),
            has_changed: now.changed.contains(location, self.conventions().stride),
            is_watched: self.choices.watches.contains(&location),
        }
    }

    /// A value as near as a float can have it, for drawing.
    pub fn size_at(&self, location: Location) -> Option<f64> {
        let Snapshot { value, kind } = Snapshot::of(&self.history.now, location);
        naming::approximate(self.conventions(), &value?, kind)
    }

    pub fn spelt_address(&self, address: i64) -> String {
        if self.choices.is_hexadecimal { format!("{address:#x}") } else { address.to_string() }
    }

    /// What the user most likely wants to know about: what the checks have found, or else the latest change.
    pub fn subject(&self) -> Option<Location> {
        let now = &self.history.now;
        now.run
            .finding()
            .and_then(|finding| finding.subject)
            .or_else(|| now.changed.first(self.conventions()))
    }

    pub fn registers(&self) -> Vec<Register> {
        let (machine, conventions) = (&self.history.now.run.machine, self.conventions());
        let mut registers = Vec::new();
        if conventions.position_is_address {
            let position = Snapshot { value: Some((machine.position() as i64).into()), kind: Kind::Integer };
            let value = Shown {
                location: None,
                text: self.text_of(&position),
                has_changed: false,
                is_watched: false,
            };
            registers.push(Register { name: "pc", value, points_to: None });
        }
        for (number, &name) in conventions.registers.iter().enumerate() {
            let (word, value) = (machine.register(number), self.show(Location::Register(number)));
            if conventions.registers.len() <= FEW_REGISTERS
                || self.named_registers >> number & 1 == 1
                || word != Value::default()
                || value.has_changed
                || value.is_watched
            {
                let points_to = word.small().filter(|&address| self.starts_text(address));
                registers.push(Register {
                    name,
                    value,
                    points_to: points_to.map(|address| self.text_at(address, TEXT_SHOWN)),
                });
            }
        }
        registers
    }

    pub(super) fn is_text(&self, address: i64) -> bool {
        self.history.now.tracker().kind_at(Location::Cell(address)) == Kind::Character
    }

    /// Where every small number is an address too, only the very start of a string is telling.
    fn starts_text(&self, address: i64) -> bool {
        let Conventions { stride, position_is_address, .. } = *self.conventions();
        self.is_text(address) && !(position_is_address && self.is_text(address - stride))
    }

    /// The characters from `address` on, in quotes, with an ellipsis if there are more than `most`.
    pub(super) fn text_at(&self, address: i64, most: usize) -> String {
        let (machine, stride) = (&self.history.now.run.machine, self.conventions().stride);
        let addresses =
            (0..).map(|index| address + index * stride).take_while(|&address| self.is_text(address));
        let codes = addresses.map_while(|address| machine.cell(address)?.small().filter(|&code| code != 0));
        let mut units: Vec<u16> = codes.take(most + 1).map(|code| code as u16).collect();
        let more = if units.len() > most { "…" } else { "" };
        units.truncate(most);
        // Memory that is addressed by the word has a byte of UTF-8 in each.
        let text = match stride {
            1 => String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<_>>())
                .into_owned(),
            _ => String::from_utf16_lossy(&units),
        };
        format!("\"{}{more}\"", escaped(&text))
    }

    /// The innermost first, and no more than `most` groups.
    pub fn calls(&self, most: usize) -> Vec<OpenCalls> {
        let tracker = self.history.now.tracker();
        let groups = tracker.runs_of_calls().take(most);
        groups
            .map(|(call, count)| OpenCalls {
                routine: self.routine(call.entry()),
                site: self.program.row(call.site()),
                count,
            })
            .collect()
    }

    /// The innermost is at level 0, and the main program at the level that is the number of open calls.
    pub fn frame(&self, level: usize) -> Frame {
        let tracker = self.history.now.tracker();
        let calls_outside = tracker.depth() - level;
        Frame {
            routine: match calls_outside.checked_sub(1) {
                Some(own) => self.routine(tracker.call(own).entry()),
                None => "(main)".to_owned(),
            },
            row: if level == 0 {
                self.current_row()
            } else {
                self.program.row(tracker.call(calls_outside).site())
            },
        }
    }

    pub(super) fn routine(&self, entry: usize) -> String {
        let label = self.labels.get_or_init(|| self.loaded.labels()).of(entry);
        label
            .map(|label| shortened(label, 40))
            .or_else(|| Some(self.program.describe(self.program.row(entry)?, 0)))
            .unwrap_or_else(|| entry.to_string())
    }
}

fn escaped(text: &str) -> String {
    printable(&text.replace('\n', "\\n").replace('\t', "\\t"))
}

/// A word of a fixed size shows its bits, and any other integer its sign.
fn hexadecimal(value: &Value, bits: Option<u32>) -> String {
    match (value, bits) {
        (Value::Small(word), Some(bits)) => format!("{:#x}", *word as u64 & u64::MAX >> (64 - bits)),
        (Value::Wide(wide), _) if wide.bits() > 128 => value.brief(),
        _ => format!("{:#x}", *value.exact()),
    }
}
