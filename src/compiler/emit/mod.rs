//! The stages of compilation, for people to read.

pub mod dot;
pub mod flowchart;
mod remarks;

use crate::compiler::backend::text;
use crate::compiler::{self, Bug, BuildOptions, Watcher, jumps};
use crate::ir::View;
use crate::ir::text::print;
use crate::lang::{Loaded, Style};

/// The IR as it is after one stage or pass.
pub struct Section {
    pub name: &'static str,
    pub text: String,
}

pub fn ir(loaded: &Loaded, options: &BuildOptions) -> Result<String, Bug> {
    let module = compiler::module(loaded, options, Watcher(None))?;
    Ok(print::program(View::Module(&module), &|position| loaded.comment(position)))
}

/// The IR after each stage that changes it. The replay's stages are left out.
pub fn passes(loaded: &Loaded, options: &BuildOptions) -> Result<Vec<Section>, Bug> {
    let mut sections = Vec::new();
    let mut is_replay = false;
    compiler::module(
        loaded,
        options,
        Watcher(Some(&mut |name, view| {
            is_replay |= name == compiler::REPLAY;
            if is_replay {
                return;
            }
            // No pass touches the general copy, so it is shown only when it is made.
            let shown = view
                .functions()
                .iter()
                .filter(|function| !function.is_general_copy || name == "split")
                .count();
            let text = print::functions(view, shown, &|position| loaded.comment(position));
            sections.push(Section { name, text });
        })),
    )?;
    Ok(sections)
}

pub fn remarks(loaded: &Loaded, options: &BuildOptions) -> Result<String, Bug> {
    let module = compiler::module(loaded, options, Watcher(None))?;
    Ok(remarks::text(&module, &|position| loaded.comment(position)))
}

pub fn clif(loaded: &Loaded, options: &BuildOptions) -> Result<String, Bug> {
    let module = compiler::module(loaded, options, Watcher(None))?;
    Ok(text::clif(&module, &options.generator()?, &|position| loaded.comment(position))?)
}

pub fn assembly(loaded: &Loaded, options: &BuildOptions) -> Result<String, Bug> {
    let module = compiler::module(loaded, options, Watcher(None))?;
    Ok(text::assembly(&module, &options.generator()?, &|position| loaded.comment(position))?)
}

pub fn flowchart(loaded: &Loaded) -> Vec<flowchart::Node> {
    let mut lowered = loaded.program.lower(None, Style::Speculative);
    jumps::target_prediction::run(&mut lowered);
    let data = loaded.program.data_positions();
    let is_instruction =
        |position| loaded.program.place(position).is_some() && data.binary_search(&position).is_err();
    flowchart::nodes(&lowered, &is_instruction)
}

/// Addresses, bytes and instructions, for a language that has a binary form.
pub fn listing(loaded: &Loaded) -> Option<String> {
    Some(loaded.program.listing()?.into_iter().map(|(_, line)| line + "\n").collect())
}

/// Source that assembles to the same bytes, for a language that has a binary form.
pub fn source(loaded: &Loaded) -> Option<String> {
    let (mark, name) = (loaded.language.comment_mark(), loaded.language.name);
    Some(format!("{mark} gfsc: --lang {name}\n{}", loaded.program.disassembly()?))
}

/// Every name that [`changes`] could be asked for, in order. `sections` are those of [`passes`].
pub fn pass_names(sections: &[Section], options: &BuildOptions) -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in sections.iter().map(|section| section.name).chain(options.passes.iter().map(|pass| pass.name))
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// What one stage or pass has changed, as a unified diff for each time that it did.
pub fn changes(sections: &[Section], name: &str) -> String {
    let mut text = String::new();
    for (number, after) in sections.iter().enumerate().filter(|(_, section)| section.name == name) {
        let before = number.checked_sub(1).map(|earlier| &sections[earlier]);
        let diff = similar::TextDiff::from_lines(before.map_or("", |before| &before.text), &after.text);
        text += &diff.unified_diff().header(&format!("before {name}"), &format!("after {name}")).to_string();
    }
    if text.is_empty() { format!(";; {name} changes nothing in this program\n") } else { text }
}
