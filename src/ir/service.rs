//! The runtime's services as the IR sees them, made from the runtime's own list.
//!
//! Each is a variant of [`Service`], and a function here that makes a [`Call`] of it.

use super::{Argument, Call, Operand, Region};

/// The kinds of parameter, which `gfsc_runtime::with_services` explains.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    Value,
    Index,
    Reads,
    Writes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Returns {
    Value,
    Nothing,
    /// The service ends the process.
    Never,
}

/// What a caller gives for each kind of parameter.
macro_rules! given {
    (Value) => { impl Into<Operand> };
    (Index) => { impl Into<Operand> };
    (Reads) => { Region };
    (Writes) => { Region };
}

macro_rules! needs_replay {
    (Replay) => {
        true
    };
    ($(PreparedReplay)?) => {
        false
    };
}

macro_rules! declare {
    ($(
        $(#[$doc:meta])*
        $variant:ident = $name:ident($($parameter:ident: $kind:ident),*) -> $result:ident $(or $replay:ident)?;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Service {
            $($(#[$doc])* $variant,)*
        }

        impl Service {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The service's symbol, without `gfsc_`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                }
            }

            pub fn parameters(self) -> &'static [Parameter] {
                match self {
                    $(Self::$variant => &[$(Parameter::$kind),*],)*
                }
            }

            pub fn returns(self) -> Returns {
                match self {
                    $(Self::$variant => Returns::$result,)*
                }
            }

            /// Whether the service can ask for a replay, so that a program that calls it must have one.
            pub fn needs_replay(self) -> bool {
                match self {
                    $(Self::$variant => needs_replay!($($replay)?),)*
                }
            }
        }

        $(
            $(#[$doc])*
            #[allow(dead_code, reason = "the back end makes some of the calls itself")]
            pub fn $name($($parameter: given!($kind)),*) -> Call {
                Call { service: Service::$variant, arguments: vec![$(Argument::from($parameter)),*] }
            }
        )*
    };
}

/// Adds the intrinsics: calls that exist only in a copy of a function that is made for analysis.
macro_rules! declare_with_intrinsics {
    ($($list:tt)*) => {
        declare! {
            $($list)*
            /// Stands at a point that a range query asks about. The live registers follow as further arguments.
            Probe = probe(point: Index) -> Nothing;
            /// Gives a value of which nothing is known.
            Opaque = opaque() -> Value;
        }
    };
}

gfsc_runtime::with_services!(declare_with_intrinsics);

impl Service {
    /// Whether the service may write to a region that it is given.
    pub fn writes(self) -> bool {
        self.parameters().contains(&Parameter::Writes)
    }
}
