//! Definitions, references, renaming and the outline.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::documents::{Program, View};
use super::{Answer, MOST_LISTED, Problem, views};
use crate::base::source::Span;
use crate::base::text::quoted;
use crate::lang::Language;
use crate::lang::common::tree::{Role, Word};
use crate::tools::editor::jumps::Landing;
use crate::tools::editor::labels;

/// How many files and folders are looked at, in search of programs that import a file.
const MOST_SEARCHED: usize = 5000;

/// One mention of a label.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    uri: String,
    start: u32,
    is_definition: bool,
}

fn location(view: &View<'_>, program: &Program, span: Span) -> Value {
    json!({ "uri": program.uris[span.file as usize], "range": view.encoding.span(program.sources.holding(span), span) })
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
        return Ok(labels::definition(&mentions).map_or(Value::Null, |span| location(view, program, span)));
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
            return Ok(file
                .map_or(Value::Null, |(file, _)| location(view, program, Span { file, start: 0, end: 0 })));
        }
        _ => return Ok(Value::Null),
    };
    Ok(json!({ "uri": view.document.uri, "range": view.encoding.range(view.source, byte..byte) }))
}

/// The programs that are not open and that mention this file's name: near it, or anywhere in the workspace.
fn closed_importers(view: &View<'_>, library: &Path) -> Vec<Program> {
    let (documents, name) = (view.documents, library.file_name().unwrap_or_default().to_string_lossy());
    let near = library.ancestors().skip(1).take(2).map(|folder| (folder.to_owned(), false));
    let mut pending: VecDeque<(PathBuf, bool)> =
        near.chain(documents.roots.iter().map(|root| (root.clone(), true))).collect();
    let (mut seen, mut looked_at, mut programs) = (BTreeSet::new(), 0, Vec::new());
    while let Some((folder, goes_deeper)) = pending.pop_front() {
        for path in documents.folders.list(&folder) {
            looked_at += 1;
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            if looked_at > MOST_SEARCHED {
                return programs;
            } else if !documents.folders.is_file(&path) {
                let is_hidden =
                    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
                pending.extend((goes_deeper && !is_hidden).then_some((path, true)));
            } else if Language::may_have_extension(&extension)
                && documents.document_at(&path).is_none()
                && seen.insert(path.clone())
            {
                let source = documents.folders.read(&path).ok().and_then(|file| file.decode());
                let source = source.filter(|source| source.text.contains(&*name)).map(Arc::new);
                programs
                    .extend(source.map(|source| documents.parse(&documents.uri_of(&path), &source, None)));
            }
        }
    }
    programs
}

/// Calls `visit` with every program, open or not, in which `name` is the label that it is in this document.
fn each_program(view: &View<'_>, name: &str, mut visit: impl FnMut(&Program)) {
    let home = |program: &Program| {
        let definition = labels::definition(&labels::mentions_of(name, view.language, &program.sources))?;
        Some((
            program.uris[definition.file as usize].clone(),
            program.sources.holding(definition).path.clone(),
        ))
    };
    let own = view.program().0;
    visit(own);
    let Some((uri, Some(path))) = home(own).filter(|_| view.language.can_import()) else { return };
    let closed = closed_importers(view, &path);
    let open = view.documents.open.values().filter_map(|document| document.program.as_ref());
    for other in open.chain(&closed).filter(|other| other.uris.contains(&uri)) {
        if home(other).is_some_and(|(other_uri, _)| other_uri == uri) {
            visit(other);
        }
    }
}

fn places(view: &View<'_>, name: &str) -> BTreeMap<Place, Value> {
    let mut places = BTreeMap::new();
    each_program(view, name, |program| {
        for mention in labels::mentions_of(name, view.language, &program.sources) {
            let uri = program.uris[mention.span.file as usize].clone();
            places.insert(
                Place { uri, start: mention.span.start, is_definition: mention.is_definition },
                location(view, program, mention.span),
            );
        }
    });
    places
}

pub fn references(view: &View<'_>, parameters: &Value) -> Answer {
    let Some(label) = label_at(view, parameters)? else { return Ok(Value::Null) };
    let with_definition = parameters["context"]["includeDeclaration"] == true;
    let places =
        places(view, &label.text).into_iter().filter(|(place, _)| with_definition || !place.is_definition);
    Ok(places.map(|(_, location)| location).collect())
}

pub fn prepare_rename(view: &View<'_>, parameters: &Value) -> Answer {
    Ok(label_at(view, parameters)?.map_or(Value::Null, |label| view.encoding.span(view.source, label.span)))
}

pub fn rename(view: &View<'_>, parameters: &Value) -> Answer {
    let new =
        parameters["newName"].as_str().ok_or_else(|| Problem::invalid_parameters("there is no new name"))?;
    let label = label_at(view, parameters)?
        .ok_or_else(|| Problem::failed("only a label can be renamed".to_owned()))?;
    labels::check_name(new, view.language).map_err(Problem::failed)?;
    let (manual, mut clash) = (view.language.manual, None);
    if manual.label_key(new) != manual.label_key(&label.text) {
        each_program(view, &label.text, |program| {
            let taken = labels::definition(&labels::mentions_of(new, view.language, &program.sources));
            clash = clash.take().or(taken.map(|span| program.sources.location(span)));
        });
    }
    if let Some(place) = clash {
        return Err(Problem::failed(format!("{} is already a label, at {place}", quoted(new))));
    }
    let mut changes: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for (place, location) in places(view, &label.text) {
        changes.entry(place.uri).or_default().push(json!({ "range": location["range"], "newText": new }));
    }
    Ok(json!({ "changes": changes }))
}

/// Each label, with the lines up to the next.
pub fn outline(view: &View<'_>, _: &Value) -> Answer {
    const FUNCTION: u8 = 12;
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
    let symbol = |(label, end): (Word<'_>, u32)| {
        let [whole, name] =
            [Span { end, ..label.span }, label.span].map(|span| view.encoding.span(view.source, span));
        match view.abilities.nested_symbols {
            true => json!({ "name": label.text, "kind": FUNCTION, "range": whole, "selectionRange": name }),
            false => {
                json!({ "name": label.text, "kind": FUNCTION, "location": { "uri": view.document.uri, "range": whole } })
            }
        }
    };
    Ok(labels.into_iter().take(MOST_LISTED).map(symbol).collect())
}
