//! What interpreted IR acts on: its regions, its input and output, and the services.

use std::cell::{RefCell, RefMut};
use std::convert::Infallible;

use cranelift_entity::PrimaryMap;
use gfsc_runtime::fault::Stop;
use gfsc_runtime::io::{Input, Output};
use gfsc_runtime::services::{self, Halt, Host, Services, State};

use crate::ir::{Contents, Position, Region, RegionData, Regions, Service, Type};

/// Why a run is over.
#[derive(Debug, PartialEq)]
pub enum End {
    Exit(u8),
    /// A fault or the step limit, at this instruction.
    Stopped(Stop, Position),
    /// A guard has failed, so the program is to be started again in its replay.
    Replay,
    /// The code did something that the IR does not allow.
    Broken(String),
}

impl End {
    pub fn of(stop: Stop, position: Position) -> Self {
        if let Stop::Exit(status) = stop { Self::Exit(status) } else { Self::Stopped(stop, position) }
    }

    pub fn broken(problem: &str) -> Self {
        Self::Broken(problem.to_owned())
    }
}

impl<R> From<Halt<R>> for End {
    fn from(halt: Halt<R>) -> Self {
        match halt {
            Halt::Exit(status) => Self::Exit(status),
            Halt::Stop(stop, position) | Halt::StopInNewCode { stop, address: position, .. } => {
                Self::of(stop, position)
            }
            Halt::Replay(_) => Self::Replay,
            Halt::Bug => Self::broken("it called `bug`"),
        }
    }
}

pub struct World<'a> {
    /// A service may be given several regions at once, so each is borrowed by itself.
    memory: PrimaryMap<Region, RefCell<Memory>>,
    streams: Streams<'a>,
    state: State,
}

/// The contents of one region. They are kept as words, so that they are aligned as an executable's are.
struct Memory {
    words: Vec<i64>,
    size: usize,
}

impl Memory {
    fn of(data: &RegionData) -> Self {
        let mut memory = Self { words: vec![0; data.size().div_ceil(8)], size: data.size() };
        if let Contents::Constant(bytes) = &data.contents {
            memory.region().into_bytes().copy_from_slice(bytes);
        }
        memory
    }

    fn region(&mut self) -> services::Region<'_> {
        services::Region::of(&mut self.words, self.size)
    }
}

impl<'a> World<'a> {
    pub fn new(regions: &Regions, input: &'a [u8]) -> Self {
        Self {
            memory: regions.values().map(|data| RefCell::new(Memory::of(data))).collect(),
            streams: Streams { input, output: Vec::new(), written: 0, ends_last_line: false },
            state: State::NEW,
        }
    }

    /// The bytes of the word that starts `offset` bytes into `region`.
    pub fn word(&self, region: Region, offset: i64, ty: Type) -> Result<RefMut<'_, [u8]>, End> {
        let word = RefMut::filter_map(self.memory[region].borrow_mut(), |memory| {
            memory
                .region()
                .into_bytes()
                .get_mut(usize::try_from(offset).ok()?..)?
                .get_mut(..ty.bytes() as usize)
        });
        word.map_err(|_| End::broken("a cell is outside its region"))
    }

    pub fn store(&self, region: Region, offset: i64, ty: Type, value: i64) -> Result<(), End> {
        self.word(region, offset, ty)?.copy_from_slice(&value.to_le_bytes()[..ty.bytes() as usize]);
        Ok(())
    }

    /// The output of a run that has come to this `end`. A replay would have completed it.
    pub fn into_output(mut self, end: &End) -> Vec<u8> {
        if *end != End::Replay {
            Services { host: &mut self.streams, state: &mut self.state }.finish();
            if self.streams.ends_last_line && self.streams.output.last().is_some_and(|&last| last != b'\n') {
                self.streams.output.push(b'\n');
            }
        }
        self.streams.output
    }
}

/// What a service is given for each kind of parameter. A region is passed here as its number.
macro_rules! argument {
    (Value, $number:ident, $memory:expr) => {
        $number
    };
    (Index, $number:ident, $memory:expr) => {
        $number as usize
    };
    ($reads_or_writes:ident, $number:ident, $memory:expr) => {
        &mut $memory[Region::from_u32($number as u32)].borrow_mut().region()
    };
}

/// The word that each kind of result gives.
macro_rules! result {
    (Value) => {
        |value: i64| value
    };
    (Nothing) => {
        |()| 0
    };
    (Never) => {
        |never: Infallible| match never {}
    };
}

macro_rules! dispatch {
    ($(
        $(#[$doc:meta])*
        $variant:ident = $name:ident($($parameter:ident: $kind:ident),*) -> $result:ident $(or $replay:ident)?;
    )*) => {
        impl World<'_> {
            /// Calls the same code as an executable does.
            pub fn serve(&mut self, service: Service, arguments: &[i64]) -> Result<i64, End> {
                let mut services = Services { host: &mut self.streams, state: &mut self.state };
                match (service, arguments) {
                    $((Service::$variant, &[$($parameter),*]) => {
                        let outcome = services.$name($(argument!($kind, $parameter, self.memory)),*);
                        Ok(outcome.map(result!($result))?)
                    })*
                    _ => Err(End::broken("a service was given the wrong number of arguments")),
                }
            }
        }
    };
}

gfsc_runtime::with_services!(dispatch);

struct Streams<'a> {
    input: &'a [u8],
    output: Vec<u8>,
    /// The bytes written since the program last started. Until this count catches up with `output`, new bytes
    /// are repeats and are dropped.
    written: usize,
    ends_last_line: bool,
}

impl Host for Streams<'_> {
    fn has_written(&self) -> bool {
        self.written > 0
    }

    fn end_last_line(&mut self) {
        self.ends_last_line = true;
    }

    /// Only GFSsembly's interpreter starts again within one run of the IR, and GFSsembly has no input to rewind.
    fn start_again(&mut self) {
        self.written = 0;
    }
}

impl Input for Streams<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.input.peek()
    }

    fn advance(&mut self) {
        self.input.advance();
    }
}

impl Output for Streams<'_> {
    fn write(&mut self, bytes: &[u8]) {
        let repeats = (self.output.len() - self.written).min(bytes.len());
        self.output.extend(&bytes[repeats..]);
        self.written += bytes.len();
    }
}
