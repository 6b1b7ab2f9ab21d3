//! Exports each service as `gfsc_NAME`. The linker keeps only those that a program names.

use super::{CONSOLE, Global, place, replay, stop_at};
use crate::fault::BUG_STATUS;
use crate::services::{Halt, NoReplay, Outcome, PreparedReplay, Region, Replay, Services, State};
use crate::{process, sys};

type Value = i64;
type Index = usize;
type Reads = *mut u8;
type Writes = *mut u8;
type Nothing = ();
type Never = core::convert::Infallible;

static STATE: Global<State> = Global::new(State::NEW);

/// Compiled code is the same on Windows as on Linux, so there too it calls in the System V convention.
macro_rules! called_by_programs {
    ($name:ident $($rest:tt)*) => {
        #[cfg(windows)]
        called_by_programs!("sysv64" $name $($rest)*);
        #[cfg(not(windows))]
        called_by_programs!("C" $name $($rest)*);
    };
    ($convention:literal $name:ident $($rest:tt)*) => {
        #[unsafe(export_name = concat!("gfsc_", stringify!($name)))]
        #[allow(improper_ctypes_definitions, reason = "some never return")]
        unsafe extern $convention fn $name $($rest)*
    };
}

/// What a service is given for each kind of parameter.
macro_rules! argument {
    (Value, $number:ident) => {
        $number
    };
    (Index, $number:ident) => {
        $number
    };
    ($reads_or_writes:ident, $start:ident) => {
        // SAFETY: the compiler's calls come from the same list. Its verifier checks the regions that they pass, and
        // lowering checks each index before the call.
        &mut unsafe { Region::unchecked($start) }
    };
}

macro_rules! kind_of_replay {
    () => {
        NoReplay
    };
    ($kind:ident) => {
        $kind
    };
}

macro_rules! export {
    ($(
        $(#[$doc:meta])*
        $variant:ident = $name:ident($($parameter:ident: $kind:ident),*) -> $result:ident $(or $replay:ident)?;
    )*) => {$(
        called_by_programs!($name($($parameter: $kind),*) -> $result {
            let outcome: Outcome<$result, kind_of_replay!($($replay)?)> =
                with_services(|mut services| services.$name($(argument!($kind, $parameter)),*));
            match outcome {
                Ok(result) => result,
                Err(reason) => halt(reason),
            }
        });
    )*};
}

crate::with_services!(export);

#[inline(always)]
fn with_services<T>(action: impl FnOnce(Services<'_, super::Console>) -> T) -> T {
    CONSOLE.with(|host| STATE.with(|state| action(Services { host, state })))
}

/// Acts on a service's [`Halt`]. The service has returned by now, so nothing holds a reference to any static.
///
/// This is inlined so that each export links only the endings that its service can have.
#[inline(always)]
fn halt<R>(reason: Halt<R>) -> ! {
    match reason {
        Halt::Exit(status) => {
            close_output();
            sys::exit(status)
        }
        Halt::Stop(stop, position) => {
            close_output();
            stop_at(&stop, place(position))
        }
        Halt::StopInNewCode { stop, address, instruction, program_length } => {
            close_output();
            // The position after the program is no instruction, so its location is the file's name alone.
            let location = alloc::format!("{}: address {address}", place(program_length).location);
            stop_at(&stop, super::Place { location: &location, instruction: &instruction })
        }
        Halt::Replay(_) => replay::start(),
        Halt::Bug => process::abandon(
            "error: gfsc has a bug; please report it with this program, and try -O0 meanwhile\n",
            BUG_STATUS,
        ),
    }
}

#[cold]
fn close_output() {
    with_services(|mut services| {
        services.finish();
        services.host.close();
    });
}
