//! What the editor shows: diagnostics, hovers, completions, colours and the hints beside jumps.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::documents::{Documents, View};
use super::positions::Encoding;
use super::{Answer, MOST_LISTED, with_member};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::{Source, Span};
use crate::base::text::{printable, shortened};
use crate::lang::common::tree::{Line, Role};
use crate::tools::editor::jumps::Landing;
use crate::tools::editor::labels;

pub const TOKEN_TYPES: [&str; 7] =
    ["keyword", "variable", "number", "string", "function", "operator", "comment"];

/// The most words that get a colour. One long line must not use up what the lines after it need.
const MOST_COLOURED: usize = 200_000;
const MOST_COLOURED_IN_A_LINE: usize = 2000;
const NUMBERS_IN_A_TOKEN: usize = 5;

pub fn diagnostic(said: &Diagnostic, source: &Source, encoding: Encoding) -> Value {
    let first_line = Span { end: source.line(1).1.len() as u32, ..Span::default() };
    json!({
        "range": encoding.span(source, said.span.unwrap_or(first_line)),
        "severity": if said.severity == Severity::Error { 1 } else { 2 },
        "source": "gfsc",
        "message": said.help.iter().fold(said.message.clone(), |message, help| format!("{message}\nhelp: {help}")),
    })
}

/// The parameters of a notification for each file whose diagnostics may have changed.
pub fn diagnostics(documents: &mut Documents<'_>) -> Vec<Value> {
    let mut news = Vec::new();
    for uri in std::mem::take(&mut documents.unpublished) {
        let mut found = Vec::new();
        if let Some((program, file)) = documents.program_with(&uri) {
            let mut own: Vec<&Diagnostic> = program.diagnostics.kept().iter().collect();
            own.retain(|said| said.span.map_or(0, |span| span.file as usize) == file);
            own.sort_by_key(|said| said.span);
            found.extend(
                own.into_iter().map(|said| diagnostic(said, &program.sources[file], documents.encoding)),
            );
        }
        let mut parameters = json!({ "uri": uri, "diagnostics": found });
        if let Some(document) = documents.open.get(&uri).filter(|document| document.version.is_i64()) {
            parameters["version"] = document.version.clone();
        }
        news.push(parameters);
    }
    news
}

fn landing_text(source: &Source, landing: Landing) -> String {
    match landing {
        Landing::At(byte) => format!("line {}", source.line_number(byte as u32)),
        Landing::End => "the end".to_owned(),
        Landing::Outside => "outside the program".to_owned(),
    }
}

/// Where the relative jump on this line lands.
pub fn landing(view: &View<'_>, line: &Line<'_>) -> Option<Landing> {
    let (offset, (jumps, _)) = (line.words.get(1)?, view.document.jumps());
    jumps.all.iter().find(|jump| jump.span == offset.span).map(|jump| jumps.landing(jump))
}

/// A user's text, for between backquotes.
fn as_code(text: &str) -> String {
    shortened(text.trim(), 60).replace('`', "'")
}

pub fn hover(view: &View<'_>, parameters: &Value) -> Answer {
    let (byte, number) = view.cursor(parameters)?;
    let line = view.tree().line(number);
    let (Some(first), word) = (line.all_words().next(), line.word_at(byte)) else { return Ok(Value::Null) };
    let code = first.span.to(line.all_words().last().unwrap_or(first).span);
    if !(code.start..=code.end).contains(&byte) {
        return Ok(Value::Null);
    }
    let mut paragraphs = Vec::from_iter(line.meaning());
    match landing(view, &line) {
        Some(at @ Landing::At(start)) => {
            let target = view.source.line(view.source.line_number(start as u32)).1;
            paragraphs.push(format!("It lands on {}: `{}`", landing_text(view.source, at), as_code(target)));
        }
        Some(Landing::End) => {
            paragraphs.push("It lands just past the last instruction, which ends the program.".to_owned())
        }
        Some(Landing::Outside) => paragraphs.push("It lands outside the program.".to_owned()),
        None => {}
    }
    match word.map(|word| (word.role, &*word.text)) {
        Some((Role::Place, text)) => {
            let name = text.rsplit('(').next().unwrap_or(text).trim_end_matches(')');
            paragraphs
                .extend(view.language.manual.use_of(name).map(|text| format!("`{}`: {text}", as_code(name))));
        }
        Some((Role::Label, name)) => {
            let sources = &view.program().0.sources;
            let definition = labels::definition(&labels::mentions_of(name, view.language, sources));
            paragraphs.extend(definition.map(|span| {
                format!("`{}` is defined at `{}`.", as_code(name), as_code(&sources.location(span)))
            }));
        }
        _ => {}
    }
    if let Some(entry) = line.entry {
        let faults = entry.faults.map(|faults| format!(" Faults: {faults}")).unwrap_or_default();
        paragraphs.push(format!("Written as `{}`.{faults}", entry.forms.join("` or `")));
    }
    let kind = if view.abilities.markdown { "markdown" } else { "plaintext" };
    let range = view.encoding.span(view.source, word.map_or(code, |word| word.span));
    Ok(if paragraphs.is_empty() {
        Value::Null
    } else {
        json!({ "contents": { "kind": kind, "value": paragraphs.join("\n\n") }, "range": range })
    })
}

pub fn completion(view: &View<'_>, parameters: &Value) -> Answer {
    const KEYWORD: u8 = 14;
    const VARIABLE: u8 = 6;
    const FUNCTION: u8 = 3;
    let (byte, number) = view.cursor(parameters)?;
    let line = view.tree().line(number);
    let is_in_text = line
        .words
        .iter()
        .any(|word| word.role == Role::Text && word.span.start < byte && byte < word.span.end);
    if is_in_text || line.comment.is_some_and(|comment| comment.start < byte) {
        return Ok(json!([]));
    }
    let before = &view.source.text[..byte as usize];
    let start = before
        .trim_end_matches(|character: char| character.is_alphanumeric() || "_$".contains(character))
        .len();
    let range = view.encoding.range(view.source, start..byte as usize);
    let item = |label: &str, kind: u8, detail: &str, documentation: &str| json!({ "label": label, "kind": kind, "detail": detail, "documentation": documentation, "textEdit": { "range": range, "newText": label } });
    let (manual, mut items, mut seen) = (view.language.manual, Vec::new(), BTreeSet::new());
    if line.words.first().is_none_or(|first| first.span.start as usize >= start) {
        for entry in (view.language.instructions)() {
            let spellings = entry
                .spellings()
                .zip(entry.forms)
                .filter(|&(word, _)| word != "=" && seen.insert(word.to_owned()));
            items.extend(spellings.map(|(word, form)| item(word, KEYWORD, form, entry.meaning)));
        }
        return Ok(items.into());
    }
    items.extend(
        manual
            .registers
            .iter()
            .map(|name| item(name, VARIABLE, "register", manual.use_of(name).unwrap_or_default())),
    );
    let sources = &view.program().0.sources;
    let mentions = labels::mentions(view.language, sources);
    for label in mentions.iter().filter(|mention| mention.is_definition).take(MOST_LISTED) {
        if seen.insert(label.name.clone()) {
            items.push(item(&label.name, FUNCTION, "label", &printable(&sources.location(label.span))));
        }
    }
    Ok(items.into())
}

/// Five numbers for each word, of which the first two count from the word before.
pub fn semantic_tokens(view: &View<'_>, _: &Value) -> Answer {
    let (mut data, mut latest_line) = (Vec::new(), 0);
    for line in view.tree().lines() {
        if data.len() >= NUMBERS_IN_A_TOKEN * MOST_COLOURED {
            break;
        }
        let words = line.all_words().take(MOST_COLOURED_IN_A_LINE).filter_map(|word| {
            let kind = match word.role {
                Role::Mnemonic | Role::Keyword => "keyword",
                Role::Place => "variable",
                Role::Number => "number",
                Role::Text => "string",
                Role::Definition | Role::Label => "function",
                Role::Symbol => "operator",
                Role::Unknown => return None,
            };
            Some((word.span, kind, word.role == Role::Definition))
        });
        let mut latest = view.source.line(line.number + 1).0;
        for (span, kind, is_definition) in words.chain(line.comment.map(|span| (span, "comment", false))) {
            let (start, end) = (span.start as usize, span.end as usize);
            let [gap, length] =
                [latest..start, start..end].map(|bytes| view.encoding.length(&view.source.text[bytes]));
            let kind = TOKEN_TYPES.iter().position(|&name| name == kind).unwrap_or_default();
            data.extend([line.number - latest_line, gap, length, kind, usize::from(is_definition)]);
            (latest_line, latest) = (line.number, start);
        }
    }
    Ok(with_member(json!({}), "data", data.into()))
}

pub fn inlay_hints(view: &View<'_>, parameters: &Value) -> Answer {
    let wanted = view.encoding.bytes(view.source, &parameters["range"]).unwrap_or(0..view.source.text.len());
    let (jumps, aims) = view.document.jumps();
    let (strays, mut hints) = (aims.strays(view.source, &jumps), Vec::new());
    for jump in jumps
        .all
        .iter()
        .filter(|jump| wanted.start <= jump.end as usize && jump.span.start as usize <= wanted.end)
        .take(MOST_LISTED)
    {
        let has_strayed = strays.binary_search_by_key(&jump.span, |(stray, _)| stray.span).is_ok();
        let warning = if has_strayed { ", not where it was aimed" } else { "" };
        let landing = jumps.landing(jump);
        let line = match landing {
            Landing::At(byte) => json!(view.source.line_number(byte as u32) - 1),
            Landing::End => json!("end"),
            Landing::Outside => json!("outside"),
        };
        hints.push(json!({
            "position": view.encoding.position(view.source, jump.end as usize),
            "label": format!("→ {}{warning}", landing_text(view.source, landing)),
            "paddingLeft": true,
            // Editors pass this over. The playground draws its arrows from it.
            "data": { "landing": line, "hasStrayed": has_strayed },
        }));
    }
    Ok(hints.into())
}
