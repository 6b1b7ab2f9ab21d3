//! A likely mistake, in words.

use crate::ir::Position;
use crate::machine::Location;

/// In a message, this stands for the name of the routine that is running.
pub const ROUTINE: &str = "{routine}";

#[derive(Clone)]
pub struct Finding {
    /// The instruction at which the mistake showed.
    pub at: Position,
    pub message: String,
    /// The instructions that led to the mistake, the likeliest cause first.
    pub causes: Vec<Cause>,
    /// What to do about it.
    pub help: String,
    /// The register or cell that the finding is about.
    pub subject: Option<Location>,
}

#[derive(Clone)]
pub struct Cause {
    pub at: Position,
    pub text: String,
}

impl Finding {
    pub fn new(at: Position, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { at, message: message.into(), causes: Vec::new(), help: help.into(), subject: None }
    }

    pub fn because(mut self, at: Position, text: impl Into<String>) -> Self {
        self.causes.push(Cause { at, text: text.into() });
        self
    }

    pub fn about(self, subject: impl Into<Option<Location>>) -> Self {
        Self { subject: subject.into(), ..self }
    }
}
