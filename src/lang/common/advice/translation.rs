//! Decides which other style a line is in, and words the error.

use super::intent::{Intent, Value, ValueKind};
use super::mnemonics::{self, Clues};
use super::phrasebook::{Advice, Phrasebook};
use super::reader::{Oddity, OddityKind, Reader, touch};
use super::registers::{self, Role};
use super::vocabulary::{self, Meaning};
use super::{Finding, Flags, Suspect, statements};
use crate::base::diagnostic::Diagnostic;
use crate::base::text::quoted;
use crate::lang::common::syntax::Token;
use crate::lang::common::syntax::number::looks_numeric;
use crate::lang::common::table;

pub const NEEDLESS: &str = "a program here needs no such line; remove it";

fn on_constants(book: &Phrasebook) -> &'static str {
    match book.has_constants {
        true => "give a number a name on a line of its own, as in `LIMIT = 3`",
        false => "a number cannot be given a name; write the number itself wherever you need it",
    }
}

/// A label that is defined in the wrong way. `is_mentioned` says whether the first word is an operand elsewhere.
pub(super) fn label(suspect: &Suspect<'_>, is_mentioned: bool) -> Option<Finding> {
    let meaning = |word: &Token<'_>| vocabulary::meaning(&word.text).filter(|_| !suspect.is_own(word));
    let name = match suspect.code {
        [name, ..] if name.is("else") && !is_mentioned => return None,
        [_, colon, directive, ..] if colon.is(":") && is_definition(directive) => return None,
        [opening, name, closing, ..]
            if opening.is("[")
                && closing.is("]")
                && name.is_name()
                && !(suspect.book.is_register)(&name.text)
                && is_alone_or_before_code(suspect, 3) =>
        {
            name
        }
        [name, colon, ..] | [colon, name] if colon.is(":") && !suspect.is_own(name) => name,
        [keyword, name, ..] | [name, keyword] if meaning(keyword) == Some(Meaning::Label) => name,
        [name, ..] if is_mentioned && !suspect.is_own(name) && is_alone_or_before_code(suspect, 1) => name,
        _ => return None,
    };
    let mut advice = Advice::new(suspect.book, Vec::new());
    (suspect.book.say)(&Intent::Label(name.text.trim_start_matches('.').to_owned()), &mut advice);
    let error = Diagnostic::error(
        suspect.code[0].span.to(name.span),
        format!("this defines no label in {}", suspect.book.title),
    );
    Some(Finding::Definition(name.text.to_string(), error.help(advice.into_help())))
}

/// Whether the line ends after this many words, or an instruction starts there.
fn is_alone_or_before_code(suspect: &Suspect<'_>, words: usize) -> bool {
    suspect.code.get(words).is_none_or(|next| suspect.is_own(next))
}

pub(super) fn line(suspect: &Suspect<'_>, flags: &mut Flags) -> Option<Finding> {
    // A colon at the end is a small matter beside the rest.
    let code =
        suspect.code.split_last().filter(|(last, _)| last.is(":")).map_or(suspect.code, |(_, code)| code);
    let reader = Reader::new(suspect.book, suspect.source, code);
    let mut translator = Translator { suspect, reader, flags };
    let first = code.first()?;
    let meaning = vocabulary::meaning(&first.text);
    match code {
        _ if meaning == Some(Meaning::Structure) => Some(translator.structure()),
        [name, colon, directive, ..] if colon.is(":") && is_definition(directive) => {
            translator.definition(name, 2)
        }
        [name, directive, ..] if name.is_name() && meaning.is_none() && is_definition(directive) => {
            translator.definition(name, 1)
        }
        [_, name, ..] if meaning == Some(Meaning::Constant) => translator.definition(name, 0),
        _ if statements::is_assignment(code) && !is_literal_pool(code) => translator.assignment(),
        [name, opening, .., closing] if touch(name, opening) && opening.is("(") && closing.is(")") => {
            translator.call()
        }
        _ => translator.instruction(),
    }
}

/// Whether it follows the name that it defines, as in `total dd 0`.
fn is_definition(directive: &Token<'_>) -> bool {
    matches!(vocabulary::meaning(&directive.text), Some(Meaning::Data | Meaning::Space | Meaning::Constant))
}

/// `LIMIT = 3`. A name in capitals is meant as a constant, and not as a variable that needs a register.
fn constant_in<'a>(suspect: &Suspect<'a>) -> Option<&'a Token<'a>> {
    let [name, equals, value @ ..] = suspect.code else { return None };
    let is_capitals = name.is_name() && name.text.len() > 1 && name.text == name.text.to_uppercase();
    let is_register = (suspect.book.is_register)(&name.text) || registers::role(&name.text).is_some();
    let is_number = matches!(value, [digits] | [_, digits] if looks_numeric(&digits.text));
    (is_capitals && !is_register && equals.is("=") && is_number).then_some(name)
}

/// ARM's `ldr r0, =5`.
fn is_literal_pool(code: &[Token<'_>]) -> bool {
    code[0].is("ldr")
}

struct Translator<'t, 'a> {
    suspect: &'t Suspect<'a>,
    reader: Reader<'a>,
    flags: &'t mut Flags,
}

impl<'a> Translator<'_, 'a> {
    fn assignment(&mut self) -> Option<Finding> {
        let has_assignments = self.suspect.book.syntax.symbols.contains(&"=");
        if let Some(name) = constant_in(self.suspect) {
            return Some(Finding::Definition(
                name.text.to_string(),
                self.statement(on_constants(self.suspect.book).to_owned()),
            ));
        }
        let Some(intent) = statements::assignment(&mut self.reader) else {
            let help = "work it out in registers, with an instruction for each step";
            let is_instruction = self.suspect.is_own(self.suspect.line.mnemonic());
            return (!has_assignments && !is_instruction)
                .then(|| Finding::Error(self.statement(help.to_owned())));
        };
        let help = self.help(Some(&intent), None);
        // Then the statement is right, and something else on its line is wrong.
        let typed: String = self.suspect.typed(self.suspect.code).split_whitespace().collect();
        let is_same =
            help.split('`').nth(1).is_some_and(|code| code.split_whitespace().collect::<String>() == typed);
        if is_same {
            return None;
        }
        let (first, error) = (&self.suspect.code[0], self.statement(help));
        let is_variable =
            first.is_name() && !(self.suspect.book.is_register)(&first.text) && !self.suspect.is_own(first);
        Some(if is_variable {
            Finding::Definition(first.text.to_string(), error)
        } else {
            Finding::Error(error)
        })
    }

    /// A directive that defines `name`, and comes after this many words.
    fn definition(&mut self, name: &Token<'_>, words: usize) -> Option<Finding> {
        self.reader.rest = &self.reader.rest[words..];
        let Finding::Error(error) = self.instruction()? else { return None };
        Some(Finding::Definition(name.text.to_string(), error))
    }

    fn structure(&mut self) -> Finding {
        self.reader.word();
        let note = "there are only jumps: one forward skips lines, and one backward repeats them";
        let intent = statements::condition(&mut self.reader);
        let is_skip = matches!(&intent, Some(Intent::Branch(branch)) if branch.target.text == "done");
        let note = match intent {
            Some(_) if is_skip => Some(
                "that skips the lines which follow, unless the condition holds; a loop ends by jumping back to it",
            ),
            Some(_) => None,
            None => Some(note),
        };
        Finding::Error(self.statement(self.help(intent.as_ref(), note)))
    }

    /// `print(x)`, or a call of the student's own routine.
    fn call(&mut self) -> Option<Finding> {
        let name = self.reader.word()?;
        self.reader.rest = &self.reader.rest[1..self.reader.rest.len() - 1];
        self.reader.has_variables = true;
        let intent = match vocabulary::meaning(&name.text) {
            Some(meaning) => {
                let operands = self.reader.values().unwrap_or_default();
                self.intent_or_pattern(meaning, name, &operands)?
            }
            None if name.is_name() => Intent::Call(Value::word(&*name.text)),
            None => return None,
        };
        Some(Finding::Error(self.statement(self.help(Some(&intent), None))))
    }

    fn statement(&self, help: String) -> Diagnostic {
        let (code, title) = (self.suspect.code, self.suspect.book.title);
        let span = code[0].span.to(code[code.len() - 1].span);
        Diagnostic::error(span, format!("{title} has no statement like this")).help(help)
    }

    fn instruction(&mut self) -> Option<Finding> {
        let word = self.reader.word()?;
        if self.suspect.is_own(word) {
            return self.own_instruction(word);
        }
        let is_directive = word.text.starts_with('.') && word.text[1..].starts_with(char::is_alphabetic);
        let meaning = vocabulary::meaning(&word.text).or(is_directive.then_some(Meaning::Unmatched))?;
        let operands = self.operands().unwrap_or_default();
        let intent = self.intent_or_pattern(meaning, word, &operands);
        let note = match meaning {
            Meaning::Needless => Some(NEEDLESS),
            Meaning::Constant => Some(on_constants(self.suspect.book)),
            _ if (word.is("mult") || word.is("multu"))
                && matches!(&operands[..], [_, last] if last.is_register()) =>
            {
                Some("that overwrites the first register, which MIPS's `mult` does not")
            }
            Meaning::Swap => Some(
                "copy one of the two to a third place, the second to the first, and the third to the second",
            ),
            _ => None,
        };
        let message =
            format!("unknown {} {}", if is_directive { "directive" } else { "instruction" }, word.quoted());
        Some(Finding::Error(Diagnostic::error(word.span, message).help(self.help(intent.as_ref(), note))))
    }

    /// The mnemonic is right, but the operands may be another assembler's.
    fn own_instruction(&mut self, word: &'a Token<'a>) -> Option<Finding> {
        let suspect = self.suspect;
        self.reader.has_own_numbers = true;
        let mut operands = self.operands()?;
        let fits = suspect.forms_of(word).any(|form| table::accepts(form, operands.len()));
        let is_operand = |value: &Value| match &value.kind {
            ValueKind::Memory(address) => (suspect.book.memory)(address).is_some(),
            ValueKind::Text(_) => (suspect.book.is_literal)(&value.text),
            _ => true,
        };
        let is_back_to_front = matches!(&operands[..], [first, last] if !first.is_register() && last.is_register())
            && matches!(vocabulary::meaning(&word.text), Some(Meaning::Copy | Meaning::BranchOnZero(_)))
            && self.reader.oddities.is_empty();
        // Whoever names another machine's registers also puts the destination first, as that machine does.
        let has_foreign_order = suspect.book.has_destination_last
            && self.reader.oddities.iter().any(|oddity| oddity.kind == OddityKind::Register)
            && !operands.iter().any(|operand| self.reader.is_own_register(operand));
        let help = if fits && operands.iter().all(is_operand) && !is_back_to_front && !has_foreign_order {
            self.reader.oddities.first()?;
            let mut advice = Advice::new(suspect.book, Vec::new());
            advice.line(
                operands.iter().fold(word.text.to_string(), |line, operand| format!("{line} {operand}")),
            );
            self.finish(advice)
        } else {
            if suspect.book.has_destination_last
                && !has_foreign_order
                && operands.len() == 2
                && operands.iter().all(Value::is_register)
            {
                operands.reverse();
            }
            // One word too many is more likely a comment or a slip than an operand.
            let is_plain = |value: &Value| value.kind != ValueKind::Word;
            let meaning = vocabulary::meaning(&word.text).filter(|meaning| {
                !matches!(meaning, Meaning::Compute(_) | Meaning::Exit | Meaning::Return)
                    || operands.iter().all(is_plain)
            })?;
            let intent = self
                .intent(meaning, word, &operands)
                .filter(|intent| !matches!(intent, Intent::SystemCall | Intent::Space(_)))?;
            self.help(Some(&intent), None)
        };
        let forms: Vec<String> = suspect
            .forms_of(word)
            .filter(|form| form.contains(' '))
            .map(|form| format!("`{form}`"))
            .collect();
        Some(match self.reader.oddities.first() {
            Some(oddity) => Finding::Error(self.describe(oddity).help(help)),
            None if forms.is_empty() => Finding::Help(help),
            None => Finding::Help(format!("{help}\nits form is {}", forms.join(" or "))),
        })
    }

    fn describe(&self, oddity: &Oddity) -> Diagnostic {
        let (title, typed) = (self.suspect.book.title, quoted(self.reader.typed(oddity.span)));
        let message = match oddity.kind {
            OddityKind::Register => format!("{typed} is not a register of {title}"),
            OddityKind::Number => format!("{title} does not write a number as {typed}"),
            OddityKind::Address => format!("{title} does not write an address as {typed}"),
            OddityKind::Text => format!("an instruction of {title} cannot take a string"),
        };
        Diagnostic::error(oddity.span, message)
    }

    /// The rest of the line, with any destination first.
    fn operands(&mut self) -> Option<Vec<Value>> {
        let mut operands = self.reader.values()?;
        if self.reader.is_reversed() {
            operands.reverse();
        }
        Some(operands)
    }

    /// With the student's operands if they fit, and otherwise with placeholders.
    fn intent_or_pattern(
        &mut self,
        meaning: Meaning,
        word: &Token<'_>,
        operands: &[Value],
    ) -> Option<Intent> {
        self.intent(meaning, word, operands)
            .or_else(|| self.intent(meaning, word, &mnemonics::placeholders(meaning)))
    }

    fn intent(&mut self, meaning: Meaning, word: &Token<'_>, operands: &[Value]) -> Option<Intent> {
        let code = self.suspect.code;
        let meaning =
            if is_literal_pool(code) && statements::is_assignment(code) { Meaning::Copy } else { meaning };
        let clues = Clues {
            book: self.suspect.book,
            compared: self.flags.before.as_ref(),
            names_link: code[1..].iter().any(|word| registers::role(&word.text) == Some(Role::Link)),
            starts_with_j: word.text.starts_with(['j', 'J']),
        };
        let intent = mnemonics::intent(meaning, operands, &clues)?;
        match &intent {
            Intent::Compare(left, right) => self.flags.after = Some([left.clone(), right.clone()]),
            Intent::Branch(branch) if branch.uses_flags => self.flags.after = self.flags.before.clone(),
            _ => {}
        }
        Some(intent)
    }

    fn help(&self, intent: Option<&Intent>, note: Option<&str>) -> String {
        let book = self.suspect.book;
        let mut advice = Advice::new(book, self.reader.registers());
        match intent {
            Some(Intent::Compute(sum))
                if [&sum.result, &sum.left, &sum.right]
                    .into_iter()
                    .any(|value| self.is_out_of_reach(value)) =>
            {
                advice.note("arithmetic cannot reach memory here: load the word into a register first");
            }
            Some(intent) => (book.say)(intent, &mut advice),
            None => {}
        }
        if let Some(note) = note {
            advice.note(note);
        }
        if advice.is_empty() {
            return format!("{} has nothing like it; {}", book.title, (book.all_instructions)());
        }
        self.finish(advice)
    }

    fn is_out_of_reach(&self, value: &Value) -> bool {
        value.is_memory() && (self.suspect.book.memory)(&value.address()).is_none()
    }

    fn finish(&self, mut advice: Advice<'_>) -> String {
        if self.reader.has_renamed() && advice.lines() > 0 {
            let variables = self.reader.variables();
            if !variables.is_empty() {
                advice.note(format!(
                    "there are no variables, so this keeps {}; any that is free will do",
                    variables.join(" and ")
                ));
            }
            for register in self.reader.clashes() {
                advice.note(format!(
                    "the program uses {register} elsewhere; any register that is free will do"
                ));
            }
            advice.note(self.suspect.book.all_registers);
        }
        advice.into_help()
    }
}
