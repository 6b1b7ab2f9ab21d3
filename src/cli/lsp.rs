//! `gfsc lsp`: the protocol's framing on standard input and output, and cancellation.
//!
//! The `lsp-server` crate ends at the first message that is malformed, which this must not.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use gfsc_runtime::fault::FAILURE_STATUS;
use serde_json::Value;

use super::{Failure, Outcome, output};
use crate::base::text::reason;
use crate::lang::Settings;
use crate::os::files::{self, Disk};
use crate::os::stream;
use crate::tools::lsp::{Folders, Problem, Server};

const LARGEST_MESSAGE: u64 = 64 << 20;
const LONGEST_HEADER: u64 = 4096;

type Message = Result<Value, Problem>;

impl Folders for Disk {
    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        files::entries(folder).unwrap_or_default()
    }
}

pub fn serve() -> Outcome {
    // A thread of its own reads ahead, so that a cancellation can overtake its request.
    let (sender, receiver) = mpsc::channel();
    let read_all = move || {
        let mut input = BufReader::new(stream::input());
        while let Ok(Some(message)) = read(&mut input)
            && sender.send(message).is_ok()
        {}
    };
    std::thread::Builder::new()
        .spawn(read_all)
        .map_err(|error| Failure::of(format!("cannot start: {}", reason(&error))))?;
    let (mut server, mut waiting) = (Server::new(&Disk, Settings::default()), VecDeque::<Message>::new());
    while server.exit.is_none() {
        waiting.extend(receiver.try_iter());
        let is_change_next =
            matches!(waiting.front(), Some(Ok(next)) if next["method"] == "textDocument/didChange");
        if !is_change_next {
            catch_unwind(AssertUnwindSafe(|| server.news()))
                .unwrap_or_default()
                .iter()
                .try_for_each(write)?;
        }
        if waiting.is_empty() {
            server.prepare();
        }
        let Some(message) = waiting.pop_front().or_else(|| receiver.recv().ok()) else { break };
        waiting.extend(receiver.try_iter());
        answer(&mut server, message, &waiting).iter().try_for_each(write)?;
    }
    Ok(if server.has_shut_down() { 0 } else { FAILURE_STATUS })
}

fn answer(server: &mut Server<'_>, message: Message, waiting: &VecDeque<Message>) -> Option<Value> {
    let message = match message {
        Ok(message) => message,
        Err(problem) => return Some(problem.answering(&Value::Null)),
    };
    let id = message
        .get("id")
        .filter(|_| message["method"].as_str().is_some_and(|method| method.starts_with("textDocument/")));
    let cancels = |other: &Value| other["method"] == "$/cancelRequest" && Some(&other["params"]["id"]) == id;
    match id {
        Some(id) if waiting.iter().flatten().any(cancels) => Some(Problem::cancelled().answering(id)),
        // A bug should cost one answer, and not the student's whole session.
        _ => catch_unwind(AssertUnwindSafe(|| server.handle(&message)))
            .unwrap_or_else(|_| Some(Problem::internal().answering(id?))),
    }
}

fn write(message: &Value) -> Result<(), Failure> {
    let text = message.to_string();
    output::print(format!("Content-Length: {}\r\n\r\n{text}", text.len()).as_bytes())
}

/// `None` at the end of the input. Whatever comes before a header that gives a length is passed over.
fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let mut length: Option<u64> = None;
    let length = loop {
        let mut line = Vec::new();
        if input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    if length > LARGEST_MESSAGE {
        // Its length may be a lie, so the next header is looked for instead.
        return Ok(Some(Err(Problem::not_json("the message is larger than 64 MiB, the limit"))));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    let text = String::from_utf8_lossy(&body);
    let parsed =
        serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    Ok(Some(parsed.map_err(|error| Problem::not_json(error.to_string()))))
}

/// An editor's text may have half of a pair, which Rust's cannot. Dropping that change would put the two out of step.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (rest.ceil_char_boundary(2), false),
        };
        mended += if is_lone { "\u{fffd}" } else { &rest[..length] };
        rest = &rest[length..];
    }
    mended + rest
}
