//! Splits text into statements and words, undoing what word processors do to it on the way.

use std::borrow::Cow;

use crate::base::source::{Source, Span};
use crate::base::text::is_invisible;

/// How one language writes the things that they all have. Commas and white space always separate words.
pub struct Syntax {
    /// What starts a comment.
    pub comments: &'static [&'static str],
    /// What is a word by itself, longest first. With `:` among them, `name:` is a label.
    pub symbols: &'static [&'static str],
    /// Whether it has literals in quotes.
    pub quotes: bool,
    /// Whether a word goes on through the spaces between its brackets, as in `4( $sp )`.
    pub brackets: bool,
    /// Whether, after these words, `#` marks the number that it touches and starts no comment.
    pub marks_a_number: fn(&[Token<'_>]) -> bool,
}

impl Syntax {
    /// Nothing but words. A language's own starts from this.
    pub const PLAIN: Self =
        Self { comments: &[], symbols: &[], quotes: false, brackets: false, marks_a_number: |_| false };
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    /// As typed, but for plain dashes and quotes, and without invisible characters.
    pub text: Cow<'a, str>,
    pub span: Span,
}

impl Token<'_> {
    /// Whether it is `word`, in either case.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn quoted(&self) -> String {
        crate::base::text::quoted(&self.text)
    }
}

/// The words of one instruction: at least one.
#[derive(Clone)]
pub struct Line<'a>(Vec<Token<'a>>);

impl<'a> Line<'a> {
    pub fn words(&self) -> &[Token<'a>] {
        &self.0
    }

    pub fn into_words(self) -> Vec<Token<'a>> {
        self.0
    }

    pub fn mnemonic(&self) -> &Token<'a> {
        &self.0[0]
    }

    pub fn operands(&self) -> &[Token<'a>] {
        &self.0[1..]
    }

    pub fn span(&self) -> Span {
        self.0[0].span.to(self.0[self.0.len() - 1].span)
    }

    /// Drops all but the first `count` operands.
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count + 1);
    }
}

pub enum Statement<'a> {
    Label(Token<'a>),
    Instruction(Line<'a>),
}

impl<'a> Statement<'a> {
    pub fn line(&self) -> Option<&Line<'a>> {
        if let Statement::Instruction(line) = self { Some(line) } else { None }
    }

    pub fn into_line(self) -> Option<Line<'a>> {
        if let Statement::Instruction(line) = self { Some(line) } else { None }
    }
}

/// Whether it is a space of some kind within a line.
fn is_blank(character: char) -> bool {
    character != '\n' && (character.is_whitespace() || is_invisible(character))
}

fn is_dash(character: char) -> bool {
    matches!(character, '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}')
}

fn is_separator(character: char) -> bool {
    character == ',' || character.is_whitespace()
}

/// The straight quote that `character` is, or stands for.
fn straight_quote(character: char) -> Option<char> {
    match character {
        '"' | '\u{201c}'..='\u{201e}' => Some('"'),
        '\'' | '\u{2018}'..='\u{201a}' => Some('\''),
        _ => None,
    }
}

/// Whether some language's comment mark starts with `character`.
pub fn starts_any_comment(character: char) -> bool {
    matches!(character, '-' | '#' | ';' | '/') || is_dash(character)
}

/// The options in `text`, if it starts with a comment such as `# gfsc: --memory 64`, in any language's style.
pub fn options_in(text: &str) -> Option<&str> {
    let is_hyphen = |character| character == '-' || is_dash(character);
    let comment = text.trim_start_matches(is_blank).strip_prefix(starts_any_comment)?;
    let (name, rest) =
        comment.trim_start_matches(starts_any_comment).trim_start_matches(is_blank).split_at_checked(5)?;
    let options = rest.trim_start_matches(is_blank);
    // Anything but an option after `gfsc:` is prose.
    let is_option =
        options.strip_prefix(is_hyphen)?.trim_start_matches(is_hyphen).starts_with(char::is_alphabetic);
    (name.eq_ignore_ascii_case("gfsc:") && is_option).then_some(options)
}

impl Syntax {
    /// The words from `offset` to the end of that line.
    pub fn words<'a>(
        &self,
        source: &'a Source,
        file: usize,
        offset: usize,
    ) -> impl Iterator<Item = Token<'a>> {
        let mut lexer = Lexer { syntax: self, text: &source.text, file: file as u32, offset };
        std::iter::from_fn(move || lexer.token(false))
    }

    /// The statements on the line that starts at `offset`, and where its comment starts, or else where it ends.
    pub fn line_at<'a>(&self, source: &'a Source, file: usize, offset: usize) -> (Vec<Statement<'a>>, usize) {
        let end = source.text[offset..].find('\n').map_or(source.text.len(), |length| offset + length);
        let mut lexer = Lexer { syntax: self, text: &source.text[..end], file: file as u32, offset };
        (std::iter::from_fn(|| lexer.statement()).collect(), lexer.offset)
    }

    pub fn statements<'a>(&self, source: &'a Source, file: usize) -> impl Iterator<Item = Statement<'a>> {
        let mut lexer = Lexer { syntax: self, text: &source.text, file: file as u32, offset: 0 };
        std::iter::from_fn(move || lexer.statement())
    }
}

struct Lexer<'s, 'a> {
    syntax: &'s Syntax,
    text: &'a str,
    file: u32,
    offset: usize,
}

impl<'a> Lexer<'_, 'a> {
    fn statement(&mut self) -> Option<Statement<'a>> {
        let first = loop {
            if let Some(token) = self.token(true) {
                break token;
            }
            self.offset += self.rest().find('\n')? + 1;
        };
        let mut words = vec![first];
        while let Some(token) = self.token(false).or_else(|| self.marked_number(&words)) {
            if words.len() == 1 && token.text == ":" && self.syntax.symbols.contains(&":") {
                return words.pop().map(Statement::Label);
            }
            words.push(token);
        }
        Some(Statement::Instruction(Line(words)))
    }

    /// The number after the `#` that the lexer has stopped at, if that is a mark here. Its span includes the mark.
    fn marked_number(&mut self, before: &[Token<'_>]) -> Option<Token<'a>> {
        let number = self.rest().strip_prefix('#')?;
        let digits =
            number.strip_prefix(|sign| sign == '-' || sign == '+' || is_dash(sign)).unwrap_or(number);
        if !digits.starts_with(|first: char| first.is_ascii_digit()) || !(self.syntax.marks_a_number)(before)
        {
            return None;
        }
        let start = self.offset as u32;
        self.offset += 1;
        let text = self.word();
        Some(Token { text, span: Span { file: self.file, start, end: self.offset as u32 } })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// The next word on this line.
    fn token(&mut self, first: bool) -> Option<Token<'a>> {
        let is_gap = |character| character == ',' || is_blank(character);
        self.offset = self.text.len() - self.rest().trim_start_matches(is_gap).len();
        let (start, rest) = (self.offset, self.rest());
        let opening = rest.chars().next().filter(|&character| character != '\n')?;
        let is_dashed = is_dash(opening) && self.syntax.comments.contains(&"--");
        if self.is_comment(rest) || (first && (is_dashed || options_in(rest).is_some())) {
            return None;
        }
        let text = match (self.symbol(rest), straight_quote(opening).filter(|_| self.syntax.quotes)) {
            (Some((symbol, length)), _) => {
                self.offset += length;
                Cow::Borrowed(symbol)
            }
            (None, Some(quote)) => self.literal(opening, quote),
            (None, None) => self.word(),
        };
        Some(Token { text, span: Span { file: self.file, start: start as u32, end: self.offset as u32 } })
    }

    /// Where `--` starts a comment, so does the dash that it gets turned into, unless a number follows.
    fn is_comment(&self, rest: &str) -> bool {
        let is_number = |after: &str| {
            after.trim_start_matches(is_invisible).starts_with(|next: char| next.is_ascii_digit())
        };
        self.syntax.comments.iter().any(|mark| rest.starts_with(mark))
            || rest
                .strip_prefix(is_dash)
                .is_some_and(|after| self.syntax.comments.contains(&"--") && !is_number(after))
    }

    /// The symbol that `rest` starts with, and its length as typed.
    fn symbol(&self, rest: &str) -> Option<(&'static str, usize)> {
        self.syntax.symbols.iter().find_map(|&symbol| {
            let after =
                rest.strip_prefix(symbol).or_else(|| rest.strip_prefix(is_dash).filter(|_| symbol == "-"))?;
            Some((symbol, rest.len() - after.len()))
        })
    }

    fn word(&mut self) -> Cow<'a, str> {
        let rest = self.rest();
        let ends_word = |&(at, character): &(usize, char)| {
            !character.is_ascii_alphanumeric()
                && (is_separator(character)
                    || self.is_comment(&rest[at..])
                    || self.symbol(&rest[at..]).is_some())
        };
        let end_from = |start: usize| {
            let mut characters =
                rest[start..].char_indices().skip(1).map(|(at, character)| (start + at, character));
            characters.find(ends_word).map_or(rest.len(), |(at, _)| at)
        };
        let mut end = end_from(0);
        let closing = self.closing_bracket(&rest[..end], &rest[end..]);
        if let Some(distance) = closing {
            end = end_from(end + distance);
        }
        let word = &rest[..end];
        self.offset += end;
        if word.is_ascii() && closing.is_none() {
            return Cow::Borrowed(word);
        }
        let visible =
            word.chars().filter(|&character| !is_invisible(character) && !character.is_whitespace());
        visible.map(|character| if is_dash(character) { '-' } else { character }).collect()
    }

    /// Where in `after` the bracket is that `word` has left open, if only white space and one name come before it.
    fn closing_bracket(&self, word: &str, after: &str) -> Option<usize> {
        if !self.syntax.brackets {
            return None;
        }
        let (_, inside) = word.rsplit_once('(').filter(|(_, inside)| !inside.contains(')'))?;
        let is_in_name =
            |character: char| inside.is_empty() && (character == '$' || character.is_alphanumeric());
        let rest =
            after.trim_start_matches(is_blank).trim_start_matches(is_in_name).trim_start_matches(is_blank);
        rest.starts_with(')').then_some(after.len() - rest.len())
    }

    /// A literal, with its inside left as typed. One that is never closed runs to the end of the line.
    ///
    /// `'''` is the quote itself, and becomes its escape.
    fn literal(&mut self, opening: char, quote: char) -> Cow<'a, str> {
        self.offset += opening.len_utf8();
        let rest = self.rest();
        let is_single = |character| straight_quote(character) == Some('\'');
        if quote == '\''
            && let Some(after) = rest.strip_prefix(is_single).and_then(|rest| rest.strip_prefix(is_single))
        {
            self.offset += rest.len() - after.len();
            return r"'\''".into();
        }
        // A curly quote closes a straight one only if nothing else on the line does.
        let find = |closes: &dyn Fn(char) -> bool| {
            let mut escaped = false;
            let mut line = rest.char_indices().take_while(|&(_, character)| character != '\n');
            line.find(|&(_, character)| {
                !std::mem::replace(&mut escaped, false) && {
                    escaped = character == '\\';
                    closes(character)
                }
            })
        };
        let is_curly = |character| character != quote && straight_quote(character) == Some(quote);
        let (straight, curly) = (|| find(&|character| character == quote), || find(&is_curly));
        let closing = if opening == quote { straight().or_else(curly) } else { curly().or_else(straight) };
        let Some((end, closing)) = closing else {
            let inside = rest.split('\n').next().unwrap_or_default();
            self.offset += inside.len();
            return format!("{quote}{inside}").into();
        };
        self.offset += end + closing.len_utf8();
        format!("{quote}{}{quote}", &rest[..end]).into()
    }
}
