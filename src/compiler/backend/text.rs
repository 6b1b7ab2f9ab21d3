//! Cranelift's IR and the machine code as text, with each source instruction above what it became.

use std::fmt::{self, Write};

use cranelift_codegen::ir as clif;
use cranelift_codegen::write::{FuncWriter, PlainWriter, decorate_function};
use cranelift_entity::SecondaryMap;
use cranelift_module::{DataId, FuncId, Module as _, ModuleDeclarations, ModuleRelocTarget};

use super::disassemble::{self, Disassembler, Reference};
use super::{BackendError, Body, Code, Generator, Purpose, bodies, compile_all, symbols, translate};
use crate::ir::text::print::Describe;
use crate::ir::{Module, NOWHERE, Position};

/// The heading of code that no one source instruction became.
const NO_LINE: &str = "(no line)";

/// Writes each instruction's comment once, above the code that it became.
struct Commenter<'a> {
    describe: Describe<'a>,
    position: Position,
    /// Empty for code that is no instruction's, as a function's first is.
    heading: String,
}

impl<'a> Commenter<'a> {
    fn new(describe: Describe<'a>) -> Self {
        Self { describe, position: NOWHERE, heading: String::new() }
    }

    fn comment(&mut self, out: &mut dyn Write, position: Position) -> fmt::Result {
        if std::mem::replace(&mut self.position, position) == position {
            return Ok(());
        }
        let heading = if position == NOWHERE { String::new() } else { (self.describe)(position) };
        if heading != self.heading {
            writeln!(out, "    ; {}", if heading.is_empty() { NO_LINE } else { &heading })?;
            self.heading = heading;
        }
        Ok(())
    }
}

/// The functions as they are given to Cranelift, before its own optimiser.
pub fn clif(module: &Module, generator: &Generator, describe: Describe<'_>) -> Result<String, BackendError> {
    let (output, symbols) = symbols::declare(module, generator)?;
    let isa = generator.for_function(&module.functions[0]);
    let mut text =
        format!("set opt_level={}\ntarget {}\n\n", isa.flags().opt_level(), isa.triple().architecture);
    for (id, declaration) in output.declarations().get_functions() {
        text += &format!("; u0:{} is {}\n", id.as_u32(), declaration.linkage_name(id));
    }
    for Body { function, id, module, symbols } in bodies(module, &symbols) {
        let translated = translate::function(function, id, module, symbols, generator.for_function(function));
        text.push('\n');
        decorate_function(&mut Commenter::new(describe), &mut text, &translated)
            .map_err(BackendError::from)?;
    }
    Ok(text)
}

impl FuncWriter for Commenter<'_> {
    fn write_block_header(
        &mut self,
        out: &mut dyn Write,
        function: &clif::Function,
        block: clif::Block,
        indent: usize,
    ) -> fmt::Result {
        PlainWriter.write_block_header(out, function, block, indent.min(4))
    }

    fn write_instruction(
        &mut self,
        out: &mut dyn Write,
        function: &clif::Function,
        aliases: &SecondaryMap<clif::Value, Vec<clif::Value>>,
        inst: clif::Inst,
        _indent: usize,
    ) -> fmt::Result {
        self.comment(out, function.srcloc(inst).bits() as Position)?;
        let mut line = String::new();
        PlainWriter.write_instruction(&mut line, function, aliases, inst, 4)?;
        // The comment stands in for the `@0003` that Cranelift starts the line with.
        let bare =
            line.strip_prefix('@').and_then(|line| line.split_once(' ')).map_or(&*line, |(_, rest)| rest);
        write!(out, "    {}", bare.trim_start())
    }
}

pub fn assembly(
    module: &Module,
    generator: &Generator,
    describe: Describe<'_>,
) -> Result<String, BackendError> {
    let (output, symbols) = symbols::declare(module, generator)?;
    let disassembler = Disassembler::of(generator.plain.triple().architecture);
    let mut text = String::new();
    for code in compile_all(module, &symbols, generator, Purpose::Listing)? {
        text += &format!("{}:\n", output.declarations().get_function_decl(code.id).linkage_name(code.id));
        text += code.listing.as_deref().unwrap_or_default();
        let Some(disassembler) = disassembler else { continue };
        let starts = code.positions.iter().map(|&(start, _)| start).chain([0]).collect();
        let references = references(&code, output.declarations());
        let instructions = disassembler.instructions(&code.bytes, starts, &references);
        let positions = disassemble::positions(&instructions, &code.positions);
        let mut commenter = Commenter::new(describe);
        for ((offset, instruction), position) in instructions.into_iter().zip(positions) {
            commenter.comment(&mut text, position).map_err(BackendError::from)?;
            text += &format!("{offset:#8x}  {}\n", instruction.text);
        }
    }
    Ok(text)
}

/// The symbols that a function names, in order.
fn references(code: &Code, names: &ModuleDeclarations) -> Vec<Reference> {
    let mut references = Vec::new();
    for relocation in &code.relocations {
        let name = match relocation.name {
            ModuleRelocTarget::User { namespace: 0, index } => {
                &names.get_function_decl(FuncId::from_u32(index)).name
            }
            ModuleRelocTarget::User { index, .. } => &names.get_data_decl(DataId::from_u32(index)).name,
            _ => continue,
        };
        references.push(Reference { offset: relocation.offset, symbol: name.clone().unwrap_or_default() });
    }
    references.sort_by_key(|reference| reference.offset);
    references
}
