//! What the checks add to the report of a fault: its causes, the calls that were open, and what to do.

use gfsc_runtime::fault::TRY_CHECKS;

use crate::base::text::shortened;
use crate::ir::Position;
use crate::lang::Loaded;
use crate::machine::shadow::{Finding, ROUTINE, Tracker};

/// Of a longer chain of calls, this many of the innermost are shown, and then the outermost.
const CALLS_SHOWN: usize = 8;

/// A line that has to do with a fault.
struct Note {
    at: Position,
    text: String,
}

/// The name of the routine that starts at `entry`.
fn routine(loaded: &Loaded, entry: Position) -> String {
    match loaded.labels().of(entry).map(|label| shortened(label, 40)) {
        Some(label) => format!("`{label}`"),
        None => format!("the routine at {}", loaded.describe_position(entry).location),
    }
}

/// A finding's message, or a fault's without the advice to use the checks.
pub fn message(text: &str, loaded: &Loaded, tracker: &Tracker) -> String {
    match tracker.depth().checked_sub(1) {
        Some(latest) if text.contains(ROUTINE) => {
            text.replace(ROUTINE, &routine(loaded, tracker.call(latest).entry()))
        }
        _ => text.replace(TRY_CHECKS, ""),
    }
}

/// The lines that follow the fault's own.
pub fn report(loaded: &Loaded, tracker: &Tracker) -> String {
    let describe = |at| loaded.describe_position(at);
    let mut text = String::new();
    for cause in tracker.finding.iter().flat_map(|finding| &finding.causes) {
        let description = describe(cause.at);
        text += &format!("{}: note: {}\n    {}\n", description.location, cause.text, description.text);
    }
    for Note { at, text: note } in chain_of_calls(loaded, tracker) {
        text += &format!("{}: note: {note}\n", describe(at).location);
    }
    if let Some(Finding { help, .. }) = tracker.finding.as_deref() {
        text += &format!("help: {help}\n");
    }
    text
}

/// The innermost first. The calls of a recursion are taken together.
fn chain_of_calls(loaded: &Loaded, tracker: &Tracker) -> Vec<Note> {
    let (mut notes, mut left) = (Vec::new(), tracker.depth());
    for (call, count) in tracker.runs_of_calls() {
        let is_cut = notes.len() == CALLS_SHOWN && left > count;
        let text = match count {
            _ if is_cut => format!("{left} more calls are open, the latest from here"),
            1 => format!("{} was called here", routine(loaded, call.entry())),
            _ => format!("{} was called here, {count} times over", routine(loaded, call.entry())),
        };
        notes.push(Note { at: call.site(), text });
        if is_cut {
            let outermost = tracker.call(0);
            let text = format!("the first of them was this call of {}", routine(loaded, outermost.entry()));
            notes.push(Note { at: outermost.site(), text });
            break;
        }
        left -= count;
    }
    notes
}
