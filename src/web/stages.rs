//! The stages of compilation with the source line of each part, and the executable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::protocol::{self, GraphEdge, GraphNode, Line, Part, Place, Refused, Stage, StageView};
use super::running::place;
use crate::base::text::quoted;
use crate::compiler::backend::Target;
use crate::compiler::emit;
use crate::compiler::emit::flowchart::{self, Node};
use crate::compiler::{self, BuildOptions};
use crate::lang::Loaded;
use crate::tools::debugger::{Listing, Row};

fn options(target: &str) -> Result<BuildOptions, Refused> {
    let unknown = || Refused::by(format!("there is no target {}", quoted(target)));
    Ok(BuildOptions::new(Target::named(target).ok_or_else(unknown)?))
}

pub fn executable(loaded: &Loaded, target: &str) -> Result<Vec<u8>, Refused> {
    compiler::executable(loaded, &options(target)?).map_err(Refused::by)
}

pub fn show(loaded: &Loaded, target: &str, stage: Stage) -> Result<StageView, Refused> {
    let (options, listing, mut passes) = (options(target)?, Listing::of(loaded), Vec::new());
    let text = match stage {
        Stage::Graph => return Ok(StageView::Graph(graph(loaded, &listing))),
        Stage::Ir => emit::ir(loaded, &options),
        Stage::Clif => emit::clif(loaded, &options),
        Stage::Assembly => emit::assembly(loaded, &options),
        Stage::Pass(number) => emit::passes(loaded, &options).map(|sections| {
            passes.extend(sections.iter().map(|section| section.name.to_owned()));
            sections.into_iter().take(number + 1).next_back().map(|section| section.text).unwrap_or_default()
        }),
    };
    let text = text.map_err(Refused::by)?;
    let parts = parts(&text, loaded, &listing);
    let without_code = without_code(&text, &parts, loaded, &listing);
    Ok(StageView::Listing(protocol::Listing { text, parts, without_code, passes }))
}

fn is_heading(line: &str) -> bool {
    // The IR has a position before the comment, and a position alone for code that is no instruction's.
    line.trim_start().starts_with(['@', ';'])
}

/// The instructions that have no part, or only headings.
fn without_code(text: &str, parts: &[Part], loaded: &Loaded, listing: &Listing) -> Vec<Place> {
    let lines: Vec<&str> = text.lines().collect();
    let with_code = parts.iter().filter(|part| !lines[part.first..part.end].iter().copied().all(is_heading));
    let with_code: FxHashSet<(&str, usize)> =
        with_code.map(|part| (&*part.place.file, part.place.line)).collect();
    let data = loaded.program.data_positions();
    let instructions =
        (0..loaded.program.positions()).filter(|position| data.binary_search(position).is_err());
    let places = instructions.filter_map(|position| Some(place(listing, listing.row(position)?)));
    places.filter(|place| !with_code.contains(&(&*place.file, place.line))).collect()
}

/// The stretches of lines that came from one instruction. Each starts at the comment that names that.
fn parts(text: &str, loaded: &Loaded, listing: &Listing) -> Vec<Part> {
    let positions = 0..loaded.program.positions();
    let rows: FxHashMap<String, Row> =
        positions.filter_map(|position| Some((loaded.comment(position), listing.row(position)?))).collect();
    let (mut parts, mut open) = (Vec::new(), None);
    // The empty line closes the last part.
    for (number, line) in text.lines().chain([""]).enumerate() {
        let code = line.trim_start();
        let is_heading = is_heading(line);
        if !is_heading && code != line {
            continue;
        }
        if let Some((first, row)) = open.filter(|&(first, _)| first < number) {
            parts.push(Part { first, end: number, place: place(listing, row) });
        }
        open = if is_heading {
            code.split_once("; ").and_then(|(_, comment)| Some((number, *rows.get(comment)?)))
        } else {
            // An instruction may go on in the next block, but not in the next function.
            open.filter(|_| line.is_empty() || line.starts_with("block")).map(|(_, row)| (number + 1, row))
        };
    }
    parts
}

fn graph(loaded: &Loaded, listing: &Listing) -> Vec<GraphNode> {
    let node = |Node { instructions, targets }: Node| {
        let line = |&position: &usize| Line {
            text: loaded.comment(position),
            place: listing.row(position).map(|row| place(listing, row)),
        };
        let edge = |target| match target {
            flowchart::Target::Instruction(position) => GraphEdge { to: position.to_string(), is_sure: true },
            flowchart::Target::Likely(position) => GraphEdge { to: position.to_string(), is_sure: false },
            flowchart::Target::Computed => GraphEdge { to: "any instruction".into(), is_sure: false },
            flowchart::Target::End => GraphEdge { to: "end".into(), is_sure: true },
        };
        GraphNode {
            name: instructions.first().map_or("start".to_owned(), usize::to_string),
            lines: instructions.iter().map(line).collect(),
            edges: targets.into_iter().map(edge).collect(),
        }
    };
    emit::flowchart(loaded).into_iter().map(node).collect()
}
