//! Colours and the whole screen, through the console's own functions.
//!
//! Every console has those. Escape sequences would not work in an old one, and could not be tested under Wine.

#![expect(unsafe_code, reason = "std knows nothing of a console's screen")]

use std::io::{self, Write};
use std::os::windows::io::{AsRawHandle, HandleOrInvalid, OwnedHandle};
use std::ptr;

use gfsc_runtime::process::stream::ERRORS;
use ratatui::backend::{ClearType, WindowSize};
use ratatui::buffer::Cell;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::{Color, Modifier};
use windows_sys::Win32::Foundation::{GENERIC_READ, GENERIC_WRITE};
use windows_sys::Win32::System::Console::{self as win32, COORD};

use crate::os::stream::Stream;

/// Writes text that has escape sequences for colours to a terminal.
pub fn write_coloured(stream: Stream, text: &str) -> io::Result<()> {
    if stream.0 == ERRORS {
        write_and_flush(anstream::WinconStream::new(io::stderr().lock()), text)
    } else {
        write_and_flush(anstream::WinconStream::new(io::stdout().lock()), text)
    }
}

fn write_and_flush(mut console: impl Write, text: &str) -> io::Result<()> {
    console.write_all(text.as_bytes())?;
    console.flush()
}

/// A screen buffer of our own.
pub struct Backend {
    buffer: OwnedHandle,
    /// The console's own colours: the text's in the low four bits, and the background's in the next.
    plain: u16,
    cursor: Position,
}

/// Shows an empty screen, and keeps the old one for [`leave`].
pub fn enter() -> io::Result<Backend> {
    const SHARED: u32 = 3;
    let (access, kind) = (GENERIC_READ | GENERIC_WRITE, win32::CONSOLE_TEXTMODE_BUFFER);
    // SAFETY: it takes no pointer, and gives a new handle or the invalid one.
    let buffer = unsafe {
        HandleOrInvalid::from_raw_handle(win32::CreateConsoleScreenBuffer(
            access,
            SHARED,
            ptr::null(),
            kind,
            ptr::null(),
        ))
    };
    let buffer = buffer.try_into().map_err(|_| io::Error::last_os_error())?;
    let mut backend = Backend { buffer, plain: 0, cursor: Position::ORIGIN };
    backend.plain = backend.information()?.wAttributes & 0xff;
    // SAFETY: the handle is open. With no mode, writing in the last cell does not scroll the screen.
    unsafe {
        checked(win32::SetConsoleMode(backend.handle(), 0))?;
        checked(win32::SetConsoleActiveScreenBuffer(backend.handle()))?;
    }
    Ok(backend)
}

pub fn leave() -> io::Result<()> {
    // SAFETY: standard output is still the old screen.
    checked(unsafe { win32::SetConsoleActiveScreenBuffer(io::stdout().as_raw_handle()) })
}

fn checked(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

impl Backend {
    fn handle(&self) -> std::os::windows::io::RawHandle {
        self.buffer.as_raw_handle()
    }

    fn information(&self) -> io::Result<win32::CONSOLE_SCREEN_BUFFER_INFO> {
        let mut information = Default::default();
        // SAFETY: the handle is open, and there is room for the answer.
        checked(unsafe { win32::GetConsoleScreenBufferInfo(self.handle(), &mut information) })?;
        Ok(information)
    }

    /// The part of the buffer that is on show.
    fn window(&self) -> io::Result<Rect> {
        let win32::SMALL_RECT { Left, Top, Right, Bottom } = self.information()?.srWindow;
        Ok(Rect::new(Left as u16, Top as u16, (Right - Left + 1) as u16, (Bottom - Top + 1) as u16))
    }

    /// It fails only if the window has just shrunk, and then everything is about to be drawn again.
    fn move_to(&self, window: Rect, position: Position) {
        let place = COORD { X: (window.x + position.x) as i16, Y: (window.y + position.y) as i16 };
        // SAFETY: the handle is open.
        unsafe { win32::SetConsoleCursorPosition(self.handle(), place) };
    }

    fn set_cursor_shown(&self, is_shown: bool) -> io::Result<()> {
        let cursor = win32::CONSOLE_CURSOR_INFO { dwSize: 25, bVisible: is_shown.into() };
        // SAFETY: the handle is open.
        checked(unsafe { win32::SetConsoleCursorInfo(self.handle(), &cursor) })
    }

    fn colours(&self, cell: &Cell) -> u16 {
        use win32::{
            FOREGROUND_BLUE as BLUE, FOREGROUND_GREEN as GREEN, FOREGROUND_INTENSITY, FOREGROUND_RED as RED,
        };
        let text = match cell.fg {
            Color::Red => RED | FOREGROUND_INTENSITY,
            Color::Green => GREEN,
            Color::Yellow => RED | GREEN,
            Color::Cyan => GREEN | BLUE,
            Color::Magenta => RED | BLUE | FOREGROUND_INTENSITY,
            // That alone is grey.
            _ if cell.modifier.contains(Modifier::DIM) => FOREGROUND_INTENSITY,
            _ => self.plain & 0xf,
        };
        let background = self.plain >> 4;
        if cell.modifier.contains(Modifier::REVERSED) {
            text << 4 | background
        } else {
            background << 4 | text
        }
    }
}

impl ratatui::backend::Backend for Backend {
    type Error = io::Error;

    fn draw<'a, I: Iterator<Item = (u16, u16, &'a Cell)>>(&mut self, cells: I) -> io::Result<()> {
        let (window, mut cells) = (self.window()?, cells.peekable());
        while let Some((x, y, first)) = cells.next() {
            // Neighbours of one colour are written at once.
            let (colours, mut end) = (self.colours(first), x + 1);
            let mut units: Vec<u16> = first.symbol().encode_utf16().collect();
            while let Some((.., cell)) =
                cells.next_if(|next| (next.0, next.1, self.colours(next.2)) == (end, y, colours))
            {
                units.extend(cell.symbol().encode_utf16());
                end += 1;
            }
            self.move_to(window, Position { x, y });
            // SAFETY: the handle is open, and the units are readable for their length.
            checked(unsafe {
                win32::SetConsoleTextAttribute(self.handle(), colours);
                win32::WriteConsoleW(self.handle(), units.as_ptr(), units.len() as u32, &mut 0, ptr::null())
            })?;
        }
        Ok(())
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_shown(false)
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_shown(true)
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        Ok(self.cursor)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        self.cursor = position.into();
        self.move_to(self.window()?, self.cursor);
        Ok(())
    }

    fn clear(&mut self) -> io::Result<()> {
        let COORD { X: width, Y: height } = self.information()?.dwSize;
        let (count, corner) = (width as u32 * height as u32, COORD::default());
        // SAFETY: the handle is open.
        checked(unsafe {
            win32::FillConsoleOutputAttribute(self.handle(), self.plain, count, corner, &mut 0);
            win32::FillConsoleOutputCharacterW(self.handle(), b' '.into(), count, corner, &mut 0)
        })
    }

    /// A terminal that has the whole screen only ever clears all of it.
    fn clear_region(&mut self, _: ClearType) -> io::Result<()> {
        self.clear()
    }

    fn size(&self) -> io::Result<Size> {
        Ok(self.window()?.as_size())
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        Ok(WindowSize { columns_rows: self.size()?, pixels: Size::default() })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
