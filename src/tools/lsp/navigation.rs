//! Definitions, references, renaming and the outline.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use gen_lsp_types as lsp;
use serde_json::Value;

use super::documents::{Program, View};
use super::importers::{Importers, MOST_SEARCHED};
use super::{Answer, MOST_LISTED, Problem, answer, views};
use crate::base::source::Span;
use crate::base::text::quoted;
use crate::lang::common::tree::{Role, Word};
use crate::tools::editor::jumps::Landing;
use crate::tools::editor::labels;

/// One mention of a label.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    uri: String,
    start: u32,
    is_definition: bool,
}

fn location(view: &View<'_>, program: &Program, span: Span) -> lsp::Location {
    let uri = program.uris[span.file as usize].clone();
    lsp::Location::new(uri.into(), view.encoding.span(program.sources.holding(span), span))
}

fn label_at<'v>(view: &View<'v>, parameters: &Value) -> Result<Option<Word<'v>>, Problem> {
    let (byte, number) = view.cursor(parameters)?;
    let line = view.tree().line(number);
    let is_it = |word: &Word<'_>| {
        matches!(word.role, Role::Label | Role::Definition)
            && (word.span.start..=word.span.end).contains(&byte)
    };
    Ok(line.labels.into_iter().chain(line.words).find(is_it))
}

/// Of a label, of the line that a relative jump lands on, or of a file that is imported.
pub fn definition(view: &View<'_>, parameters: &Value) -> Answer {
    let (program, _) = view.program();
    if let Some(label) = label_at(view, parameters)? {
        let mentions = labels::mentions_of(&label.text, view.language, &program.sources);
        return answer(labels::definition(&mentions).map(|span| location(view, program, span)));
    }
    let line = view.tree().line(view.cursor(parameters)?.1);
    let byte = match (views::landing(view, &line), &line.words[..]) {
        (Some(Landing::At(byte)), _) => byte,
        (Some(Landing::End), _) => view.source.text.len(),
        (_, [import, name]) if import.text.eq_ignore_ascii_case("import") => {
            let name = name.text.trim_matches('"').replace('\\', "/");
            let name = name.rsplit("../").next().unwrap_or_default().trim_start_matches("./");
            let file = (0..)
                .zip(program.sources.iter())
                .find(|(_, source)| source.path.as_ref().is_some_and(|path| path.ends_with(name)));
            return answer(file.map(|(file, _)| location(view, program, Span { file, start: 0, end: 0 })));
        }
        _ => return Ok(Value::Null),
    };
    answer(lsp::Location::new(view.document.uri.clone().into(), view.encoding.range(view.source, byte..byte)))
}

/// The closed programs that may share the label `name`, since they mention the file that defines it.
fn closed_programs(view: &View<'_>, name: &str) -> Importers {
    match definition_in(view, view.program().0, name).and_then(|file| file.path) {
        Some(path) if view.language.can_import() => Importers::of(view.documents, &path),
        _ => Importers::default(),
    }
}

struct DefiningFile {
    uri: String,
    path: Option<PathBuf>,
}

fn definition_in(view: &View<'_>, program: &Program, name: &str) -> Option<DefiningFile> {
    let span = labels::definition(&labels::mentions_of(name, view.language, &program.sources))?;
    Some(DefiningFile {
        uri: program.uris[span.file as usize].clone(),
        path: program.sources.holding(span).path.clone(),
    })
}

/// Every program, open or `closed`, in which `name` is the label that it is in this document.
fn sharing<'p>(view: &View<'p>, name: &str, closed: &'p Importers) -> Vec<&'p Program> {
    let own = view.program().0;
    let mut programs = vec![own];
    let Some(DefiningFile { uri, .. }) = definition_in(view, own, name) else { return programs };
    let open = view.documents.open.values().filter_map(|document| document.program.as_ref());
    for other in open.chain(&closed.programs).filter(|other| other.uris.contains(&uri)) {
        if definition_in(view, other, name).is_some_and(|file| file.uri == uri) {
            programs.push(other);
        }
    }
    programs
}

fn places(view: &View<'_>, name: &str, programs: &[&Program]) -> BTreeMap<Place, lsp::Location> {
    let mut places = BTreeMap::new();
    for program in programs {
        for mention in labels::mentions_of(name, view.language, &program.sources) {
            let uri = program.uris[mention.span.file as usize].clone();
            places.insert(
                Place { uri, start: mention.span.start, is_definition: mention.is_definition },
                location(view, program, mention.span),
            );
        }
    }
    places
}

pub fn references(view: &View<'_>, parameters: &Value) -> Answer {
    let Some(label) = label_at(view, parameters)? else { return Ok(Value::Null) };
    let with_definition = parameters["context"]["includeDeclaration"] == true;
    let closed = closed_programs(view, &label.text);
    let mut places = places(view, &label.text, &sharing(view, &label.text, &closed));
    places.retain(|place, _| with_definition || !place.is_definition);
    answer(places.into_values().collect::<Vec<_>>())
}

pub fn prepare_rename(view: &View<'_>, parameters: &Value) -> Answer {
    answer(label_at(view, parameters)?.map(|label| view.encoding.span(view.source, label.span)))
}

pub fn rename(view: &View<'_>, parameters: &Value) -> Answer {
    let new =
        parameters["newName"].as_str().ok_or_else(|| Problem::invalid_parameters("there is no new name"))?;
    let label = label_at(view, parameters)?
        .ok_or_else(|| Problem::failed("only a label can be renamed".to_owned()))?;
    labels::check_name(new, view.language).map_err(Problem::failed)?;
    let closed = closed_programs(view, &label.text);
    if closed.is_cut_short {
        let problem =
            format!("gfsc searches no more than {MOST_SEARCHED} files for programs that use the label");
        return Err(Problem::failed(format!("{problem}; open a smaller folder, so that none is missed")));
    }
    let (manual, programs) = (view.language.manual, sharing(view, &label.text, &closed));
    for program in programs.iter().filter(|_| manual.label_key(new) != manual.label_key(&label.text)) {
        if let Some(span) = labels::definition(&labels::mentions_of(new, view.language, &program.sources)) {
            let place = program.sources.location(span);
            return Err(Problem::failed(format!("{} is already a label, at {place}", quoted(new))));
        }
    }
    let mut changes: HashMap<lsp::Uri, Vec<lsp::TextEdit>> = HashMap::new();
    for location in places(view, &label.text, &programs).into_values() {
        changes.entry(location.uri).or_default().push(lsp::TextEdit::new(location.range, new.to_owned()));
    }
    answer(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() })
}

/// Each label, with the lines up to the next.
pub fn outline(view: &View<'_>, _: &Value) -> Answer {
    let mut labels: Vec<(Word<'_>, u32)> = Vec::new();
    for line in view.tree().lines() {
        for word in line.labels.into_iter().chain(line.words) {
            let end = word.span.end;
            match labels.last_mut() {
                _ if word.role == Role::Definition => labels.push((word, end)),
                Some((_, own_end))
                    if view.language.manual.label_instruction != Some(&word.text.to_uppercase()) =>
                {
                    *own_end = end
                }
                _ => {}
            }
        }
    }
    labels.truncate(MOST_LISTED);
    let range = |span| view.encoding.span(view.source, span);
    let kind = lsp::SymbolKind::Function;
    let mut nested = Vec::new();
    let mut flat = Vec::new();
    for (label, end) in labels {
        let name = label.text.into_owned();
        let whole = range(Span { end, ..label.span });
        if view.abilities.nested_symbols {
            nested.push(lsp::DocumentSymbol::new(
                name,
                None,
                kind,
                None,
                None,
                whole,
                range(label.span),
                None,
            ));
        } else {
            let location = lsp::Location::new(view.document.uri.clone().into(), whole);
            flat.push(lsp::SymbolInformation::new(
                None,
                location,
                lsp::BaseSymbolInformation::new(name, kind, None, None),
            ));
        }
    }
    if view.abilities.nested_symbols { answer(nested) } else { answer(flat) }
}
