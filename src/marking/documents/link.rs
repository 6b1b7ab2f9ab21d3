//! The programs in playground links, whose stored format `docs/playground.md` describes.

use percent_encoding::percent_decode_str;

use crate::lang::Language;

pub const MOST_LINKS: usize = 10;
const MOST_FILES: usize = 50;

#[derive(PartialEq)]
pub struct Link {
    /// Its name for `--lang`.
    pub language: &'static str,
    /// The main file comes first.
    pub files: Vec<LinkedFile>,
    /// Whether it has less than its `size` says.
    pub is_cut_short: bool,
}

#[derive(PartialEq)]
pub struct LinkedFile {
    pub name: String,
    pub text: String,
}

/// The different links in `text`, up to one more than the limit. Only the part after the `#` is read, so no address is ever visited.
pub fn all_in(text: &str) -> Vec<Link> {
    let mut links = Vec::new();
    for word in text.split(|character: char| character.is_whitespace() || "\"<>“”".contains(character)) {
        // A mail filter puts the whole address, encoded once more, in a field of its own.
        let has_fragment = word.contains('#');
        let wrapped =
            word.split('&').find(|field| !has_fragment && field.contains("%23") && field.contains("code%3D"));
        let word = wrapped.map_or(word.into(), |field| percent_decode_str(field).decode_utf8_lossy());
        let word = &*word;
        let fragment = word.split_once('#').map_or(word, |(_, fragment)| fragment);
        if fragment.contains("code=")
            && let Some(link) = parsed(without_punctuation(fragment))
            && !links.contains(&link)
            && links.len() <= MOST_LINKS
        {
            links.push(link);
        }
    }
    links
}

/// Without the end of a sentence that it stands in.
fn without_punctuation(fragment: &str) -> &str {
    let fragment = fragment.trim_end_matches(['.', ',', ';', '!', '?', ']']);
    let is_in_brackets = fragment.matches(')').count() > fragment.matches('(').count();
    if is_in_brackets { fragment.strip_suffix(')').unwrap_or(fragment) } else { fragment }
}

fn parsed(fragment: &str) -> Option<Link> {
    // Software that encodes forms writes `+` for a space, and never `%20`.
    let fragment = if fragment.contains("%20") { fragment.to_owned() } else { fragment.replace('+', " ") };
    let mut language = None;
    let mut code = None;
    let mut name = None;
    let mut imports: Vec<LinkedFile> = Vec::new();
    // The bytes that the later fields are still to have.
    let mut owed: usize = 0;
    for field in fragment.split('&') {
        let (key, value) = field.split_once('=').unwrap_or((field, ""));
        let value = percent_decode_str(value).decode_utf8().ok()?.into_owned();
        owed = owed.saturating_sub(value.len());
        // A link that was saved inside XML, as macOS does, has `&amp;`.
        match (key.trim_start_matches("amp;"), imports.last_mut()) {
            ("lang", _) => language = language.or(Language::named(&value)),
            ("size", _) => owed = value.parse().unwrap_or(0),
            ("code", _) => code = code.or(Some(value)),
            ("name", _) => name = name.or(Some(value)),
            ("text", Some(latest)) => latest.text = value,
            ("file", _) => imports.push(LinkedFile { name: value, text: String::new() }),
            _ => {}
        }
        if imports.len() == MOST_FILES {
            return None;
        }
    }
    let language = language?;
    let name = name
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| format!("main.{}", language.usual_extension()));
    imports.insert(0, LinkedFile { name, text: code? });
    Some(Link { language: language.name, files: imports, is_cut_short: owed > 0 })
}
