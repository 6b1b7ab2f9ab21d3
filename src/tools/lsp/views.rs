//! What the editor shows: diagnostics, hovers, completions, colours and the hints beside jumps.

use std::collections::BTreeSet;

use gen_lsp_types::{self as lsp, CompletionItemKind};
use serde_json::{Value, json};

use super::documents::{Documents, View};
use super::positions::Encoding;
use super::{Answer, MOST_LISTED, answer};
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

pub fn diagnostic(said: &Diagnostic, source: &Source, encoding: Encoding) -> lsp::Diagnostic {
    let first_line = Span { end: source.line(1).1.len() as u32, ..Span::default() };
    let severity = if said.severity == Severity::Error {
        lsp::DiagnosticSeverity::Error
    } else {
        lsp::DiagnosticSeverity::Warning
    };
    lsp::Diagnostic {
        range: encoding.span(source, said.span.unwrap_or(first_line)),
        severity: Some(severity),
        source: Some("gfsc".to_owned()),
        message: said
            .help
            .iter()
            .fold(said.message.clone(), |message, help| format!("{message}\nhelp: {help}"))
            .into(),
        ..Default::default()
    }
}

/// The parameters of a notification for each file whose diagnostics may have changed.
pub fn diagnostics(documents: &mut Documents<'_>) -> Vec<lsp::PublishDiagnosticsParams> {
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
        let version = documents.open.get(&uri).and_then(|document| document.version);
        news.push(lsp::PublishDiagnosticsParams::new(uri.into(), version, found));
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
    if paragraphs.is_empty() {
        return Ok(Value::Null);
    }
    let kind = if view.abilities.markdown { lsp::MarkupKind::Markdown } else { lsp::MarkupKind::PlainText };
    let range = view.encoding.span(view.source, word.map_or(code, |word| word.span));
    answer(lsp::Hover::new(lsp::MarkupContent::new(kind, paragraphs.join("\n\n")).into(), Some(range)))
}

pub fn completion(view: &View<'_>, parameters: &Value) -> Answer {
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
    let item = |label: &str, kind, detail: &str, documentation: &str| lsp::CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: Some(detail.to_owned()),
        documentation: Some(documentation.to_owned().into()),
        text_edit: Some(lsp::TextEdit::new(range, label.to_owned()).into()),
        ..Default::default()
    };
    let (manual, mut items, mut seen) = (view.language.manual, Vec::new(), BTreeSet::new());
    if line.words.first().is_none_or(|first| first.span.start as usize >= start) {
        for entry in (view.language.instructions)() {
            let spellings = entry
                .spellings()
                .zip(entry.forms)
                .filter(|&(word, _)| word != "=" && seen.insert(word.to_owned()));
            items.extend(
                spellings.map(|(word, form)| item(word, CompletionItemKind::Keyword, form, entry.meaning)),
            );
        }
        return answer(items);
    }
    items.extend(manual.registers.iter().map(|name| {
        item(name, CompletionItemKind::Variable, "register", manual.use_of(name).unwrap_or_default())
    }));
    let sources = &view.program().0.sources;
    let mentions = labels::mentions(view.language, sources);
    for label in mentions.iter().filter(|mention| mention.is_definition).take(MOST_LISTED) {
        if seen.insert(label.name.clone()) {
            items.push(item(
                &label.name,
                CompletionItemKind::Function,
                "label",
                &printable(&sources.location(label.span)),
            ));
        }
    }
    answer(items)
}

/// The place of each word counts from that of the word before.
pub fn semantic_tokens(view: &View<'_>, _: &Value) -> Answer {
    let (mut data, mut latest_line) = (Vec::new(), 0);
    for line in view.tree().lines() {
        if data.len() >= MOST_COLOURED {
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
            data.push(lsp::SemanticToken {
                delta_line: (line.number - latest_line) as u32,
                delta_start: gap as u32,
                length: length as u32,
                token_type: kind as u32,
                token_modifiers_bitset: is_definition.into(),
            });
            (latest_line, latest) = (line.number, start);
        }
    }
    answer(lsp::SemanticTokens::new(None, data))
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
        let meant =
            strays.binary_search_by_key(&jump.span, |(stray, _)| stray.span).ok().map(|own| strays[own].1);
        let has_strayed = meant.is_some();
        let warning = if has_strayed { ", not where it was aimed" } else { "" };
        let landing = jumps.landing(jump);
        let line = match landing {
            Landing::At(byte) => json!(view.source.line_number(byte as u32) - 1),
            Landing::End => json!("end"),
            Landing::Outside => json!("outside"),
        };
        hints.push(lsp::InlayHint {
            position: view.encoding.position(view.source, jump.end as usize),
            label: format!("→ {}{warning}", landing_text(view.source, landing)).into(),
            padding_left: Some(true),
            // Editors pass this over. The playground draws its arrows from it.
            data: Some(json!({ "landing": line, "hasStrayed": has_strayed, "meant": meant })),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_right: None,
        });
    }
    answer(hints)
}
