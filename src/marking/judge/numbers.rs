//! Compares only the numbers in two outputs, so that prompts and labels are the student's choice.

use crate::base::text::quoted;

/// About seven digits, which is what a 32-bit float has.
pub const TOLERANCE: f64 = 1e-6;

/// How EzASM prints the floats that have no digits.
const SPECIAL_FLOATS: [&str; 2] = ["NaN", "Infinity"];

struct Number<'a> {
    text: &'a str,
    /// Whether a letter comes straight before it. `r0` may be a name, or `Sum42` a label and its number.
    follows_letter: bool,
}

pub fn has_any(text: &[u8]) -> bool {
    !numbers(&String::from_utf8_lossy(text)).is_empty()
}

/// A sentence about the first number that is wrong, if any is.
pub fn difference(expected: &[u8], actual: &[u8], tolerance: f64) -> Option<String> {
    let expected = String::from_utf8_lossy(expected);
    let actual = String::from_utf8_lossy(actual);
    let wanted = numbers(&expected);
    let mut found = numbers(&actual);
    let difference = first_difference(&wanted, &found, tolerance)?;
    // A prompt such as `n1?` may have digits of its own.
    found.retain(|number| !number.follows_letter);
    first_difference(&wanted, &found, tolerance).map(|_| difference)
}

fn first_difference(wanted: &[Number<'_>], found: &[Number<'_>], tolerance: f64) -> Option<String> {
    let pairs = wanted.iter().zip(found);
    let same = pairs.take_while(|(wanted, found)| agree(wanted.text, found.text, tolerance)).count();
    if same == wanted.len() && same == found.len() {
        return None;
    }
    let [wanted, found] = [wanted, found].map(|numbers| {
        numbers.get(same).map_or("the end of the output".to_owned(), |number| quoted(number.text))
    });
    Some(format!("only the numbers count, and number {} is {found} in place of {wanted}\n", same + 1))
}

fn agree(expected: &str, actual: &str, tolerance: f64) -> bool {
    // Integers may have any number of digits, so they are compared as text.
    if let (Some(expected), Some(actual)) = (integer(expected), integer(actual)) {
        return expected == actual;
    }
    let (Ok(wanted), Ok(found)) = (expected.parse::<f64>(), actual.parse::<f64>()) else { return false };
    if !wanted.is_finite() || !found.is_finite() {
        return expected == actual;
    }
    let is_exact = integer(expected).is_some();
    (wanted - found).abs() <= if is_exact { 0.0 } else { tolerance * wanted.abs() }
}

/// Whether it is negative, and its significant digits. `None` if it is not written as an integer.
fn integer(text: &str) -> Option<(bool, &str)> {
    let digits = text.trim_start_matches('-').trim_start_matches('0');
    let is_negative = text.starts_with('-') && !digits.is_empty();
    digits.bytes().all(|byte| byte.is_ascii_digit()).then_some((is_negative, digits))
}

fn numbers(text: &str) -> Vec<Number<'_>> {
    let mut numbers = Vec::new();
    let mut at = 0;
    while let Some(character) = text[at..].chars().next() {
        let before = text[..at].chars().next_back().unwrap_or(' ');
        // A point that ends a sentence starts no fraction.
        let is_full_stop = character == '.' && (before.is_alphanumeric() || before == '.');
        let length = if is_full_stop { 0 } else { number_length(&text[at..]) };
        if length > 0 {
            let follows_letter = before.is_alphabetic() || before == '_';
            numbers.push(Number { text: &text[at..at + length], follows_letter });
        }
        at += length.max(character.len_utf8());
    }
    numbers
}

/// The length of the number that `text` starts with, such as `-1.5E-3`, or else 0.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let after_digits = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let sign = usize::from(text.starts_with('-'));
    if let Some(word) = SPECIAL_FLOATS.iter().find(|&word| text[sign..].starts_with(word)) {
        return sign + word.len();
    }
    let mut end = after_digits(sign);
    if bytes.get(end) == Some(&b'.') && is_digit(end + 1) {
        end = after_digits(end + 1);
    }
    if end == sign {
        return 0;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if is_digit(exponent) {
            end = after_digits(exponent);
        }
    }
    end
}
