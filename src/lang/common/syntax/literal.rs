//! Characters and strings in quotes.

use super::{Context, Token};
use crate::base::text::quoted;

impl Context<'_> {
    /// [`Token::unquoted`], with any error reported.
    pub fn unquote(&mut self, token: &Token<'_>) -> Option<String> {
        token.unquoted().map_or_else(|(message, help)| self.refuse(token.span, message, help), Some)
    }
}

impl Token<'_> {
    /// The text of a token that starts with a quote, with its escapes replaced. An error has a hint too.
    pub fn unquoted(&self) -> Result<String, (String, String)> {
        let mut characters = self.text.chars().peekable();
        let quote = characters.next().unwrap_or_default();
        let mut text = String::new();
        while let Some(character) = characters.next() {
            if character == quote {
                return Ok(text);
            }
            if character != '\\' {
                text.push(character);
                continue;
            }
            text.push(match characters.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('r') => '\r',
                Some('b') => '\x08',
                Some('f') => '\x0c',
                Some('s') => ' ',
                Some(itself @ ('\\' | '\'' | '"')) => itself,
                Some(first @ '0'..='7') => {
                    let more = std::iter::from_fn(|| characters.next_if(|digit| digit.is_digit(8)));
                    let digits = std::iter::once(first).chain(more.take(if first <= '3' { 2 } else { 1 }));
                    char::from(digits.fold(0, |code, digit| code * 8 + (digit as u8 - b'0')))
                }
                Some(other) => {
                    let message = format!("unknown escape {}", quoted(&format!("\\{other}")));
                    let help = r#"the escapes are \n \t \r \b \f \s \\ \' \" and octal codes up to \377"#;
                    return Err((message, help.to_owned()));
                }
                None => break,
            });
        }
        Err(("this quote is never closed".to_owned(), format!("add {quote} at the end of the text")))
    }
}
