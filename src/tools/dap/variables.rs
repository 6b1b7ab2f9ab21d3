//! Registers and memory as the protocol's scopes and variables. There is one machine, so all frames have the same.

use std::ops::Range;

use crate::base::text::{printable, quoted};
use crate::machine::{Location, Value};
use crate::tools::debugger::{Debugger, MemoryRow, MemoryView, Notice};

/// The numbers by which a client asks for a scope's variables.
const REGISTERS: u32 = 1;
const MEMORY: u32 = 2;
const STACK: u32 = 3;
/// For a machine whose stacks are not in its memory, the first of those. The others follow.
const OWN_STACKS: u32 = 4;

/// A scope with more variables than this says how many, and a client then asks for them in pages.
const MOST_UNPAGED: usize = 500;
/// In one answer.
const MOST_VARIABLES: usize = 10_000;
const CHARACTERS_IN_A_ROW: usize = 60;

pub fn scopes(debugger: &Debugger<'_>) -> dapts::ScopesResponse {
    let view = memory_view(debugger);
    let mut scopes = Vec::new();
    if !debugger.conventions().registers.is_empty() {
        let hint = Some(dapts::ScopePresentationHint::Registers);
        scopes.push(dapts::Scope { presentation_hint: hint, ..scope("Registers", REGISTERS, 0) });
    }
    scopes.push(scope("Memory", MEMORY, rows_of(&view, MEMORY).len()));
    if debugger.conventions().stack_pointer.is_some() {
        scopes.push(scope("Stack", STACK, rows_of(&view, STACK).len()));
    }
    for (number, (name, values)) in (OWN_STACKS..).zip(debugger.history.now.run.machine.stacks()) {
        scopes.push(scope(&format!("Stack: {name}"), number, values.len()));
    }
    dapts::ScopesResponse { scopes }
}

fn scope(name: &str, number: u32, length: usize) -> dapts::Scope {
    dapts::Scope {
        name: name.to_owned(),
        variables_reference: number,
        indexed_variables: (length > MOST_UNPAGED).then_some(length as u32),
        expensive: false,
        column: None,
        end_column: None,
        end_line: None,
        line: None,
        named_variables: None,
        presentation_hint: None,
        source: None,
    }
}

fn memory_view<'d, 'a>(debugger: &'d Debugger<'a>) -> MemoryView<'d, 'a> {
    let mut view = MemoryView::of(debugger);
    view.characters = CHARACTERS_IN_A_ROW;
    view
}

fn rows_of(view: &MemoryView<'_, '_>, scope: u32) -> Range<usize> {
    if scope == MEMORY { 0..view.first_row_of_stack() } else { view.first_row_of_stack()..view.len() }
}

pub fn list(
    debugger: &Debugger<'_>,
    arguments: &dapts::VariablesArguments,
) -> Result<dapts::VariablesResponse, String> {
    let start = arguments.start.unwrap_or(0).min(u32::MAX.into()) as usize;
    let count =
        arguments.count.filter(|&count| count > 0).unwrap_or(u64::MAX).min(MOST_VARIABLES as u64) as usize;
    let variables = match arguments.variables_reference {
        REGISTERS => registers(debugger).into_iter().skip(start).take(count).collect(),
        scope @ (MEMORY | STACK) => {
            let view = memory_view(debugger);
            let wanted = rows_of(&view, scope);
            let rows = view.rows(wanted.start + start, count.min(wanted.len().saturating_sub(start)));
            rows.into_iter().map(|row| cell(debugger, row)).collect()
        }
        scope => {
            let mut stacks = (OWN_STACKS..).zip(debugger.history.now.run.machine.stacks());
            let (_, (_, values)) =
                stacks.find(|(number, _)| *number == scope).ok_or("there is no such scope")?;
            let from_the_top = values.iter().map(Value::brief).enumerate().rev().skip(start).take(count);
            from_the_top.map(|(index, value)| variable(format!("#{index}"), value, None)).collect()
        }
    };
    Ok(dapts::VariablesResponse { variables })
}

/// One that has no `expression` cannot be changed or watched.
fn variable(name: String, value: String, expression: Option<String>) -> dapts::Variable {
    let read_only = dapts::VariablePresentationHint {
        attributes: Some(vec![dapts::VariablePresentationHintAttributes::ReadOnly]),
        kind: None,
        lazy: None,
        visibility: None,
    };
    dapts::Variable {
        name,
        value,
        presentation_hint: expression.is_none().then_some(read_only),
        evaluate_name: expression,
        variables_reference: 0,
        declaration_location_reference: None,
        indexed_variables: None,
        memory_reference: None,
        named_variables: None,
        ty: None,
        value_location_reference: None,
    }
}

fn registers(debugger: &Debugger<'_>) -> Vec<dapts::Variable> {
    let mut variables = Vec::new();
    for register in debugger.registers() {
        let text = register.points_to.map(|text| format!(" → {text}")).unwrap_or_default();
        let expression = register.value.location.map(|location| debugger.expression(location));
        variables.push(variable(register.name.to_owned(), register.value.text + &text, expression));
    }
    let flags = debugger.history.now.run.machine.flags();
    variables.extend(flags.map(|flags| variable("flags".to_owned(), flags.join(" "), None)));
    variables
}

/// Its name is its address in brackets, and then its label or its place on the stack.
fn cell(debugger: &Debugger<'_>, row: MemoryRow) -> dapts::Variable {
    let note = printable(debugger.label_of_data(row.address).unwrap_or(row.note.trim()));
    let name = format!("[{}] {note}", row.address).trim_end().to_owned();
    let value = row.cells.into_iter().map(|cell| cell.text).collect();
    variable(name, value, row.text.is_none().then(|| debugger.expression(Location::Cell(row.address))))
}

/// What a variable's name stands for, without the note that it may end with.
fn without_note(name: &str) -> &str {
    name.split_once("] ").map_or(name, |(address, _)| &name[..=address.len()])
}

pub fn set(
    debugger: &mut Debugger<'_>,
    arguments: &dapts::SetVariableArguments,
) -> Result<dapts::SetVariableResponse, String> {
    Ok(dapts::SetVariableResponse {
        value: change(debugger, without_note(&arguments.name), &arguments.value)?,
        ..Default::default()
    })
}

pub fn set_expression(
    debugger: &mut Debugger<'_>,
    arguments: &dapts::SetExpressionArguments,
) -> Result<dapts::SetExpressionResponse, String> {
    Ok(dapts::SetExpressionResponse {
        value: change(debugger, &arguments.expression, &arguments.value)?,
        ..Default::default()
    })
}

/// Gives the new value, as it is shown.
pub fn change(debugger: &mut Debugger<'_>, name: &str, text: &str) -> Result<String, String> {
    // A client offers the old text for editing, with the string that a register pointed to.
    let (location, text) = (debugger.location(name)?, text.split(" → ").next().unwrap_or_default());
    debugger.obey(debugger.changing(location, text)?);
    match debugger.notice.take() {
        Some(Notice::Problem(problem)) => Err(problem),
        _ => Ok(debugger.show(location).text),
    }
}

/// The two sides of `r0 = 5`.
pub fn as_assignment(text: &str) -> Option<(&str, &str)> {
    text.split_once('=')
        .filter(|(name, value)| !name.ends_with(['<', '>', '!', '\'']) && !value.starts_with('='))
}

/// The value of a register or a cell, or whether a condition holds.
pub fn evaluate(debugger: &Debugger<'_>, text: &str) -> Result<String, String> {
    if text.contains(['=', '<', '>']) {
        return Ok(debugger.condition(text)?.holds(&debugger.history.now).to_string());
    }
    // A hover asks about every word, and a number in the source is seldom an address.
    if text.trim().trim_start_matches(['-', '+']).starts_with(|first: char| first.is_ascii_digit())
        && !text.contains('(')
    {
        return Err(format!("{} is a number; a cell is written as `memory[8]`", quoted(text)));
    }
    Ok(debugger.show(debugger.location(text)?).text)
}

pub fn watchable(
    debugger: &Debugger<'_>,
    arguments: &dapts::DataBreakpointInfoArguments,
) -> dapts::DataBreakpointInfoResponse {
    match debugger.location(without_note(&arguments.name)).map(|location| debugger.expression(location)) {
        Ok(expression) => dapts::DataBreakpointInfoResponse {
            data_id: Some(expression.clone()),
            description: expression,
            access_types: Some(vec![dapts::DataBreakpointAccessType::Write]),
            can_persist: Some(true),
        },
        Err(description) => dapts::DataBreakpointInfoResponse { description, ..Default::default() },
    }
}
