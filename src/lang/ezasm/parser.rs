//! Parses EzASM.

use std::sync::Arc;

use gfsc_runtime::ezasm::Layout;

use super::instructions::{INSTRUCTIONS, Kind};
use super::operand::{Operands, missing_dollar};
use super::phrasebook::PHRASEBOOK;
use super::{Binary, Code, Entry, Instruction, MEMORY, Operand, SYNTAX, WORD_SIZE, ZERO, imports, warnings};
use crate::lang::Program;
use crate::lang::common::advice::Adviser;
use crate::lang::common::syntax::{Context, Line, Statement, Token, is_near_form};

const DEFAULT_MEMORY_WORDS: u64 = 0x20_0000;
const MOST_MEMORY_BYTES: u64 = 1 << 30;
/// The file and process instructions of the 2026 version.
const REFUSED: [&str; 6] = ["open", "close", "write", "exec", "readfd", "writefd"];

pub fn resemblance(line: &Line<'_>) -> usize {
    let is_ours = |token: &Token<'_>| {
        token.text.starts_with('"')
            || token.text.split_once('$').is_some_and(|(_, name)| name.starts_with(char::is_alphabetic))
    };
    usize::from(is_near_form(line, INSTRUCTIONS)) + usize::from(line.operands().iter().any(is_ours))
}

pub fn parse(context: &mut Context<'_>) -> Option<Arc<dyn Program>> {
    let layout = layout(context)?;
    imports::read_all(context)?;
    let all_files_read = context.diagnostics.errors == 0;
    let sources = context.sources.clone();
    let files = sources.iter().enumerate().map(|(file, source)| context.statements(source, file, &SYNTAX));
    let files: Vec<Vec<Statement<'_>>> = files.collect::<Option<_>>()?;
    let mut operands = Operands::new(layout, all_files_read);
    for (file, statements) in files.iter().enumerate() {
        for (entry, statement) in (0..).zip(statements) {
            if let Statement::Label(label) = statement {
                define_label(context, &mut operands, label, file, entry);
            }
        }
    }
    let mut code = Code {
        layout,
        entries: Vec::new(),
        files: Vec::new(),
        literals: Vec::new(),
        spellings: Default::default(),
        labels: Default::default(),
        first_file: 0,
        start: Default::default(),
    };
    for (file, statements) in files.iter().enumerate() {
        code.files.push(code.entries.len()..code.entries.len() + statements.len());
        let mut adviser = Adviser::new(&PHRASEBOOK, statements);
        for statement in statements {
            let entry = statement.line().and_then(|line| {
                refuse_files(context, line)?;
                let instruction = adviser
                    .parse(context, line, |context| instruction(context, &mut operands, file, line))?;
                warnings::of_instruction(context, &instruction, line, &code, file);
                Some(Entry::Instruction(instruction, line.span()))
            });
            code.entries.push(entry.unwrap_or(Entry::Label { landing: 0 }));
            code.spellings.push(statement.line());
        }
        code.entries.push(Entry::End);
        code.spellings.push(None);
    }
    set_landings(&mut code.entries);
    warnings::of_flow(context, &code);
    (code.literals, code.labels) = (operands.literals, operands.labels);
    Some(Arc::new(code))
}

/// All of a program's files share their labels.
fn define_label(
    context: &mut Context<'_>,
    operands: &mut Operands,
    label: &Token<'_>,
    file: usize,
    entry: i64,
) {
    match operands.labels.find(&label.text) {
        Some(((home, _), earlier)) if home != file => {
            let place = context.sources.location(earlier);
            let help = format!(
                "it is also defined at {place}; a program and its imports share their labels, so rename one of them"
            );
            context.refuse::<()>(label.span, format!("the label {} is defined twice", label.quoted()), help);
            // Each file's jumps mean its own label, so none of them leaves its file.
            context.note_failed_definition(&label.text, label.span);
        }
        _ => _ = operands.labels.define(context, label, (file, entry)),
    }
}

/// The last of `entries` is an end, so each label has a landing.
fn set_landings(entries: &mut [Entry]) {
    let mut next = 0;
    for (position, entry) in entries.iter_mut().enumerate().rev() {
        match entry {
            Entry::Label { landing } => *landing = next,
            Entry::Instruction(..) | Entry::End => next = position,
        }
    }
}

fn layout(context: &mut Context<'_>) -> Option<Layout> {
    let [word_size_span, memory_span] =
        [WORD_SIZE, MEMORY].map(|option| context.settings.chosen(&option)?.span);
    let word = context.settings.number(&WORD_SIZE).unwrap_or(4);
    if word != 4 && word != 8 {
        return context.fail(word_size_span, "--word-size must be 4 or 8");
    }
    let words = context.settings.number(&MEMORY).unwrap_or(DEFAULT_MEMORY_WORDS);
    let most = MOST_MEMORY_BYTES / word;
    if !(word..=most).contains(&words) {
        let message = format!("--memory must be from {word} to {most} words (the limit is 1 GiB)");
        return context.fail(memory_span, message);
    }
    Some(Layout::new(word as i64, words as i64))
}

/// Refuses a line that uses the files and processes of the 2026 version. That is no other language's habit, and no slip.
fn refuse_files(context: &mut Context<'_>, line: &Line<'_>) -> Option<()> {
    let is_descriptor =
        |word: &&Token<'_>| word.text.split(['(', ')']).any(|part| part.eq_ignore_ascii_case("$fd"));
    let mnemonic = Some(line.mnemonic()).filter(|mnemonic| REFUSED.iter().any(|name| mnemonic.is(name)));
    let Some(word) = mnemonic.or_else(|| line.operands().iter().find(is_descriptor)) else { return Some(()) };
    let message = format!("{} is not available: programs get no access to files or processes", word.quoted());
    context.refuse(word.span, message, "use the terminal instead, with `prints`, `readln` and the like")
}

fn instruction(
    context: &mut Context<'_>,
    operands: &mut Operands,
    file: usize,
    line: &Line<'_>,
) -> Option<Instruction> {
    let (form, kind) = context
        .form(line, INSTRUCTIONS, || "a label ends with `:`, and a comment starts with `#`".to_owned())?;
    let parsed = context.operands(line, form, |context, name, token| {
        let mut refuse = |message: String, help: String| context.refuse(token.span, message, help);
        if name == "RESULT" && !token.text.starts_with('$') && !token.text.ends_with(')') {
            let help = missing_dollar(token).unwrap_or_else(|| format!("the result goes here: `{form}`"));
            return refuse(format!("expected a register or memory, found {}", token.quoted()), help);
        }
        if name == "\"FILE\"" && !token.text.starts_with('"') {
            return refuse(
                "the name of a file goes in double quotes".to_owned(),
                format!("write it as `{form}`"),
            );
        }
        // A path that is a good string too has a place among the literals, on which the later ones' addresses depend.
        if name == "\"FILE\"" && imports::Import::of(token).is_some() && token.unquoted().is_err() {
            return Some(Operand::Constant(0));
        }
        if name == "TARGET" && operands.labels.get(&token.text).is_some_and(|(home, _)| home != file) {
            return refuse(
                format!("the label {} is in another file", token.quoted()),
                "only `call` can go to another file".to_owned(),
            );
        }
        operands.parse(context, name, token)
    })?;
    warnings::of_operands(context, kind, line, &parsed);
    Some(build(kind, parsed, operands.layout))
}

/// `operands` has the number that the form for `kind` names.
fn build(kind: Kind, operands: Vec<Operand>, layout: Layout) -> Instruction {
    let count = operands.len();
    let mut operands = operands.into_iter();
    let [a, b, c] = std::array::from_fn(|_| operands.next().unwrap_or(Operand::Constant(0)));
    match kind {
        Kind::Binary(binary) => Instruction::Binary(binary, a, b, c),
        Kind::Step(binary) => {
            let one = if matches!(binary, Binary::Add | Binary::Sub) { 1 } else { layout.to_word(1.0) };
            Instruction::Binary(binary, a.clone(), if count == 1 { a } else { b }, Operand::Constant(one))
        }
        Kind::Unary(unary) => Instruction::Unary(unary, a, b),
        Kind::Branch(relation) => Instruction::Branch(relation, a, b, c),
        Kind::Print(scalar) => Instruction::Print(scalar, a),
        Kind::Read(scalar) => Instruction::Read(scalar, a),
        Kind::Text(text) => Instruction::Text(text, a, (count == 2).then_some(b)),
        Kind::Move => Instruction::Move(a, b),
        Kind::Load => Instruction::Move(a, addressed_by(b)),
        // The original puts the value first, and its page the place. A memory operand shows which is meant.
        Kind::Store if matches!(b, Operand::Memory { .. }) => Instruction::Move(b, a),
        Kind::Store => Instruction::Move(addressed_by(a), b),
        Kind::Jump => Instruction::Jump(a),
        Kind::Call => Instruction::Call(a),
        Kind::Return => Instruction::Return,
        Kind::Exit => Instruction::Exit((count == 1).then_some(a)),
        Kind::Import => Instruction::Import,
        Kind::Push => Instruction::Push(a),
        Kind::Pop => Instruction::Pop(a),
        Kind::Alloc => Instruction::Alloc(a, b),
        Kind::Malloc => Instruction::Malloc(a, b),
        Kind::Free => Instruction::Free(a),
    }
}

/// A memory operand as it is, or the memory at the address that any other holds.
fn addressed_by(operand: Operand) -> Operand {
    match operand {
        Operand::Register(base) => Operand::Memory { base, offset: 0 },
        Operand::Constant(offset) | Operand::Label { entry: offset, .. } => {
            Operand::Memory { base: ZERO, offset }
        }
        Operand::Memory { .. } | Operand::Undefined(_) => operand,
    }
}
