//! Exports each service as `gfsc_NAME`. The linker keeps only those that a program names.

use super::replay::{ENTRY, PreparedReplay, Replay};
use super::{common, ezasm, fake, gfs, minimips, replay};
use crate::exe::{CONSOLE, note_slow_path};
use crate::slow_path;

type Value = i64;
type Index = usize;
type Reads = *const u8;
type Writes = *mut u8;
type Nothing = ();
/// A service that returns `!` fits this, and no other can.
type Never = core::convert::Infallible;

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
        #[allow(unused_unsafe, improper_ctypes_definitions, reason = "only some take a region, or never return")]
        unsafe extern $convention fn $name $($rest)*
    };
}

macro_rules! export {
    ($(
        $(#[$doc:meta])*
        $variant:ident = $module:ident::$name:ident($($parameter:ident: $kind:ident),*) -> $result:ident $(or $replay:ident)?;
    )*) => {$(
        called_by_programs!($name($($parameter: $kind),*) -> $result {
            #![allow(unreachable_code, unused_variables, reason = "some never return")]
            // SAFETY: the compiler's calls come from the same list, and its verifier checks their regions.
            let result = unsafe { $module::$name($($parameter),*) };
            $(let result = result.unwrap_or_else(|$replay| start_replay());)?
            result
        });
    )*};
}

crate::with_services!(export);

/// This is private to the exports, so only a service that is declared `or Replay` can lead here. It has returned by
/// then, and holds no reference to any static.
#[cold]
fn start_replay() -> ! {
    note_slow_path(slow_path::REPLAY);
    CONSOLE.with(|console| console.start_again());
    ENTRY.with(Option::take).expect("the compiler has prepared a replay")()
}
