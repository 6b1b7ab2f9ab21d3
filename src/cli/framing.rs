//! JSON messages on standard input and output, each after a `Content-Length` header. The Language Server Protocol
//! and the Debug Adapter Protocol are both framed so.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver};

use serde_json::Value;

use super::{Failure, output};
use crate::base::text::reason;
use crate::os::stream;

const LARGEST_MESSAGE: u64 = 64 << 20;
const LONGEST_HEADER: u64 = 4096;

/// The error says why the text is no JSON.
pub type Message = Result<Value, String>;

/// A thread of its own reads ahead, so that a message can cancel or pause the work of an earlier one.
pub fn receive() -> Result<Receiver<Message>, Failure> {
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
    Ok(receiver)
}

pub fn write(message: &Value) -> Result<(), Failure> {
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
        return Ok(Some(Err("the message is larger than 64 MiB, the limit".to_owned())));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    let text = String::from_utf8_lossy(&body);
    let parsed =
        serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    Ok(Some(parsed.map_err(|error| error.to_string())))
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
