//! A flowchart for Graphviz.

use super::flowchart::{Node, Target};
use crate::ir::text::print::Describe;

pub fn graph(nodes: &[Node], describe: Describe<'_>) -> String {
    let mut text = String::from("digraph program {\n    node [shape=box, fontname=\"monospace\"];\n");
    text += "    start [shape=oval];\n";
    for (target, line) in [
        (Target::End, "end [shape=oval]"),
        (Target::Computed, "computed [shape=oval, label=\"any instruction\"]"),
    ] {
        if nodes.iter().any(|node| node.targets.contains(&target)) {
            text += &format!("    {line};\n");
        }
    }
    for Node { instructions, targets } in nodes {
        let name = instructions.first().map_or("start".to_owned(), |first| format!("at{first}"));
        if !instructions.is_empty() {
            let label: String =
                instructions.iter().map(|&position| escaped(&describe(position)) + "\\l").collect();
            text += &format!("    {name} [label=\"{label}\"];\n");
        }
        for target in targets {
            text += &match target {
                Target::Instruction(position) => format!("    {name} -> at{position};\n"),
                Target::Likely(position) => format!("    {name} -> at{position} [style=dashed];\n"),
                Target::Computed => format!("    {name} -> computed [style=dotted];\n"),
                Target::End => format!("    {name} -> end;\n"),
            };
        }
    }
    text + "}\n"
}

/// Graphviz reads HTML entities even in plain labels.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
