//! Exports each function in [`crate::with_services`] as `gfsc_NAME`. The linker keeps only those that a program names.
//!
//! A function is `unsafe` if it takes a region: it relies on the compiler for that region's size.

mod common;
mod ezasm;
mod fake;
mod gfs;
mod minimips;
mod replay;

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
    ($($(#[$doc:meta])* $variant:ident = $module:ident::$name:ident($($parameter:ident: $kind:ident),*) -> $result:ident;)*) => {$(
        called_by_programs!($name($($parameter: $kind),*) -> $result {
            // SAFETY: the compiler's calls come from the same list, and its verifier checks their regions.
            unsafe { $module::$name($($parameter),*) }
        });
    )*};
}

crate::with_services!(export);
