//! The text of a document, a paragraph to a line.
//!
//! Each reader goes through its input once and keeps no tree. None follows a reference or expands an entity that the
//! document defines, so a document reads nothing outside itself, and its text is in proportion to its size.

pub mod html;
pub mod office;
pub mod rtf;

#[derive(Default)]
pub struct Document {
    pub text: String,
}

impl Document {
    /// Editors put a no-break space wherever a plain one would be lost, also inside a program's strings.
    fn push(&mut self, text: &str) {
        self.text.extend(text.chars().map(|character| if character == '\u{a0}' { ' ' } else { character }));
    }

    fn break_line(&mut self) {
        self.text.push('\n');
    }
}
