//! Which differences in output count.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::numbers;

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Compare {
    /// Ignore only how the expected output was saved
    Exact,
    /// Also blanks at the ends of lines, and blank lines or a missing newline at the end
    Lines,
    /// Ignore which white space is between the words
    Words,
    /// Only the numbers count, in order
    Numbers,
    /// The expected words appear in the output, together and in order
    Contains,
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The words and punctuation marks of `text`, each with a space before it and after it.
///
/// So `Sum=42.` has the word `42`, and none of `142`, `-42`, `42.5` and `42,000` does.
fn spaced(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text);
    let mut spaced = String::from(" ");
    for word in text.split_whitespace() {
        for (at, character) in word.char_indices() {
            let before = word[..at].chars().next_back().unwrap_or(' ');
            let after = word[at + character.len_utf8()..].chars().next().unwrap_or(' ');
            let is_in_word = match character {
                '_' | '-' => true,
                '\'' => before.is_alphabetic() && after.is_alphabetic(),
                '.' => after.is_ascii_digit() && before != '.' && !before.is_alphabetic(),
                ',' => before.is_ascii_digit() && after.is_ascii_digit(),
                _ => character.is_alphanumeric(),
            };
            if !is_in_word && !spaced.ends_with(' ') {
                spaced.push(' ');
            }
            spaced.push(character);
            if !is_in_word {
                spaced.push(' ');
            }
        }
        if !spaced.ends_with(' ') {
            spaced.push(' ');
        }
    }
    spaced
}

impl Compare {
    /// Whether it would accept nearly any output in place of `expected`, although that is not meant to be empty.
    pub fn ignores_all_of(self, expected: &[u8]) -> bool {
        let is_blank = expected.trim_ascii().is_empty();
        match self {
            Self::Numbers => !is_blank && !numbers::has_any(expected),
            Self::Contains => is_blank,
            Self::Exact | Self::Lines | Self::Words => false,
        }
    }

    /// The `tolerance` is for numbers.
    pub fn accepts(self, expected: &[u8], actual: &[u8], tolerance: f64) -> bool {
        match self {
            Self::Numbers => numbers::difference(expected, actual, tolerance).is_none(),
            Self::Contains => spaced(actual).contains(&spaced(expected)),
            Self::Words => words(expected).eq(words(actual)),
            Self::Exact | Self::Lines => self.tidied(expected) == self.tidied(actual),
        }
    }

    /// Without what it ignores, as far as the lines can stay where they are.
    pub fn tidied(self, text: &[u8]) -> Cow<'_, [u8]> {
        if self == Self::Exact {
            return text.into();
        }
        let mut tidied = Vec::new();
        for line in text.trim_ascii_end().split_inclusive(|&byte| byte == b'\n') {
            match self {
                Self::Words => tidied.extend(words(line).collect::<Vec<_>>().join(&b' ')),
                _ => tidied.extend(line.trim_ascii_end()),
            }
            tidied.push(b'\n');
        }
        tidied.into()
    }
}
