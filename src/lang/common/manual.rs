//! What a language declares for editors and for `gfsc explain`, besides its table of instructions.

use super::syntax::Token;

pub struct Manual {
    /// The machine and its source, in a few sentences.
    pub about: &'static str,
    pub registers: &'static [&'static str],
    /// Some names with spaces between them, and what those are for. No name stands for all other registers, and a lone
    /// sign for whatever starts with it.
    pub uses: &'static [(&'static str, &'static str)],
    /// The instructions whose first operand counts instructions from themselves.
    pub relative_jumps: &'static [&'static str],
    pub has_labels: bool,
    /// If an instruction defines a label, and no colon. Such labels may be written in either case.
    pub label_instruction: Option<&'static str>,
    /// Whether these words have their two operands the other way round from their form.
    pub is_reversed: fn(&[Token<'_>]) -> bool,
    pub layout: Layout,
}

/// How its examples are laid out. Labels start their lines.
pub struct Layout {
    /// Of the instructions before the first label, and of the rest.
    pub first_indent: usize,
    pub indent: usize,
    /// Between operands.
    pub separator: &'static str,
    /// The least column for a comment that follows code, from 0.
    pub comment_column: usize,
}

impl Manual {
    pub const PLAIN: Self = Self {
        about: "",
        registers: &[],
        uses: &[],
        relative_jumps: &[],
        has_labels: true,
        label_instruction: None,
        is_reversed: |_| false,
        layout: Layout { first_indent: 0, indent: 2, separator: " ", comment_column: 24 },
    };

    /// A register as the language spells it.
    pub fn register(&self, word: &str) -> Option<&'static str> {
        self.registers.iter().copied().find(|name| name.eq_ignore_ascii_case(word))
    }

    /// What a register, a slot or the like is for.
    pub fn use_of(&self, word: &str) -> Option<&'static str> {
        let number = word.strip_prefix('$').and_then(|digits| digits.parse::<usize>().ok());
        let numbered =
            number.and_then(|number| self.registers.get(number)).filter(|name| name.starts_with('$'));
        let word = numbered.copied().unwrap_or(word);
        let fits = |name: &str| match name {
            "" => self.register(word).is_some(),
            "$" | "&" => word.strip_prefix(name).is_some_and(|rest| rest.parse::<i64>().is_ok()),
            _ => name.eq_ignore_ascii_case(word),
        };
        self.uses.iter().find(|(names, _)| names.split(' ').any(fits)).map(|&(_, text)| text)
    }

    /// What two labels have in common if they are the same.
    pub fn label_key(&self, name: &str) -> String {
        if self.label_instruction.is_some() { name.to_uppercase() } else { name.to_owned() }
    }
}
