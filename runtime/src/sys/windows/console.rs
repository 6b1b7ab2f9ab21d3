//! The console. It is read and written in UTF-16, so that accents are right whatever its code page is.

use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use super::kernel32::{self, Handle};
use super::{Errno, checked, last_error};
use crate::utf16::{self, Encoder};

/// The state of standard output's [`Encoder`], and of standard error's.
static UNFINISHED: [AtomicU32; 2] = [const { AtomicU32::new(0) }; 2];

pub fn write(console: Handle, is_for_errors: bool, bytes: &[u8]) -> Result<usize, Errno> {
    let state = &UNFINISHED[usize::from(is_for_errors)];
    let mut encoder = Encoder { unfinished: state.load(Relaxed).to_le_bytes() };
    let mut result = Ok(());
    let taken = encoder.encode(bytes, |units| result = write_units(console, units));
    state.store(u32::from_le_bytes(encoder.unfinished), Relaxed);
    result.map(|()| taken)
}

fn write_units(console: Handle, mut units: &[u16]) -> Result<(), Errno> {
    while !units.is_empty() {
        let mut count = 0;
        // SAFETY: the units are readable for their length.
        checked(unsafe {
            (kernel32::WriteConsoleW)(console, units.as_ptr(), units.len() as u32, &mut count, 0)
        })?;
        units = units.get(count as usize..).unwrap_or_default();
    }
    Ok(())
}

pub fn read(console: Handle, buffer: &mut [u8]) -> Result<usize, Errno> {
    /// Ctrl-Z at the start of a line ends the input.
    const END_OF_INPUT: u16 = 0x1a;
    const FIRST_HALVES: core::ops::Range<u16> = 0xd800..0xdc00;
    let mut units = [0; utf16::PIECE];
    // Room for one unit is kept back, for the second half of a surrogate pair.
    let room = units.len().min(buffer.len() / 3).saturating_sub(1);
    loop {
        let mut count = read_units(console, &mut units[..room])?;
        if count == 0 || units[0] == END_OF_INPUT {
            return Ok(0);
        }
        if FIRST_HALVES.contains(&units[count - 1]) {
            count += read_units(console, &mut units[count..=count])?;
        }
        // The CR of a line's end may come alone, and leave nothing.
        if let length @ 1.. = utf16::decode_typed(&units[..count], buffer) {
            return Ok(length);
        }
    }
}

fn read_units(console: Handle, units: &mut [u16]) -> Result<usize, Errno> {
    const ABORTED: Errno = 995;
    loop {
        let mut count = 0;
        (kernel32::SetLastError)(0);
        // SAFETY: the units are writable for their length.
        let result = unsafe {
            (kernel32::ReadConsoleW)(console, units.as_mut_ptr(), units.len() as u32, &mut count, 0)
        };
        // Ctrl-C makes a read give nothing. That is not the end of the input, and its handler is on its way.
        if count > 0 || last_error() != ABORTED {
            return checked(result).map(|()| count as usize);
        }
    }
}

/// Whether the console will close with this process. A shell that started the process would be attached too.
pub fn is_only_ours() -> bool {
    let mut processes = [0; 2];
    // SAFETY: there is room for two. If there are more, it only counts them.
    unsafe { (kernel32::GetConsoleProcessList)(processes.as_mut_ptr(), 2) == 1 }
}

/// Keys that were pressed earlier do not count.
pub fn await_key(keyboard: Handle) {
    const KEY_EVENT: u16 = 1;
    (kernel32::FlushConsoleInputBuffer)(keyboard);
    let mut record = kernel32::InputRecord::default();
    // SAFETY: there is room for one record.
    while unsafe { (kernel32::ReadConsoleInputW)(keyboard, &raw mut record, 1, &mut 0) } != 0 {
        if record.kind == KEY_EVENT && record.is_key_down != 0 {
            return;
        }
    }
}
