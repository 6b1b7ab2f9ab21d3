//! The object files that the compiler links programs with.

/// The runtime for one system.
pub struct Runtime {
    /// The triple that it was compiled for.
    pub target: &'static str,
    /// An object file that defines `main` and calls the C library.
    pub hosted: Option<&'static [u8]>,
    /// An object file that defines `_start`, and needs nothing but Linux's kernel or Windows' `kernel32.dll`.
    pub freestanding: Option<&'static [u8]>,
}

/// The runtime of the system that gfsc is built for, and then the runtimes that `GFSC_TARGETS` asked for.
pub static RUNTIMES: &[Runtime] = include!(concat!(env!("OUT_DIR"), "/runtimes.rs"));

/// A freestanding runtime names the address of a function in `kernel32.dll` by this prefix and the function's
/// name.
pub const IMPORT_PREFIX: &str = "__imp_";

/// Object files are parsed in place, which needs the alignment of their widest field.
#[allow(dead_code, reason = "a system may have no runtime")]
#[repr(align(8))]
struct Aligned<Bytes>(Bytes);
