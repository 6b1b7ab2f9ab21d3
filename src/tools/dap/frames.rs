//! The call stack, and the sources that its frames are in.

use std::path::Path;

use super::wire::Client;
use crate::base::source::tidied;
use crate::tools::debugger::{Debugger, Listing, Row};

/// In one answer. A recursion may have a million, which would overwhelm a client that asks for all.
const MOST_FRAMES: usize = 100_000;
/// The number under which a client asks for the listing of bytecode or an image, which is no file's text.
pub const LISTING: u32 = 1;

pub fn source(listing: &Listing, file: usize, client: &Client) -> dapts::Source {
    let name = Path::new(listing.name(file)).file_name().map(|name| name.to_string_lossy().into_owned());
    match listing.path(file) {
        Some(path) => dapts::Source { name, path: Some(client.name_of(&tidied(path))), ..Default::default() },
        None => dapts::Source { name, source_reference: Some(LISTING), ..Default::default() },
    }
}

pub fn listing(debugger: &Debugger<'_>) -> dapts::SourceResponse {
    let listing = debugger.listing();
    let lines = (0..listing.length(0)).flat_map(|line| [listing.text(Row { file: 0, line }), "\n"]);
    dapts::SourceResponse { content: lines.collect(), mime_type: None }
}

pub fn stack_trace(
    debugger: &Debugger<'_>,
    client: &Client,
    arguments: &dapts::StackTraceArguments,
) -> dapts::StackTraceResponse {
    let count = debugger.history.now.tracker().depth() as u64 + 1;
    let levels = arguments.levels.filter(|&levels| levels > 0).unwrap_or(u64::MAX).min(MOST_FRAMES as u64);
    let mut stack_frames = Vec::new();
    for level in (arguments.start_frame.unwrap_or(0)..count).take(levels as usize) {
        let frame = debugger.frame(level as usize);
        stack_frames.push(dapts::StackFrame {
            id: level + 1,
            name: frame.routine,
            source: frame.row.map(|row| source(debugger.listing(), row.file, client)),
            line: frame.row.map_or(0, |row| client.line(row.line)),
            column: frame.row.map_or(0, |_| client.first_column()),
            can_restart: None,
            end_column: None,
            end_line: None,
            instruction_pointer_reference: None,
            module_id: None,
            presentation_hint: None,
        });
    }
    dapts::StackTraceResponse { stack_frames, total_frames: Some(count) }
}
