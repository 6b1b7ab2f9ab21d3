//! Works out a file's language from what is in it. When in doubt it asks instead of guessing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::advice;
use super::syntax::{Context, Line, Statement, Syntax};
use crate::base::diagnostic::{Diagnostic, Refusal};
use crate::base::source::{Files, Source, SourceFile};
use crate::lang::{Argument, LANGUAGES, Language, Settings};

/// Only this many bytes of a file's lines are tried in each language, and this many of any one line.
const SAMPLE: usize = 256 << 10;
const LINE_SAMPLE: usize = 1 << 10;
/// The points for a line with no error, and what is added if no other language accepts it. A line with an error gets
/// fewer: its resemblance, and one if it starts with a word that some assembler has.
const VALID: usize = 5;
const TELLING: usize = 2;

/// How well a file reads as one language.
struct Fit {
    language: &'static Language,
    is_valid: bool,
    points: usize,
    lines: usize,
    /// The numbers of the lines that have no error.
    valid_lines: Vec<usize>,
}

pub fn in_source(
    source: &Source,
    settings: &Settings,
    files: &dyn Files,
) -> Result<&'static Language, Refusal> {
    let sample = Arc::new(sample(source));
    if sample.text.is_empty() {
        return Err(format!("{} is empty, so its language has to be named with --lang", source.name).into());
    }
    // A file that an option names may be a pipe, which can be read only once.
    let mut settings = settings.clone();
    settings.choices.retain(|choice| matches!(choice.value, Argument::Number(_)));
    let mut fits: Vec<Fit> = LANGUAGES
        .into_iter()
        .filter(|language| language.claims.is_none_or(|claims| claims(source)))
        .filter_map(|language| fit(language, &sample, &settings, files))
        .collect();
    reward_telling_lines(&mut fits, &sample);
    let mut candidates: Vec<&Fit> = fits.iter().filter(|fit| fit.is_valid).collect();
    if candidates.is_empty() {
        if let Some(kind) = real_assembly(&sample) {
            return Err(unknown(format!(
                "{} looks like real {kind} assembly, which gfsc does not compile",
                source.name
            )));
        }
        let best = fits.iter().map(|fit| fit.points).max().unwrap_or(0);
        candidates = fits.iter().filter(|fit| fit.points == best && fit.points >= fit.lines.max(1)).collect();
    }
    let languages: Vec<_> = candidates.iter().map(|fit| fit.language).collect();
    the_only(&languages, &source.name)
        .unwrap_or_else(|| Err(unknown(format!("cannot tell which language {} is in", source.name))))
}

/// Whether it was meant to be a program, however broken, and is not prose or data.
pub fn resembles_a_program(source: &Source, files: &dyn Files) -> bool {
    let (sample, settings) = (Arc::new(sample(source)), Settings::default());
    let has_instructions = |fit: &Fit| {
        let lines = fit.language.syntax.statements(&sample, 0).filter_map(Statement::into_line);
        lines.take(100).any(|line| fit.language.instruction_named(&line.mnemonic().text).is_some())
    };
    let mut fits = LANGUAGES.into_iter().filter_map(|language| fit(language, &sample, &settings, files));
    fits.any(|fit| fit.points >= 2 * fit.lines && has_instructions(&fit)) || real_assembly(&sample).is_some()
}

fn reward_telling_lines(fits: &mut [Fit], sample: &Source) {
    let mut takers = vec![0; sample.line_count() + 1];
    for &number in fits.iter().flat_map(|fit| &fit.valid_lines) {
        takers[number] += 1;
    }
    for fit in fits {
        fit.points += TELLING * fit.valid_lines.iter().filter(|&&number| takers[number] == 1).count();
    }
}

pub fn in_bytecode(file: &SourceFile) -> Result<&'static Language, Refusal> {
    let is_plausible = |language: &&Language| {
        language.bytecode.as_ref().is_some_and(|form| (form.is_plausible)(&file.bytes))
    };
    let languages: Vec<_> = LANGUAGES.into_iter().filter(is_plausible).collect();
    the_only(&languages, &file.name).unwrap_or_else(|| {
        Err(format!(
            "{} is binary data, not text; if it is bytecode, name its language with --lang",
            file.name
        )
        .into())
    })
}

fn the_only(languages: &[&'static Language], name: &str) -> Option<Result<&'static Language, Refusal>> {
    let listed = |show: fn(&Language) -> String| {
        languages.iter().map(|language| show(language)).collect::<Vec<_>>().join(" or ")
    };
    match languages {
        [] => None,
        [language] => Some(Ok(language)),
        _ => {
            let message = format!("{name} could be {}", listed(|language| language.title.to_owned()));
            let help = format!("say which with {}", listed(|language| format!("--lang {}", language.name)));
            Some(Err(Diagnostic::error(None, message).help(help).into()))
        }
    }
}

fn unknown(message: String) -> Refusal {
    let known: Vec<_> =
        LANGUAGES.iter().map(|language| format!("{} (--lang {})", language.title, language.name)).collect();
    Diagnostic::error(None, message).help(format!("gfsc knows these languages:\n{}", known.join("\n"))).into()
}

fn sample(source: &Source) -> Source {
    let mut text = String::new();
    for line in source.text.lines().filter(|line| !line.trim().is_empty()) {
        text += &line[..line.floor_char_boundary(LINE_SAMPLE)];
        text.push('\n');
        if text.len() > SAMPLE {
            break;
        }
    }
    Source::new(source.name.clone(), source.path.clone(), text)
}

fn fit(
    language: &'static Language,
    source: &Arc<Source>,
    settings: &Settings,
    files: &dyn Files,
) -> Option<Fit> {
    let resemblance = language.resemblance?;
    let mut context = Context::new(Arc::clone(source), source.text.len(), settings, files);
    (language.parse)(&mut context);
    let error_lines: FxHashSet<_> = context.error_lines.into_iter().collect();
    let mut fit = Fit {
        language,
        is_valid: context.diagnostics.errors == 0,
        points: 0,
        lines: 0,
        valid_lines: Vec::new(),
    };
    for line in language.syntax.statements(source, 0).filter_map(Statement::into_line) {
        let number = source.line_number(line.span().start);
        if error_lines.contains(&(0, number)) {
            fit.points += resemblance(&line) + usize::from(advice::is_known(&line.mnemonic().text));
        } else {
            fit.points += VALID;
            fit.valid_lines.push(number);
        }
        fit.lines += 1;
    }
    Some(fit)
}

/// Real assembly shares many lines with EzASM and mini-MIPS, so it is told by words that they lack.
fn real_assembly(source: &Source) -> Option<&'static str> {
    const SYNTAX: Syntax = Syntax {
        comments: &["#", ";", "//", "--"],
        symbols: &[":", "(", ")", "[", "]"],
        quotes: true,
        ..Syntax::PLAIN
    };
    const MIPS: &str =
        "syscall li la lw sw lui jr addiu addu mflo beqz bnez .asciiz .word $v0 $v1 $a3 $gp $fp";
    const X86: &str = "mov movl movq lea leaq int jz jnz section global bits db eax ebx ecx edx \
                       esi edi esp ebp rax rbx rcx rdx rsi rdi rsp rbp ax bx cx dx ah al";
    const OURS_ALONE: &str = "scall braz branz printi prints printc readi setreg lbl";
    let lines: Vec<Line<'_>> = SYNTAX.statements(source, 0).filter_map(Statement::into_line).collect();
    let has_directive = lines.iter().any(|line| {
        [".text", ".data", ".globl", ".global", "section"].iter().any(|word| line.mnemonic().is(word))
    });
    let evidence = |words: &str| {
        let occurs = |word: &&str| {
            lines
                .iter()
                .flat_map(Line::words)
                .any(|token| token.text.trim_start_matches('%').eq_ignore_ascii_case(word))
        };
        words.split(' ').filter(occurs).count()
    };
    if lines.iter().any(|line| OURS_ALONE.split(' ').any(|word| line.mnemonic().is(word))) {
        return None;
    }
    // A student who knows some real assembly may slip once or twice.
    let (count, kind) = (evidence(X86), "x86").max((evidence(MIPS), "MIPS"));
    (count + 2 * usize::from(has_directive) >= 3).then_some(kind)
}
