//! From the bytes that an editor saved to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::text::with_line_feeds;

const FOREIGN_FORMATS: [(&[u8], &str); 13] = [
    (b"{\\rtf", "an RTF document"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "a Word or other Office document"),
    (b"PK\x03\x04", "a Word document or other ZIP archive"),
    (b"%PDF-", "a PDF document"),
    (b"\x7fELF", "a native executable or object file"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff\xe0", "a JPEG image"),
    (b"\xff\xd8\xff\xe1", "a JPEG image"),
    (b"\xff\xd8\xff\xdb", "a JPEG image"),
    (b"GIF89a", "a GIF image"),
    (b"\x1f\x8b\x08", "a gzip archive"),
    (b"\xff\xfe\0\0", "UTF-32 text"),
    (b"\0\0\xfe\xff", "UTF-32 text"),
];

pub fn foreign_format(bytes: &[u8]) -> Option<&'static str> {
    FOREIGN_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, name)| name)
}

/// The text in `bytes`, or `None` if they are not text.
///
/// With `guess`, bytes that are neither marked nor UTF-8 are tried as UTF-16 and then as Windows-1252.
pub fn text(bytes: &[u8], guess: bool) -> Option<String> {
    decoded(bytes, guess).map(|text| with_line_feeds(&text))
}

/// The same, with guesses, and with its line ends as they are.
pub fn characters(bytes: &[u8]) -> Option<String> {
    decoded(bytes, true)
}

fn decoded(bytes: &[u8], guess: bool) -> Option<String> {
    if foreign_format(bytes).is_some() {
        return None;
    }
    let text = match declared_encoding(bytes, guess) {
        Some((encoding, mark)) if encoding == UTF_8 && guess => mostly_utf8(&bytes[mark..]).into(),
        Some((encoding, mark)) => {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?
        }
        None => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) if guess => WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Err(_) => return None,
        },
    };
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    is_text(text, guess).then(|| text.to_owned())
}

/// An editor that ignores a UTF-8 mark keeps it, and saves new letters in its own encoding. Those are read as Windows-1252.
fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// The encoding that a byte-order mark or the pattern of zeros shows, and the length of the mark.
pub fn declared_encoding(bytes: &[u8], guess: bool) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes).filter(|_| guess)?, 0)))
}

/// `text` saved as `old` was: in its encoding, with its byte-order mark, and with each of its lines' ends.
///
/// `None` if that would not read back as `text`, or might change a letter in an encoding that was only guessed.
pub fn saved_like(old: &[u8], text: &str) -> Option<Vec<u8>> {
    let old_text = characters(old)?;
    let mut ends = old_text.match_indices(['\r', '\n']).filter_map(|(at, end)| match end {
        "\r" if old_text[at..].starts_with("\r\n") => Some("\r\n"),
        "\n" if old_text[..at].ends_with('\r') => None,
        end => Some(end),
    });
    let (mut ended, mut end) = (String::new(), "\n");
    for (number, line) in text.split('\n').enumerate() {
        if number > 0 {
            end = ends.next().unwrap_or(end);
            ended += end;
        }
        ended += line;
    }
    let declared = declared_encoding(old, true);
    let mut bytes = old[..declared.map_or(0, |(_, mark)| mark)].to_vec();
    match declared {
        Some((encoding, _)) if encoding == UTF_16LE => {
            bytes.extend(ended.encode_utf16().flat_map(u16::to_le_bytes))
        }
        Some((encoding, _)) if encoding == UTF_16BE => {
            bytes.extend(ended.encode_utf16().flat_map(u16::to_be_bytes))
        }
        _ if str::from_utf8(old).is_err() => {
            bytes.extend(&*WINDOWS_1252.encode(&ended).0);
            if !foreign_words(old).eq(foreign_words(&bytes)) {
                return None;
            }
        }
        _ => bytes.extend(ended.bytes()),
    }
    (self::text(&bytes, true)? == text).then_some(bytes)
}

/// Each run of bytes beyond ASCII that could be a word in an encoding such as CP866 or Shift-JIS.
///
/// A byte alone is taken for one of Windows-1252's dashes or quotes, and a run of 0xA0 for its blanks.
fn foreign_words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(u8::is_ascii).filter(|run| run.len() > 1 && run.iter().any(|&byte| byte != 0xa0))
}

/// The line of the first zero byte, in what is otherwise text.
pub fn stray_zero(bytes: &[u8]) -> Option<usize> {
    let first = bytes.iter().position(|&byte| byte == 0).filter(|_| foreign_format(bytes).is_none())?;
    let rest: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    let is_rare = bytes.len() - rest.len() <= bytes.len() / 16;
    (is_rare && text(&rest, false).is_some())
        .then(|| 1 + bytes[..first].iter().filter(|&&byte| byte == b'\n').count())
}

/// Programs are mostly ASCII, so in UTF-16 most of every other byte is zero, and few of the rest.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, most) = (zeros(0), zeros(1), bytes.len() / 4);
    match bytes.len() % 2 {
        0 if odd > most && even < odd / 8 + 1 => Some(UTF_16LE),
        0 if even > most && odd < even / 8 + 1 => Some(UTF_16BE),
        _ => None,
    }
}

/// Being `lenient` allows a few control characters, such as an escape in a string, but never a zero.
fn is_text(text: &str, lenient: bool) -> bool {
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=26 | 28..=31);
    let allowed = if lenient { text.len() / 32 } else { 0 };
    !text.contains('\0') && text.bytes().filter(is_control).count() <= allowed
}
