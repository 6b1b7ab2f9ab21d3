//! The words of one line of IR.

use crate::ir::text::spelling::Spelt;

/// What is wrong with a line.
pub type Parsed<T> = Result<T, String>;

/// Each of these characters is a word by itself. Any other word ends at one of them or at a space.
const PUNCTUATION: &[char] = &['(', ')', '[', ']', ',', ':'];

pub struct Line<'a> {
    pub number: usize,
    pub words: Vec<&'a str>,
    taken: usize,
}

impl<'a> Line<'a> {
    pub fn new(number: usize, mut text: &'a str) -> Self {
        let mut words = Vec::new();
        loop {
            text = text.trim_start();
            let length = match text.chars().next() {
                None | Some(';') => return Self { number, words, taken: 0 },
                Some('"') => string_length(text),
                Some(first) if PUNCTUATION.contains(&first) => 1,
                Some(_) => text
                    .find(|next: char| next.is_whitespace() || PUNCTUATION.contains(&next))
                    .unwrap_or(text.len()),
            };
            words.push(&text[..length]);
            text = &text[length..];
        }
    }

    /// The word this many after the next, or nothing.
    pub fn peek(&self, ahead: usize) -> &'a str {
        self.words.get(self.taken + ahead).copied().unwrap_or_default()
    }

    /// Takes the next word if `read` makes something of it.
    pub fn take_if<T>(&mut self, read: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let value = read(self.words.get(self.taken)?)?;
        self.taken += 1;
        Some(value)
    }

    pub fn take<T>(&mut self, wanted: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Parsed<T> {
        self.take_if(read).ok_or_else(|| format!("expected {wanted}, found `{}`", self.peek(0)))
    }

    pub fn accept(&mut self, word: &str) -> bool {
        self.take_if(|next| (next == word).then_some(())).is_some()
    }

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        self.take(&format!("`{word}`"), |next| (next == word).then_some(()))
    }

    pub fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        self.take("a number", |word| word.parse().ok())
    }

    /// The two numbers of a range such as `3..5`.
    pub fn ends<T: std::str::FromStr>(&mut self, separator: &str) -> Parsed<[T; 2]> {
        self.take("a range", |word| {
            let (first, second) = word.split_once(separator)?;
            Some([first.parse().ok()?, second.parse().ok()?])
        })
    }

    pub fn spelt<T: Spelt>(&mut self, wanted: &str) -> Parsed<T> {
        self.take(wanted, T::spelt)
    }

    /// `[item, item]`
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("[")?;
        let mut items = Vec::new();
        while !self.accept("]") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The bytes of a string in quotes, if one is next.
    pub fn string(&mut self) -> Option<Vec<u8>> {
        self.take_if(|word| unescape(word.strip_prefix('"')?.strip_suffix('"')?))
    }

    pub fn end(&self) -> Parsed<()> {
        if self.taken == self.words.len() {
            Ok(())
        } else {
            Err(format!("expected the end of the line, found `{}`", self.peek(0)))
        }
    }
}

fn string_length(text: &str) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return index + 1,
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    text.len()
}

/// Undoes `escape_ascii`.
fn unescape(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = text.bytes();
    while let Some(byte) = rest.next() {
        bytes.push(match byte {
            b'\\' => match rest.next()? {
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                b'x' => u8::from_str_radix(str::from_utf8(&[rest.next()?, rest.next()?]).ok()?, 16).ok()?,
                other => other,
            },
            _ => byte,
        });
    }
    Some(bytes)
}
