//! The edits that the server offers: formatting, quick fixes, and re-aiming jumps.

use std::sync::Arc;

use gen_lsp_types as lsp;
use serde_json::Value;

use super::documents::View;
use super::{Answer, Problem, answer, views};
use crate::base::source::Source;
use crate::base::text::counted;
use crate::tools::editor::{Edit, fixes, format};

/// Each fix is tried by parsing the file again, so only the first diagnostics of a selection get one.
const MOST_FIXES: usize = 10;

fn text_edit(view: &View<'_>, edit: &Edit) -> lsp::TextEdit {
    lsp::TextEdit::new(view.encoding.range(view.source, edit.bytes.clone()), edit.text.clone())
}

/// An edit for each line that changes, so that the editor keeps its line ends and its cursor.
pub fn formatting(view: &View<'_>, _: &Value) -> Answer {
    let loaded = view.document.program.as_ref().and_then(|program| program.loaded.as_ref());
    let Some(new) = loaded.filter(|loaded| !loaded.sources.is_empty()).map(format::text) else {
        return Ok(Value::Null);
    };
    let mut edits = Vec::new();
    for (number, text) in (1..=view.source.line_count()).zip(new.split('\n')) {
        let (start, old) = view.source.line(number);
        if old != text {
            edits.push(text_edit(view, &Edit { bytes: start..start + old.len(), text: text.to_owned() }));
        }
    }
    let end = view.source.text.len();
    if new.ends_with('\n') && !view.source.text.ends_with('\n') {
        edits.push(text_edit(view, &Edit { bytes: end..end, text: "\n".to_owned() }));
    }
    answer(edits)
}

pub fn code_actions(view: &View<'_>, parameters: &Value) -> Answer {
    let selected = view
        .encoding
        .bytes(view.source, &parameters["range"])
        .ok_or_else(|| Problem::invalid_parameters("there is no range"))?;
    let kinds = parameters["context"]["only"].as_array();
    if kinds.is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix" || kind == "")) {
        return Ok(Value::Array(Vec::new()));
    }
    let action = |title: String, edits: &[Edit]| {
        let edits = edits.iter().map(|edit| text_edit(view, edit)).collect();
        let changes = [(view.document.uri.clone().into(), edits)].into();
        lsp::CodeAction {
            title,
            kind: Some(lsp::CodeActionKind::QuickFix),
            edit: Some(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }),
            ..Default::default()
        }
    };
    let (Source { name, path, .. }, (program, file)) = (view.source, view.program());
    let check = |text| {
        let source = Arc::new(Source::new(name.clone(), path.clone(), text));
        view.documents.parse(&view.document.uri, &source, Some(view.language)).diagnostics
    };
    let line = |byte: usize| view.source.line_number(byte as u32);
    let lines = line(selected.start)..=line(selected.end);
    let here = program.diagnostics.kept().iter().filter(|said| {
        said.span.is_some_and(|span| span.file as usize == file && lines.contains(&line(span.start as usize)))
    });
    let mut actions = Vec::new();
    for said in here.take(MOST_FIXES) {
        if let Some(fix) = fixes::of(said, view.language, view.source, check) {
            let mut action = action(fix.title, &[fix.edit]);
            action.diagnostics = Some(vec![views::diagnostic(said, view.source, view.encoding)]);
            actions.push(action);
        }
    }
    let (jumps, aims) = view.document.jumps();
    let strays = aims.strays(view.source, &jumps).into_iter();
    let edits: Vec<Edit> = strays
        .map(|(jump, offset)| Edit {
            bytes: jump.span.start as usize..jump.span.end as usize,
            text: offset.to_string(),
        })
        .collect();
    if !edits.is_empty() {
        actions.push(action(format!("Re-aim {} that moved", counted(edits.len(), "jump")), &edits));
    }
    answer(actions)
}
