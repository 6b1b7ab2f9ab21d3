//! Checks on using a value: it must have been set, and must be the kind of number that the instruction takes
//! it for.

use super::{Datum, Finding, Kind, Tag, Tracker};
use crate::machine::{Conversions, Location};

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Calculation,
    Address,
    Branch,
    Output,
}

impl Use {
    fn phrase(self) -> &'static str {
        match self {
            Self::Calculation => "in a calculation",
            Self::Address => "as an address",
            Self::Branch => "to decide where to go",
            Self::Output => "for output",
        }
    }
}

impl Tracker {
    /// Notes a use of the value's bits, whatever they stand for.
    #[inline(always)]
    pub fn use_bits(&mut self, datum: Datum, purpose: Use) {
        if datum.tag.is_unset() {
            self.find_unset(datum, purpose);
        }
    }

    /// Notes a use of the value as an integer. Zero has the same bits as an integer and as a float, so it
    /// passes for both.
    #[inline(always)]
    pub fn use_integer(&mut self, datum: Datum, purpose: Use) {
        self.use_bits(datum, purpose);
        if datum.tag.kind == Kind::Float && datum.value != 0 {
            self.find_wrong_kind(datum);
        }
    }

    #[inline(always)]
    pub fn use_float(&mut self, datum: Datum, purpose: Use) {
        self.use_bits(datum, purpose);
        if is_integer(datum) {
            self.find_wrong_kind(datum);
        }
    }

    /// Two floats may be compared as integers, since that is the only way to compare them.
    #[inline(always)]
    pub fn compare(&mut self, left: Datum, right: Datum, is_for_equality: bool, purpose: Use) {
        self.use_bits(left, purpose);
        self.use_bits(right, purpose);
        if (left.tag.kind == Kind::Float) != (right.tag.kind == Kind::Float) {
            let (float, other) = if left.tag.kind == Kind::Float { (left, right) } else { (right, left) };
            if float.value != 0 && is_integer(other) && !self.is_marker(other.value, is_for_equality) {
                self.find_mixed_comparison(float, other);
            }
        }
    }

    /// Whether an integer is likely to stand among floats for "none yet", so that comparing its bits is just what is meant.
    #[cold]
    fn is_marker(&self, value: i64, is_for_equality: bool) -> bool {
        let (least, infinity) = match self.conventions.word_bits {
            Some(32) => (i32::MIN.into(), f32::INFINITY.to_bits().into()),
            _ => (i64::MIN, f64::INFINITY.to_bits() as i64),
        };
        // The integers at either end are beyond every float's bits, so a search for the least or the greatest can start there.
        let is_extreme = value >= infinity || value <= least + 1;
        is_extreme || value == -1 || (is_for_equality && value < 0)
    }

    /// The tag of a sum of integers. An offset from a pointer is still a pointer into the same block.
    #[inline(always)]
    pub fn sum(&self, left: Tag, right: Tag) -> Tag {
        self.made(match (left.kind, right.kind) {
            (Kind::Distance, _) | (_, Kind::Distance) | (Kind::Pointer(_), Kind::Pointer(_)) => {
                Kind::Distance
            }
            (pointer @ Kind::Pointer(_), _) | (_, pointer @ Kind::Pointer(_)) => pointer,
            (Kind::Anything, _) => Kind::Anything,
            _ => Kind::Integer,
        })
    }

    #[inline(always)]
    pub fn difference(&self, left: Tag, right: Tag) -> Tag {
        match right.kind {
            Kind::Pointer(_) if left.kind == right.kind => self.made(Kind::Integer),
            Kind::Pointer(_) => self.made(Kind::Distance),
            _ => self.sum(left, right),
        }
    }

    /// The tag of any other result, which is of this `kind` unless an address went into it.
    #[inline(always)]
    pub fn mixture(&self, left: Tag, right: Tag, kind: Kind) -> Tag {
        let has_address = |tag: Tag| matches!(tag.kind, Kind::Pointer(_) | Kind::Distance);
        self.made(if has_address(left) || has_address(right) { Kind::Distance } else { kind })
    }

    fn subject(&self, datum: Datum) -> String {
        datum
            .from
            .map_or_else(|| "a number in this instruction".to_owned(), |from| self.conventions.name(from))
    }

    #[cold]
    fn find_unset(&mut self, datum: Datum, purpose: Use) {
        self.find(|tracker| {
            let name = tracker.subject(datum);
            let origin = datum.tag.origin();
            let message = format!("{name} is used {}, but nothing has set it", purpose.phrase());
            let finding = |help: &str| Finding::new(tracker.here(), &message, help).about(datum.from);
            match datum.from {
                _ if datum.tag.kind == Kind::CopyOfUnset => {
                    finding("give that register or word a value before it is copied; if it is to start at zero, say so")
                        .because(origin, "its value was copied here, from where nothing had been put")
                }
                Some(Location::Cell(_)) if origin != tracker.here() => {
                    finding("new memory holds nothing useful: store a value in each word before it is read")
                        .because(origin, "its block was allocated here")
                }
                Some(Location::Cell(_)) => finding("store a value there first, and check the address and its offset"),
                _ => finding(&format!("give {name} a value first; if it is to start at zero, say so")),
            }
        });
    }

    fn conversions(&self) -> Conversions {
        self.conventions.conversions.expect("only a language that has floats has two kinds of number")
    }

    #[cold]
    fn find_wrong_kind(&mut self, datum: Datum) {
        self.find(|tracker| {
            let Conversions { to_integer, to_float } = tracker.conversions();
            let (is, taken_for, help) = if datum.tag.kind == Kind::Float {
                (
                    "a float",
                    "an integer",
                    format!("convert it with `{to_integer}`, or use the instruction for floats"),
                )
            } else {
                (
                    "an integer",
                    "a float",
                    format!("convert it with `{to_float}`, or write a literal with a point: 2.0"),
                )
            };
            let message =
                format!("{} is {is}, but this takes its bits for {taken_for}", tracker.subject(datum));
            with_origin(Finding::new(tracker.here(), message, help), datum, is)
        });
    }

    #[cold]
    fn find_mixed_comparison(&mut self, float: Datum, integer: Datum) {
        self.find(|tracker| {
            let Conversions { to_integer, to_float } = tracker.conversions();
            let [first, second] = [float, integer].map(|datum| tracker.subject(datum));
            let message =
                format!("{first} is a float and {second} is an integer, but this compares their bits");
            let help = format!("convert one of them with `{to_integer}` or `{to_float}`");
            with_origin(
                with_origin(Finding::new(tracker.here(), message, help), float, "a float"),
                integer,
                "an integer",
            )
        });
    }
}

#[inline(always)]
fn is_integer(datum: Datum) -> bool {
    matches!(datum.tag.kind, Kind::Integer | Kind::Character | Kind::Pointer(_)) && datum.value != 0
}

fn with_origin(finding: Finding, datum: Datum, what: &str) -> Finding {
    match datum.from {
        Some(from) => {
            finding.because(datum.tag.origin(), format!("the value was made here, as {what}")).about(from)
        }
        None => finding,
    }
}
