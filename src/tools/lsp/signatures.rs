//! Signature help: the forms of the instruction that is being written, with the operand that the cursor is in.

use gen_lsp_types as lsp;
use serde_json::Value;

use super::documents::View;
use super::{Answer, answer};
use crate::lang::common::table::Form;

pub fn signature_help(view: &View<'_>, parameters: &Value) -> Answer {
    let (byte, number) = view.cursor(parameters)?;
    let line = view.tree().line(number);
    let is_in_comment = line.comment.is_some_and(|comment| comment.start < byte);
    let Some(entry) = line.entry.filter(|_| !is_in_comment) else { return Ok(Value::Null) };
    // A line's words match its form's one to one. The cursor is in the first word that does not end before it.
    let current = line.words.iter().take_while(|word| word.span.end < byte).count();
    if current == 0 && entry.name() != "=" {
        return Ok(Value::Null);
    }
    let written = line.words.len().max(current + 1) - 1;
    let (mut signatures, mut active) = (Vec::new(), None);
    for (index, (&form, spelling)) in entry.forms.iter().zip(entry.spellings()).enumerate() {
        if spelling != "=" && !spelling.eq_ignore_ascii_case(&line.words[0].text) {
            continue;
        }
        if written < form.split(' ').count() {
            active = active.or(Some(signatures.len()));
        }
        let current = if line.is_reversed && current <= 2 { 3 - current } else { current };
        let meaning = entry.other_meaning.filter(|_| index == 1).unwrap_or(entry.meaning);
        signatures.push(signature(form, meaning, current));
    }
    let active = active.unwrap_or(signatures.len().saturating_sub(1));
    // An older client looks for the active parameter here, and not in the signature.
    let parameter = signatures.get(active).and_then(|signature| signature.active_parameter);
    answer(lsp::SignatureHelp::new(signatures, Some(active as u32), parameter))
}

/// `current` is the number of a word in the line.
fn signature(form: Form, meaning: &str, current: usize) -> lsp::SignatureInformation {
    let (mut operands, mut start, mut before_cursor) = (Vec::new(), 0, 0);
    for (index, word) in form.split(' ').enumerate() {
        let end = start + word.len() as u32;
        let is_mnemonic = index == 0 && !form.contains('=');
        if !is_mnemonic && !matches!(word, "=" | "if") {
            // Forms are ASCII, so these offsets are right in any encoding.
            operands.push(lsp::ParameterInformation::new(
                lsp::ParameterInformationLabel::Tuple((start, end)),
                None,
            ));
            before_cursor += u32::from(index < current);
        }
        start = end + 1;
    }
    // The last operand takes whatever is left, as a list or a condition does.
    let active = before_cursor.min((operands.len() as u32).saturating_sub(1));
    let documentation = Some(meaning.to_owned().into());
    lsp::SignatureInformation::new(
        form.to_owned(),
        documentation,
        Some(operands),
        Some(lsp::ActiveParameter::Int(active)),
    )
}
