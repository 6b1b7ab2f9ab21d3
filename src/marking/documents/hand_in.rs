//! The file in which a hand-out page saves a student's answers. `docs/handouts.md` describes this stored format.
//!
//! It is plain text, since every course site takes that and shows it, and no browser unpacks it.

use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::text::shortened;

/// The key that a hand-in file is known by. Its value is the version.
const MARK: &str = "gfsc-hand-in";
/// A student may have typed their name above it.
const MOST_LINES_ABOVE: usize = 20;
const MOST_FILES: usize = 500;

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct HandIn {
    /// What the hand-out is called.
    pub unit: String,
    #[serde(default)]
    pub answer: Vec<HandedAnswer>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct HandedAnswer {
    pub problem: String,
    /// As `--lang` names it.
    pub lang: String,
    /// The main one comes first.
    pub file: Vec<HandedFile>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct HandedFile {
    pub name: String,
    pub text: String,
}

impl HandIn {
    /// `None` if `text` is not meant to be one. The error is a sentence about the file, which starts with "it".
    pub fn read(text: &str) -> Option<Result<Self, String>> {
        let mut start = 0;
        for line in text.split_inclusive('\n').take(MOST_LINES_ABOVE + 1) {
            if let Some((key, version)) = line.split_once('=')
                && key.trim() == MARK
            {
                return Some(Self::parse(version.trim(), &text[start..]));
            }
            start += line.len();
        }
        None
    }

    fn parse(version: &str, text: &str) -> Result<Self, String> {
        if version.parse::<u64>().is_ok_and(|version| version > 1) {
            return Err("it is a hand-in file of a later gfsc".to_owned());
        }
        let damaged = |error: toml::de::Error| {
            format!("it is a hand-in file, but is damaged or cut short ({})", shortened(error.message(), 100))
        };
        toml::from_str::<Self>(text).map_err(damaged)?.within_limit()
    }

    fn within_limit(self) -> Result<Self, String> {
        match self.answer.iter().map(|answer| answer.file.len()).sum::<usize>() > MOST_FILES {
            true => Err("it has more than 500 files, the limit on a hand-in file".to_owned()),
            false => Ok(self),
        }
    }

    /// The error is as for [`Self::read`], so that nothing is written which could not be read.
    pub fn written(self) -> Result<String, String> {
        let body = toml::to_string(&self.within_limit()?).map_err(|error| error.to_string())?;
        let text = format!(
            "# Hand this file in as it is. The page that saved it can open it again.\n{MARK} = 1\n{body}"
        );
        match text.len() as u64 > limits::STUDENT_FILE_BYTES {
            true => Err(limits::TOO_LARGE_A_STUDENT_FILE.to_owned()),
            false => Ok(text),
        }
    }
}

#[cfg(test)]
#[test]
fn any_text_comes_back_as_it_was() {
    let pieces =
        ["\"\"\"", "'''", "\\", "\n", "\r\n", "\r", "\t", "\0", "é", "#", " ", "[[answer]]", "\u{feff}"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let text: String = (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let file = vec![HandedFile { name: text.clone(), text: text.clone() }];
        let answer = vec![HandedAnswer { problem: text.clone(), lang: "gfs".to_owned(), file }];
        let written = HandIn { unit: text.clone(), answer }.written().unwrap();
        let read = HandIn::read(&written).unwrap().unwrap();
        assert_eq!([&read.unit, &read.answer[0].problem, &read.answer[0].file[0].text], [&text; 3]);
    }
}
