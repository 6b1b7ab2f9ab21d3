//! The text files of words: a program's image, and its initial data.
//!
//! Each line has an address and a word, both in hexadecimal: `0x00000002 0x0000001f`. An image may also have the words alone.

use gfsc_runtime::minimips;

use super::encoding::Instruction;
use super::{Code, DATA, WORDS};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::lang::common::syntax::number::Integer;
use crate::lang::common::syntax::{Context, Line, Statement, Syntax, Token};

const SYNTAX: Syntax = Syntax { comments: &["#", ";"], ..Syntax::PLAIN };
const FORMAT: &str = "each line has an address and a word, in hexadecimal: `0x2 0x1f`";

struct Pair {
    address: u32,
    word: u32,
    span: Span,
}

/// Whether `line` is one of an image's. No instruction starts with a number.
pub fn is_in_an_image(line: &Line<'_>) -> bool {
    line.words().len() == 2 && line.words().iter().all(is_hexadecimal)
}

pub fn is_image(source: &Source) -> bool {
    lines(source, 0).next().is_some_and(|line| is_in_an_image(&line))
}

fn is_hexadecimal(token: &Token<'_>) -> bool {
    Integer::parse(&token.text, 10, &[16]).is_some_and(|number| number.radix == 16)
}

/// The words of a file that has nothing else, unless one is the current dialect's `stop`. Such a file is also a program of
/// that dialect, made of lines of data.
pub fn words_alone(source: &Source) -> Option<Vec<(u32, Span)>> {
    let mut words = Vec::new();
    for line in lines(source, 0) {
        let [token] = line.words() else { return None };
        let word = Integer::parse(&token.text, 10, &[16]).filter(|_| is_hexadecimal(token))?.pattern(32)?;
        if word as i32 == minimips::Instruction::Stop.encode() {
            return None;
        }
        words.push((word as u32, token.span));
    }
    Some(words).filter(|words| !words.is_empty())
}

pub fn could_be_an_image(source: &Source) -> bool {
    words_alone(source)
        .is_some_and(|words| words.iter().all(|&(word, _)| Instruction::decode(word).is_some()))
}

pub fn is_named_as_an_image(source: &Source) -> bool {
    let name = source.name.to_lowercase();
    (name.ends_with(".hex") || name.ends_with(".bin")) && could_be_an_image(source)
}

pub fn write_image(words: impl Iterator<Item = u32>) -> String {
    words.enumerate().map(|(address, word)| format!("0x{address:08x} 0x{word:08x}\n")).collect()
}

pub fn read_image(context: &mut Context<'_>, source: &Source, code: &mut Code) {
    let mut expected = 0;
    for line in lines(source, 0) {
        let Some(Pair { address, word, span }) = pair(context, &line) else {
            expected += 1;
            continue;
        };
        if u64::from(address) != expected {
            let help = "an image has its instructions in order from 0; a file of data goes after --data";
            context.refuse::<()>(span, format!("expected the address 0x{expected:x} here"), help);
        } else {
            add_word(context, code, word, span);
        }
        expected = u64::from(address) + 1;
    }
}

pub fn add_word(context: &mut Context<'_>, code: &mut Code, word: u32, span: Span) {
    code.push_word(word);
    if Instruction::decode(word).is_none() {
        let message = format!("the word 0x{word:08x} is not an instruction");
        let help = "its opcode is above 18, or it has bits set that its instruction does not use";
        match context.settings.is_never_run {
            true => context.warn(span, message, help),
            false => _ = context.refuse::<()>(span, message, help),
        }
    }
}

/// Memory as `--data` gives it. The file joins the program's sources, so that errors can point into it.
pub fn read_data(context: &mut Context<'_>) -> Option<[i32; WORDS]> {
    let (mut data, mut origins) = ([0; WORDS], [None; WORDS]);
    let Some(path) = context.settings.file(&DATA) else { return Some(data) };
    let source = context.read_source(path, None)?;
    let mut has_warned = false;
    for line in lines(&source, context.sources.len() - 1) {
        let Some(Pair { address, word, span }) = pair(context, &line) else { continue };
        let Some(cell) = data.get_mut(address as usize) else {
            let message = format!("the address 0x{address:x} is outside memory");
            context.refuse::<()>(
                span,
                message,
                "addresses are hexadecimal, and go up to 0x3ff, which is 1023",
            );
            continue;
        };
        if let Some(earlier) = origins[address as usize].replace(span)
            && *cell != word as i32
        {
            let help = format!("this word replaces the one at {}", context.sources.location(earlier));
            context.warn(span, format!("the address 0x{address:x} is given twice"), help);
        }
        *cell = word as i32;
        if let Some(token) = line.words().iter().find(|token| could_be_decimal(token))
            && !std::mem::replace(&mut has_warned, true)
        {
            let help = "every number in a file of data is hexadecimal; write 0x before it to make that plain";
            context.warn(token.span, format!("{} is read as hexadecimal", token.quoted()), help);
        }
    }
    if origins.iter().all(Option::is_none) && context.diagnostics.errors == 0 {
        context.diagnostics.add(Diagnostic::warning(
            None,
            format!("{} has no words, so memory starts as zeros", source.name),
        ));
    }
    Some(data)
}

fn could_be_decimal(token: &Token<'_>) -> bool {
    Integer::decimal(&token.text).is_some_and(|number| number.within(0..=9).is_none())
}

fn lines(source: &Source, file: usize) -> impl Iterator<Item = Line<'_>> {
    SYNTAX.statements(source, file).filter_map(Statement::into_line)
}

fn pair(context: &mut Context<'_>, line: &Line<'_>) -> Option<Pair> {
    let [address, word] = line.words() else {
        return context.refuse(line.span(), "expected two numbers on this line", FORMAT);
    };
    Some(Pair { address: number(context, address)?, word: number(context, word)?, span: line.span() })
}

pub fn number(context: &mut Context<'_>, token: &Token<'_>) -> Option<u32> {
    let integer = Integer::parse(&token.text, 16, &[16]);
    let help = match integer.and_then(|integer| integer.within(i32::MIN.into()..=u32::MAX.into())) {
        Some(value @ 0..) => return Some(value as u32),
        Some(negative) => format!("write a negative number as its 32 bits: `0x{:x}`", negative as u32),
        None => FORMAT.to_owned(),
    };
    context.refuse(token.span, format!("{} is not a pattern of 32 bits", token.quoted()), help)
}
