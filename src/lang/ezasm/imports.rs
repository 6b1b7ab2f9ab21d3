//! Finds and reads the files that a program imports.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::SYNTAX;
use crate::base::limits;
use crate::base::source::{Source, Span};
use crate::base::text::quoted;
use crate::lang::common::syntax::{Context, Statement, Token};

pub struct Import {
    span: Span,
    /// With each backslash taken for a separator, as on Windows.
    name: String,
    /// The other reading, as a string with escapes. It is tried second.
    unescaped: Option<String>,
}

impl Import {
    /// `None` unless `path` is in double quotes.
    pub fn of(path: &Token<'_>) -> Option<Self> {
        let name = path.text.strip_prefix('"')?.strip_suffix('"')?.replace('\\', "/");
        Some(Self { span: path.span, name, unescaped: path.unquoted().ok() })
    }
}

/// Adds every imported file to the context's sources, depth first. `None` if they are too much.
pub fn read_all(context: &mut Context<'_>) -> Option<()> {
    let main = context.source(0);
    let mut seen: FxHashSet<PathBuf> =
        main.path.iter().filter_map(|path| context.files.canonical(path)).collect();
    let mut pending = written_in(&main, 0);
    while let Some(import) = pending.pop() {
        let Some((path, canonical)) = find(context, &import) else { continue };
        if !seen.insert(canonical) {
            continue;
        }
        if let Some(source) = context.read_source(&path, Some(import.span)) {
            pending.extend(written_in(&source, context.sources.len() - 1));
        }
        if context.source_bytes > limits::SOURCE_BYTES {
            return None;
        }
    }
    Some(())
}

/// The paths that `source` imports, as they are first looked for.
pub fn paths_in(source: &Source) -> Vec<String> {
    written_in(source, 0).into_iter().rev().map(|import| import.name).collect()
}

/// The well-formed imports in `source`, last first. The parser reports the others, and too many instructions.
fn written_in(source: &Source, file: usize) -> Vec<Import> {
    let lines = SYNTAX
        .statements(source, file)
        .take(limits::INSTRUCTIONS + limits::LABELS)
        .filter_map(Statement::into_line);
    let imports = lines.filter_map(|line| match line.words() {
        [mnemonic, path] if mnemonic.is("import") => Import::of(path),
        _ => None,
    });
    let mut imports: Vec<_> = imports.take(limits::INSTRUCTIONS).collect();
    imports.reverse();
    imports
}

/// The path as messages should show it, and its canonical form.
fn find(context: &mut Context<'_>, import: &Import) -> Option<(PathBuf, PathBuf)> {
    let (span, name) = (import.span, &import.name);
    let folder = |file: u32| Some(context.source(file as usize).path.as_deref()?.parent()?.to_owned());
    let (main_folder, own_folder) = (folder(0), folder(span.file));
    let folders = [main_folder.clone().unwrap_or_default(), own_folder.unwrap_or_default()];
    let found = std::iter::once(name)
        .chain(&import.unescaped)
        .flat_map(|name| folders.iter().map(move |folder| folder.join(name)))
        .filter(|path| context.files.is_file(path))
        .find_map(|path| Some((path.clone(), context.files.canonical(&path)?)));
    if context.settings.confine_imports {
        // One message for a missing file and a forbidden one, so that it reveals nothing about other folders.
        let root = main_folder.and_then(|folder| context.files.canonical(&Path::new(".").join(folder)));
        let message = format!("cannot find {} inside the program's folder", quoted(name));
        let inside = found.filter(|(_, canonical)| root.is_some_and(|root| canonical.starts_with(root)));
        return inside.or_else(|| {
            context.refuse(span, message, "a program under test may import only from its own folder")
        });
    }
    let help = "an import is looked for beside the main file, and then beside the file that it is in";
    found.or_else(|| context.refuse(span, format!("cannot find the file {}", quoted(name)), help))
}
