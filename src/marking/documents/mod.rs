//! The text of a document, a paragraph to a line.
//!
//! Each reader goes through its input once and keeps no tree. None follows a reference or expands an entity that the
//! document defines, so a document reads nothing outside itself, and its text is in proportion to its size.

pub mod hand_in;
pub mod html;
pub mod link;
pub mod office;
pub mod rtf;

#[derive(Default)]
pub struct Document {
    pub text: String,
    /// Where its hyperlinks lead, which the text need not show. There are spaces between them.
    pub targets: String,
}

impl Document {
    /// Editors put a no-break space wherever a plain one would be lost, also inside a program's strings.
    fn push(&mut self, text: &str) {
        self.text.extend(text.chars().map(|character| if character == '\u{a0}' { ' ' } else { character }));
    }

    fn add_target(&mut self, target: Option<String>) {
        if let Some(target) = target {
            self.targets.extend([" ", &target, " "]);
        }
    }

    fn break_line(&mut self) {
        self.text.push('\n');
    }
}
