//! HTML, which is how course sites keep what a student has typed into a box.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::Document;

/// The elements that start a line and end it.
const BLOCKS: [&str; 12] = ["p", "div", "pre", "li", "tr", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];
/// Those whose text is not shown.
const HIDDEN: [&str; 3] = ["title", "script", "style"];

pub fn is_html(name: &str, start: &[u8]) -> bool {
    let name = name.to_lowercase();
    let start =
        start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start().to_ascii_lowercase();
    name.ends_with(".html")
        || name.ends_with(".htm")
        || start.starts_with(b"<!doctype html")
        || start.starts_with(b"<html")
}

#[derive(Default)]
struct Reader {
    document: Document,
    is_hidden: bool,
    /// In a paragraph, a newline in the markup is only a space. Elsewhere it may be all that ends a student's line.
    joins_lines: bool,
    is_preformatted: bool,
    has_text_on_line: bool,
}

pub fn read(html: &str) -> Document {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut reader = Reader::default();
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        match token {
            Token::StartTag(tag) => reader.start(&tag),
            Token::EndTag(tag) => reader.end(&String::from_utf8_lossy(&tag.name)),
            Token::String(text) if !reader.is_hidden => reader.text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    reader.document
}

fn attribute(tag: &StartTag<()>, name: &str) -> Option<String> {
    Some(String::from_utf8_lossy(tag.attributes.get(name.as_bytes())?).into_owned())
}

impl Reader {
    fn start(&mut self, tag: &StartTag<()>) {
        let name = &*String::from_utf8_lossy(&tag.name);
        if BLOCKS.contains(&name) {
            self.finish_line();
        }
        match name {
            "br" => self.break_line(),
            "p" => self.joins_lines = true,
            "pre" => self.is_preformatted = true,
            "a" => self.document.add_target(attribute(tag, "href")),
            "td" => self.document.push(" "),
            _ => self.is_hidden = HIDDEN.contains(&name),
        }
        if name == "code"
            || attribute(tag, "style").is_some_and(|style| style.replace(' ', "").contains("white-space:pre"))
        {
            self.joins_lines = false;
        }
    }

    fn end(&mut self, name: &str) {
        self.is_hidden = false;
        self.is_preformatted &= name != "pre";
        if BLOCKS.contains(&name) {
            self.finish_line();
            self.joins_lines = false;
        }
    }

    fn text(&mut self, text: &str) {
        for (number, line) in text.split('\n').enumerate() {
            match number {
                0 => {}
                _ if self.is_preformatted => self.break_line(),
                _ if self.joins_lines => self.document.push(" "),
                _ => self.finish_line(),
            }
            self.document.push(line);
            self.has_text_on_line |= !line.trim_ascii().is_empty();
        }
    }

    fn finish_line(&mut self) {
        if self.has_text_on_line {
            self.break_line();
        }
    }

    fn break_line(&mut self) {
        self.document.break_line();
        self.has_text_on_line = false;
    }
}
