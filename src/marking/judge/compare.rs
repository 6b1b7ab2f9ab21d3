//! Which differences in output count.

use std::borrow::Cow;

use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Compare {
    /// Ignore only how the expected output was saved
    Exact,
    /// Also blanks at the ends of lines, and blank lines or a missing newline at the end
    Lines,
    /// Ignore which white space is between the words
    Words,
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

impl Compare {
    pub fn accepts(self, expected: &[u8], actual: &[u8]) -> bool {
        match self {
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
