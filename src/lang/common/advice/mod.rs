//! Answers a line that has another language's habits with the code that does the same here.
//!
//! A parser reads each line through an [`Adviser`]. If the line has errors, it is read again as MIPS, RISC-V, x86, ARM,
//! Python or C would have it, to find its [`Intent`]. The language's [`Phrasebook`] puts that into its own words, and
//! one error with that advice takes the place of the others. None of this changes what is accepted.

mod intent;
mod marks;
mod mnemonics;
mod phrasebook;
mod punctuation;
mod reader;
mod registers;
mod statements;
pub mod suggestions;
mod translation;
mod vocabulary;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

pub use intent::{Address, Branch, Computation, Intent, Operator, Value, ValueKind};
pub(crate) use phrasebook::code;
pub use phrasebook::{Advice, Phrasebook};
pub use registers::{Role, role};
pub use translation::NEEDLESS;
pub use vocabulary::{are_synonyms, is_known};

use super::syntax::{Context, Line, Statement, Token};
use super::table::{self, Form};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};

/// A line with more words than this is not read again.
const MOST_WORDS: usize = 60;

/// The words that name the lines of a heading.
const HEADINGS: &str = "name names author authors by student students partner partners group team teacher instructor \
                        class course period section block date due email id title assignment homework hw lab project \
                        problem question exercise task program description purpose summary note notes version file";

/// It lasts for one file.
pub struct Adviser<'a> {
    book: &'a Phrasebook,
    statements: &'a [Statement<'a>],
    /// Every word that is some line's operand, in lower case.
    mentioned: OnceCell<FxHashSet<String>>,
    flags: Flags,
}

/// The operands of the comparison that set the flags. Any line but a branch may change them, or the operands.
#[derive(Default)]
struct Flags {
    before: Option<[Value; 2]>,
    after: Option<[Value; 2]>,
}

/// A line that has errors.
struct Suspect<'a> {
    book: &'a Phrasebook,
    source: &'a Source,
    /// As its own language splits it.
    line: &'a Line<'a>,
    /// As any language might: the words before a comment, and those from its mark on.
    code: &'a [Token<'a>],
    comment: &'a [Token<'a>],
    /// Every form of every instruction of its language.
    forms: Vec<Form>,
}

/// What there is to say about a line.
enum Finding {
    Error(Diagnostic),
    /// The parser's first error is the right one, but this helps more.
    Help(String),
    /// It was meant to define this name, whose uses are no further mistakes.
    Definition(String, Diagnostic),
}

impl<'a> Adviser<'a> {
    pub fn new(book: &'a Phrasebook, statements: &'a [Statement<'a>]) -> Self {
        Self { book, statements, mentioned: OnceCell::new(), flags: Flags::default() }
    }

    /// Calls `parse`, which parses `line`, and improves on the errors that it reports.
    pub fn parse<'c, T>(
        &mut self,
        context: &mut Context<'c>,
        line: &Line<'_>,
        parse: impl FnOnce(&mut Context<'c>) -> Option<T>,
    ) -> Option<T> {
        self.flags = Flags { before: self.flags.after.take(), after: None };
        if let [mnemonic, left, right] = line.words()
            && mnemonic.is("cmp")
        {
            self.flags.after = Some([left, right].map(|operand| Value::register(&*operand.text)));
        }
        let mark = context.diagnostics.mark();
        let parsed = parse(context);
        if context.diagnostics.has_errors_since(mark)
            && !context.diagnostics.is_crowded()
            && !context.is_of_a_suggestion
        {
            match self.examine(&context.source(line.span().file as usize), line) {
                Some(Finding::Error(error)) => context.diagnostics.replace_since(mark, |_| error),
                Some(Finding::Help(help)) => {
                    context.diagnostics.replace_since(mark, |first| first.help(help))
                }
                Some(Finding::Definition(name, error)) => {
                    context.diagnostics.replace_since(mark, |_| error);
                    context.note_failed_definition(&name, line.span());
                }
                None => {}
            }
        }
        parsed
    }

    #[cold]
    fn examine(&mut self, source: &Source, line: &Line<'_>) -> Option<Finding> {
        let span = line.span();
        if let Some(finding) = self.heading(source, span) {
            return Some(finding);
        }
        let words: Vec<Token<'_>> = marks::ANY_SYNTAX
            .words(source, span.file as usize, span.start as usize)
            .take(MOST_WORDS)
            .collect();
        let end = marks::comment_in(&words).or((words.len() < MOST_WORDS).then_some(words.len()))?;
        let (code, comment) = words.split_at(end);
        let forms = (self.book.instructions)().iter().flat_map(|entry| entry.forms).copied().collect();
        let suspect = Suspect { book: self.book, source, line, code, comment, forms };
        punctuation::stray_start(&suspect)
            .or_else(|| punctuation::operand_in_a_comment(&suspect))
            .or_else(|| translation::label(&suspect, self.is_mentioned(line.mnemonic())))
            .or_else(|| translation::line(&suspect, &mut self.flags))
            .or_else(|| punctuation::stray_end(&suspect))
    }

    /// `Name: Ada` and the like, which students put above their work. A language with labels has taken `Name:` for one.
    fn heading(&self, source: &Source, span: Span) -> Option<Finding> {
        let (start, text) = source.line(source.line_number(span.start));
        let words: Vec<Token<'_>> =
            marks::ANY_SYNTAX.words(source, span.file as usize, start).take(MOST_WORDS).collect();
        let colon = words.iter().take(4).position(|word| word.is(":"))?;
        let (title, first) = (&words[..colon], words.get(colon + 1));
        let entries = (self.book.instructions)();
        let is_code = |word: &Token<'_>| {
            table::entry_named(&entries, &word.text).is_some()
                || is_known(&word.text)
                || (self.book.is_register)(&word.text)
        };
        let is_heading = title.iter().any(|word| HEADINGS.split(' ').any(|heading| word.is(heading)))
            && !self.is_mentioned(&title[0])
            && table::entry_named(&entries, &title[0].text).is_none()
            // What describes a program may well start with a word such as `add` or `print`, but goes on for longer.
            && first.is_some_and(|first| !is_code(first) || words.len() > colon + 5);
        if !is_heading {
            return None;
        }
        let comment = crate::base::text::quoted(&format!("{} {}", self.book.syntax.comments[0], text.trim()));
        let error =
            Diagnostic::error(words[0].span.to(span), "this line is a note, and not part of the program");
        Some(Finding::Error(
            error.help(format!("a comment starts with `{}`: {comment}", self.book.syntax.comments[0])),
        ))
    }

    fn is_mentioned(&self, word: &Token<'_>) -> bool {
        let mentioned = self.mentioned.get_or_init(|| {
            let operands = self.statements.iter().filter_map(Statement::line).flat_map(Line::operands);
            operands.filter(|operand| operand.is_name()).map(|operand| operand.text.to_lowercase()).collect()
        });
        mentioned.contains(&word.text.to_lowercase())
    }
}

/// What advice on the line at `start` stands in for: all up to a comment, in whichever language's style.
pub fn code_at(source: &Source, start: Span) -> Span {
    let words: Vec<Token<'_>> =
        marks::ANY_SYNTAX.words(source, start.file as usize, start.start as usize).take(MOST_WORDS).collect();
    let code = &words[..marks::comment_in(&words).unwrap_or(words.len())];
    code.last().map_or(start, |last| start.to(last.span))
}

impl Suspect<'_> {
    fn forms_of(&self, word: &Token<'_>) -> impl Iterator<Item = Form> {
        self.forms.iter().copied().filter(|form| word.is(table::mnemonic_of(form)))
    }

    /// Whether `word` is a mnemonic of this language.
    fn is_own(&self, word: &Token<'_>) -> bool {
        self.forms_of(word).next().is_some()
    }

    fn typed(&self, words: &[Token<'_>]) -> String {
        let span =
            words.first().zip(words.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default();
        crate::base::text::shortened(&self.source.text[span.start as usize..span.end as usize], 60)
    }
}
