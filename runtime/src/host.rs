//! The object files that the compiler links programs with.

/// The runtime as an object file that defines `main` and calls the C library.
#[cfg(unix)]
pub static HOSTED_OBJECT: Option<&[u8]> =
    Some(&Aligned(*include_bytes!(concat!(env!("OUT_DIR"), "/hosted.o"))).0);

/// There is no hosted runtime for this platform.
#[cfg(not(unix))]
pub static HOSTED_OBJECT: Option<&[u8]> = None;

/// The runtime as an object file that defines `_start` and needs nothing but the kernel.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
pub static FREESTANDING_OBJECT: Option<&[u8]> =
    Some(&Aligned(*include_bytes!(concat!(env!("OUT_DIR"), "/freestanding.o"))).0);

/// There is no freestanding runtime for this platform.
#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
pub static FREESTANDING_OBJECT: Option<&[u8]> = None;

/// Object files are parsed in place, which needs the alignment of their widest field.
#[cfg(unix)]
#[repr(align(8))]
struct Aligned<Bytes>(Bytes);
