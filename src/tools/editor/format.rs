//! Lays a file out as its language's examples are. Every line stays where it is, so line numbers do too.

use unicode_width::UnicodeWidthStr;

use crate::base::diagnostic::Refusal;
use crate::base::source::{self, Files, Source, SourceFile};
use crate::lang::common::tree::{Line, Role, Tree, Word};
use crate::lang::{self, Loaded, Settings};

/// Code that is wider than this does not push the other lines' comments out.
const WIDEST_ALIGNED: usize = 60;
const BEFORE_A_COMMENT: usize = 2;

/// The file's new bytes. A file with errors is refused, since its words may not be what they seem.
pub fn file(file: &SourceFile, settings: &Settings, files: &dyn Files) -> Result<Vec<u8>, Refusal> {
    let loaded = lang::load(file, settings, files)?;
    if loaded.sources.is_empty() {
        return Err(format!("{} is bytecode, which has no layout", file.name).into());
    }
    // An unusual file could read differently afterwards: in another encoding, or as another language.
    let is_same = |bytes: &Vec<u8>| {
        let new = SourceFile { name: file.name.clone(), path: file.path.clone(), bytes: bytes.clone() };
        lang::load(&new, settings, files).is_ok_and(|new| new.language.name == loaded.language.name)
    };
    let bytes = source::saved_like(&file.bytes, &text(&loaded)).filter(is_same);
    Ok(bytes.ok_or_else(|| {
        format!("{} would not read the same once it is laid out, so it is left alone", file.name)
    })?)
}

/// The main file's new text.
pub fn text(loaded: &Loaded) -> String {
    let source = &loaded.sources[0];
    // An image is a machine's output, and no person's source.
    if loaded.is_decoded() || source.text.is_empty() {
        return source.text.clone();
    }
    let tree = Tree::new(loaded.language, source);
    let (lines, layout) = (tree.lines().collect::<Vec<_>>(), &loaded.language.manual.layout);
    let mut indent = layout.first_indent;
    let mut codes = Vec::new();
    for line in &lines {
        let defines = line.all_words().any(|word| word.role == Role::Definition);
        indent = if defines { layout.indent } else { indent };
        codes.push(code(&tree, line, if defines && line.labels.is_empty() { 0 } else { indent }));
    }
    let commented =
        lines.iter().zip(&codes).filter(|(line, _)| line.comment.is_some()).map(|(_, code)| code.width());
    let widest = commented.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
    let column = layout.comment_column.max(widest + BEFORE_A_COMMENT);
    with_comments(source, &lines, codes, column)
}

fn code(tree: &Tree<'_>, line: &Line<'_>, indent: usize) -> String {
    let labels: Vec<String> = line.labels.iter().map(|label| format!("{}:", label.text)).collect();
    let mut text = labels.join(" ");
    for (index, word) in line.words.iter().enumerate() {
        match index {
            0 => text += &" ".repeat(indent.saturating_sub(text.width()).max(usize::from(!text.is_empty()))),
            1 => text.push(' '),
            _ if line.words[index - 1].role == Role::Symbol => text.push(' '),
            _ => text += tree.language.manual.layout.separator,
        }
        text += &spelling(tree, line, word);
    }
    text
}

fn spelling(tree: &Tree<'_>, line: &Line<'_>, word: &Word<'_>) -> String {
    let own = match word.role {
        Role::Mnemonic => {
            line.entry.and_then(|entry| entry.spellings().find(|own| own.eq_ignore_ascii_case(&word.text)))
        }
        Role::Place => tree.language.manual.register(&word.text),
        // Its quotes may be what keeps it in one piece.
        Role::Text => Some(&tree.source.text[word.span.start as usize..word.span.end as usize]),
        Role::Number if tree.source.text[word.span.start as usize..].starts_with('#') => {
            return format!("#{}", word.text);
        }
        _ => None,
    };
    let is_lower_case = matches!(word.role, Role::Place | Role::Keyword);
    own.map_or_else(
        || if is_lower_case { word.text.to_ascii_lowercase() } else { word.text.to_string() },
        str::to_owned,
    )
}

/// A comment on a line of its own stays at the margin if it was there. Otherwise it goes under the comment that it
/// continues, or in line with the code below it.
fn with_comments(source: &Source, lines: &[Line<'_>], codes: Vec<String>, column: usize) -> String {
    let mut indents_below = vec![0; codes.len() + 1];
    for (number, code) in codes.iter().enumerate().rev() {
        indents_below[number] =
            if code.is_empty() { indents_below[number + 1] } else { code.len() - code.trim_start().len() };
    }
    // The old and the new column of the comment on the line before, if that follows code or continues one that does.
    let (mut text, mut continued) = (String::new(), None);
    for (line, code) in lines.iter().zip(codes) {
        text += &code;
        let before = continued.take();
        if let Some(comment) = line.comment {
            let old = source.text[source.line(line.number + 1).0..comment.start as usize].width();
            let new = match before {
                _ if !code.is_empty() => Some(column.max(code.width() + BEFORE_A_COMMENT)),
                Some((old_before, new_before)) if old == old_before => Some(new_before),
                _ => None,
            };
            continued = new.map(|new| (old, new));
            let new = new.unwrap_or(if old == 0 { 0 } else { indents_below[line.number] });
            text += &" ".repeat(new - code.width());
            text += &source.text[comment.start as usize..comment.end as usize];
        }
        text.push('\n');
    }
    text
}
