//! The table of a program's labels.

use rustc_hash::FxHashMap;

use super::{Context, Token};
use crate::base::source::Span;

#[derive(Clone)]
pub struct Labels<T> {
    defined: FxHashMap<String, (T, Span)>,
}

impl<T> Default for Labels<T> {
    fn default() -> Self {
        Self { defined: FxHashMap::default() }
    }
}

impl Token<'_> {
    /// Whether it is letters, digits and `_`, and starts with no digit.
    pub fn is_name(&self) -> bool {
        let is_letter = |character: char| character.is_alphabetic() || character == '_';
        self.text.starts_with(is_letter)
            && self.text.chars().all(|character| is_letter(character) || character.is_numeric())
    }
}

impl Context<'_> {
    /// Reports a label that is not a name.
    pub fn check_name(&mut self, label: &Token<'_>) -> Option<()> {
        if label.is_name() {
            return Some(());
        }
        let message = format!("{} cannot be the name of a label", label.quoted());
        self.refuse::<()>(
            label.span,
            message,
            "a name is letters, digits and `_`, and does not start with a digit",
        );
        self.note_failed_definition(&label.text, label.span);
        None
    }
}

impl<T: Copy> Labels<T> {
    /// Defines a label, and returns where it was defined before.
    pub fn replace(&mut self, name: &str, span: Span, value: T) -> Option<Span> {
        self.defined.insert(name.to_owned(), (value, span)).map(|(_, earlier)| earlier)
    }

    /// Defines a label that must be a name, and new.
    pub fn define(&mut self, context: &mut Context<'_>, label: &Token<'_>, value: T) -> Option<()> {
        self.define_as("label", context, label, value)
    }

    /// The same for whatever else shares the labels' names. `noun` says what that is.
    pub fn define_as(
        &mut self,
        noun: &str,
        context: &mut Context<'_>,
        label: &Token<'_>,
        value: T,
    ) -> Option<()> {
        context.check_name(label)?;
        let Some(earlier) = self.replace(&label.text, label.span, value) else { return Some(()) };
        let help = format!("it is also defined at {}; rename one of them", context.sources.location(earlier));
        context.refuse(label.span, format!("the {noun} {} is defined twice", label.quoted()), help)
    }

    /// Its value, and where it is defined.
    pub fn find(&self, name: &str) -> Option<(T, Span)> {
        self.defined.get(name).copied()
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.defined.get(name).map(|&(value, _)| value)
    }

    /// The message and hint for a use of `label`, which is not defined.
    pub fn undefined(&self, context: &Context<'_>, label: &Token<'_>) -> (String, String) {
        let names = self.defined.keys().map(String::as_str);
        let help =
            context.suggest(&label.text, names, "define it just before the instruction that it stands for");
        (format!("the label {} is not defined", label.quoted()), help)
    }

    /// The value of a label that must be defined.
    pub fn resolve(&self, context: &mut Context<'_>, label: &Token<'_>) -> Option<T> {
        self.get(&label.text).or_else(|| {
            let (message, help) = self.undefined(context, label);
            context.refuse(label.span, message, help)
        })
    }
}
