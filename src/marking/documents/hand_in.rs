//! The file in which a hand-out page saves a student's answers. `docs/handouts.md` describes this stored format.
//!
//! It is plain text, since every course site takes that and shows it, and no browser unpacks it.

use serde::{Deserialize, Serialize};

use crate::base::limits;
use crate::base::text::shortened;

/// The key that a hand-in file is known by. Its value is the version.
const MARK: &str = "gfsc-hand-in";
/// Above the mark, and again below it.
const MOST_STRAY_LINES: usize = 20;
const MOST_FILES: usize = 500;

const STRAY_LINES: &str = "it has lines that Hand in did not write, and those were passed over";
const CUT_SHORT: &str = "it is damaged or cut short, so its later answers are lost";

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct HandIn {
    /// What the hand-out is called.
    pub unit: String,
    #[serde(default)]
    pub answer: Vec<HandedAnswer>,
    /// A sentence about a file that could be read only in part. It is never in the file itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub flaw: Option<String>,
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
        for line in text.split_inclusive('\n').take(MOST_STRAY_LINES + 1) {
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
        let error = match toml::from_str::<Self>(text) {
            Ok(whole) => return Self { flaw: None, ..whole }.within_limit(),
            Err(error) => error,
        };
        let place = error.span().unwrap_or_default().start;
        let mended = Self::without_stray_lines(text)
            .or_else(|| Self::before(&text[..text.floor_char_boundary(place)]));
        let damaged = || {
            format!("it is a hand-in file, but is damaged or cut short ({})", shortened(error.message(), 100))
        };
        mended.ok_or_else(damaged)?.within_limit()
    }

    /// The file has no place for a name or a greeting, so a student may type one anywhere.
    fn without_stray_lines(text: &str) -> Option<Self> {
        let mut text = text.to_owned();
        for _ in 0..MOST_STRAY_LINES {
            let place = match toml::from_str::<Self>(&text) {
                Ok(rest) => return Some(Self { flaw: Some(STRAY_LINES.to_owned()), ..rest }),
                Err(error) => text.floor_char_boundary(error.span()?.start),
            };
            let start = text[..place].rfind('\n').map_or(0, |end| end + 1);
            let end = text[place..].find('\n').map_or(text.len(), |length| place + length);
            // Without one of its own lines, the file could give a program to the wrong problem.
            if text[start..end].starts_with("[[") || text[start..end].contains(" = ") {
                return None;
            }
            text.replace_range(start..end, "");
        }
        None
    }

    /// The answers that are whole in the start of a file.
    fn before(start: &str) -> Option<Self> {
        let whole: Self = toml::from_str(start.rsplit_once("\n[[answer]]")?.0).ok()?;
        (!whole.answer.is_empty()).then(|| Self { flaw: Some(CUT_SHORT.to_owned()), ..whole })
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
        let written = HandIn { unit: text.clone(), answer, flaw: None }.written().unwrap();
        let read = HandIn::read(&written).unwrap().unwrap();
        assert_eq!([&read.unit, &read.answer[0].problem, &read.answer[0].file[0].text], [&text; 3]);
    }
}
