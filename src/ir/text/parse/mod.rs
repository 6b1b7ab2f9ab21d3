//! Reads what [`super::print`] writes. It is for tests, and leaves the rules to the verifier.

mod function;
mod line;

use crate::ir::{Block, CallSite, Contents, Hints, Lowered, Module, RegionData, Regions, Type, View};
use line::{Line, Parsed};

pub enum Program {
    /// A program whose text has a line of `entries`.
    Lowered(Lowered),
    Module(Module),
}

impl Program {
    pub fn view(&self) -> View<'_> {
        match self {
            Program::Lowered(lowered) => View::Lowered(lowered),
            Program::Module(module) => View::Module(module),
        }
    }
}

pub fn program(text: &str) -> Result<Program, String> {
    let lines = (1..).zip(text.lines()).map(|(number, text)| Line::new(number, text));
    let mut regions = Regions::new();
    let mut entries = None;
    let mut hints = Hints::default();
    // Code can name a region that is declared after it, so the functions are read last.
    let mut bodies: Vec<Vec<Line<'_>>> = Vec::new();
    for mut line in lines.filter(|line| !line.words.is_empty()) {
        match (line.peek(0), line.peek(1), bodies.last_mut()) {
            ("region", ..) => _ = regions.push(whole(&mut line, region)?),
            // A region may have one of these names, but a store to it has an `=`.
            ("entries" | "calls" | "landings", "[", _) if !line.words.contains(&"=") => {
                whole(&mut line, |line| jumps(line, &mut entries, &mut hints))?
            }
            (first, "(", _) if numbered(first, "function").or(numbered(first, "routine")).is_some() => {
                bodies.push(vec![line])
            }
            (.., Some(body)) => body.push(line),
            (.., None) => return Err(format!("line {}: expected a function or a region", line.number)),
        }
    }
    let mut functions = Vec::new();
    let mut routines = Vec::new();
    for body in bodies {
        let list = if body[0].peek(0).starts_with("routine") { &mut routines } else { &mut functions };
        list.push(function::parse(body, &mut regions)?);
    }
    match (entries, functions.len()) {
        (Some(entries), 1) => {
            Ok(Program::Lowered(Lowered { function: functions.remove(0), regions, entries, hints }))
        }
        (None, 1..) => Ok(Program::Module(Module { routines, ..Module::new(functions, regions) })),
        _ => Err("a program needs a function, and only one if it has entries".to_owned()),
    }
}

/// Has `parse` read all of `line`, and gives any error its place.
fn whole<'a, T>(line: &mut Line<'a>, parse: impl FnOnce(&mut Line<'a>) -> Parsed<T>) -> Result<T, String> {
    let parsed = parse(line).and_then(|value| line.end().map(|()| value));
    parsed.map_err(|problem| format!("line {}: {problem}", line.number))
}

/// `region NAME: (N bytes | "text" | [words]), stride N`
fn region(line: &mut Line<'_>) -> Parsed<RegionData> {
    line.expect("region")?;
    let name = line.take("a name", |word| Some(word.to_owned().into()))?;
    line.expect(":")?;
    let ty = if line.words.last() == Some(&"4") { Type::I32 } else { Type::I64 };
    let contents = if let Some(bytes) = line.string() {
        Contents::Constant(bytes)
    } else if line.peek(0) == "[" {
        Contents::Constant(ty.encode(&line.list(Line::number)?))
    } else {
        let size = line.number()?;
        line.expect("bytes")?;
        Contents::Zeroed(size)
    };
    line.expect(",")?;
    line.expect("stride")?;
    Ok(RegionData { name, stride: line.number()?, contents })
}

/// `entries [BLOCK or -]`, `calls [BLOCK: POSITION]` or `landings [POSITION]`
fn jumps(line: &mut Line<'_>, entries: &mut Option<Vec<Option<Block>>>, hints: &mut Hints) -> Parsed<()> {
    if line.accept("entries") {
        *entries = Some(line.list(|line| if line.accept("-") { Ok(None) } else { block(line).map(Some) })?);
    } else if line.accept("calls") {
        hints.calls = line.list(|line| {
            let block = block(line)?;
            line.expect(":")?;
            Ok(CallSite { block, returns_to: line.number()? })
        })?;
    } else {
        line.expect("landings")?;
        hints.landings = line.list(Line::number)?;
    }
    Ok(())
}

fn block(line: &mut Line<'_>) -> Parsed<Block> {
    line.take("a block", |word| numbered(word, "block").map(Block::from_u32))
}

/// The number in `block7` or `%7`. It is bounded, because everything with a lower number is made too.
fn numbered(word: &str, prefix: &str) -> Option<u32> {
    word.strip_prefix(prefix)?.parse().ok().filter(|&number| number < 1 << 20)
}

#[cfg(test)]
#[test]
fn a_mistake_is_reported_with_its_line() {
    let error =
        |body: &str| program(&format!("function0(%0) i64:\nblock0:\n{body}")).err().unwrap_or_default();
    assert_eq!(error("stop exit(0)"), "");
    assert_eq!(error("r0 = add r0 1"), "line 3: expected `,`, found `1`");
    assert_eq!(error("r0 = memory[0]"), "line 3: expected a region, found `memory`");
    assert_eq!(error("stop leave(0)"), "line 3: expected a service, found `leave`");
    assert_eq!(error("jump block1"), "block1 is named, but has no code");
    assert_eq!(error("stop exit(0)\nblock0:"), "line 4: block0 already has code");
    assert_eq!(error("r0 = 1"), "block0 has no terminator");
}
