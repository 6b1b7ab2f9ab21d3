//! `gfsc explain 0x08200025`: a machine word, taken apart.

use crate::base::text::{aligned, quoted};
use crate::lang::{LANGUAGES, Language, Word};

/// `None` if `text` is not meant as a word. Without a language, it is decoded in each that has words.
pub fn explained(text: &str, language: Option<&'static Language>) -> Option<Result<String, String>> {
    // A listing has eight digits and no prefix.
    let is_bare = text.len() == 8 && text.chars().all(|digit| digit.is_ascii_hexdigit());
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).or(is_bare.then_some(text))?;
    let Ok(bits) = u32::from_str_radix(digits, 16) else {
        return Some(Err(format!("{} is not a word, which has up to 8 hexadecimal digits", quoted(text))));
    };
    let asked = LANGUAGES.into_iter().filter(|own| language.is_none_or(|language| language.name == own.name));
    let mut readings: Vec<(&Language, Word)> =
        asked.filter_map(|language| Some((language, language.word?(bits)))).collect();
    if readings.is_empty() {
        return Some(Err("only mini-MIPS has instructions that are words".to_owned()));
    }
    // The likelier dialect comes first.
    readings.sort_by_key(|(_, word)| (word.instruction.is_none(), word.has_stray_bits));
    Some(Ok(readings
        .iter()
        .map(|(language, word)| reading(language, bits, word))
        .collect::<Vec<_>>()
        .join("\n")))
}

fn reading(language: &Language, bits: u32, word: &Word) -> String {
    let verdict = match &word.instruction {
        None => "is no instruction, since nothing has that opcode".to_owned(),
        Some(text) if word.has_stray_bits => {
            format!("is `{text}` with unused bits set, which no assembler would write")
        }
        Some(text) => format!("is `{text}`"),
    };
    let mut rows = [Vec::new(), Vec::new(), Vec::new()];
    let mut below = 32;
    for &(name, width) in &word.fields {
        below -= width;
        let value = bits >> below & ((1 << width) - 1);
        let is_signed = width == 16 && name != "unused";
        rows[0].push(name.to_owned());
        rows[1].push(format!("{value:0width$b}"));
        rows[2].push(if is_signed { (value as i16).to_string() } else { value.to_string() });
    }
    let table: String = aligned(&rows).lines().map(|line| format!("    {line}\n")).collect();
    format!("{}: 0x{bits:08x} {verdict}\n\n{table}", language.title)
}
