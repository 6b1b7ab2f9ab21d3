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

macro_rules! export {
    ($($(#[$doc:meta])* $variant:ident = $module:ident::$name:ident($($parameter:ident: $kind:ident),*) -> $result:ident;)*) => {$(
        #[unsafe(export_name = concat!("gfsc_", stringify!($name)))]
        #[allow(unused_unsafe, improper_ctypes_definitions, reason = "only some take a region, or never return")]
        unsafe extern "C" fn $name($($parameter: $kind),*) -> $result {
            // SAFETY: the compiler's calls come from the same list, and its verifier checks their regions.
            unsafe { $module::$name($($parameter),*) }
        }
    )*};
}

crate::with_services!(export);
