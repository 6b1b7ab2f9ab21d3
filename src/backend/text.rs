//! Cranelift's IR and the machine code as text, with each source instruction above what it became.

use std::fmt::{self, Write};

use cranelift_codegen::ir as clif;
use cranelift_codegen::write::{FuncWriter, PlainWriter, decorate_function};
use cranelift_entity::SecondaryMap;
use cranelift_module::{DataId, FuncId, Module as _, ModuleDeclarations, ModuleRelocTarget};
use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter, Mnemonic, OpKind};

use super::{BackendError, Body, Code, Generator, bodies, compile_all, symbols, translate};
use crate::ir::print::Describe;
use crate::ir::{Module, NOWHERE, Position};

/// Writes each instruction's comment once, above the code that it became.
struct Commenter<'a> {
    describe: Describe<'a>,
    latest: Position,
}

impl<'a> Commenter<'a> {
    fn new(describe: Describe<'a>) -> Self {
        Self { describe, latest: NOWHERE }
    }

    fn comment(&mut self, out: &mut dyn Write, position: Position) -> fmt::Result {
        if std::mem::replace(&mut self.latest, position) == position || position == NOWHERE {
            return Ok(());
        }
        match (self.describe)(position).as_str() {
            "" => Ok(()),
            description => writeln!(out, "    ; {description}"),
        }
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
    let mut text = String::new();
    for code in compile_all(module, &symbols, generator, !generator.is_x86_64())? {
        text += &format!("{}:\n", output.declarations().get_function_decl(code.id).linkage_name(code.id));
        match &code.listing {
            Some(listing) => text += listing,
            None => disassemble(&mut text, &code, output.declarations(), Commenter::new(describe))
                .map_err(BackendError::from)?,
        }
    }
    Ok(text)
}

/// For x86-64. Follows the jumps, so that the tables and constants among the code are not shown as instructions.
fn disassemble(
    out: &mut String,
    code: &Code,
    names: &ModuleDeclarations,
    mut commenter: Commenter<'_>,
) -> fmt::Result {
    let mut instructions = std::collections::BTreeMap::new();
    let mut pending: Vec<u64> = code.positions.iter().map(|&(start, _)| start.into()).chain([0]).collect();
    while let Some(start) = pending.pop().filter(|&start| start < code.bytes.len() as u64) {
        for instruction in Decoder::with_ip(64, &code.bytes[start as usize..], start, DecoderOptions::NONE) {
            if instructions.insert(instruction.ip(), instruction).is_some() {
                break;
            }
            if instruction.op0_kind() == OpKind::NearBranch64 && instruction.mnemonic() != Mnemonic::Call {
                pending.push(instruction.near_branch64());
            }
            if matches!(instruction.mnemonic(), Mnemonic::Jmp | Mnemonic::Ret | Mnemonic::Ud2) {
                break;
            }
        }
    }
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_signed_immediate_operands(true);
    options.set_space_after_operand_separator(true);
    let mut relocations: Vec<_> = code.relocations.iter().collect();
    relocations.sort_by_key(|relocation| std::cmp::Reverse(relocation.offset));
    for (offset, instruction) in instructions {
        if let Some(index) =
            code.positions.partition_point(|&(start, _)| u64::from(start) <= offset).checked_sub(1)
        {
            commenter.comment(out, code.positions[index].1)?;
        }
        let mut text = String::new();
        formatter.format(&instruction, &mut text);
        if let Some(relocation) =
            relocations.pop_if(|relocation| u64::from(relocation.offset) < instruction.next_ip())
        {
            let name = match relocation.name {
                ModuleRelocTarget::User { namespace: 0, index } => {
                    names.get_function_decl(FuncId::from_u32(index)).name.clone()
                }
                ModuleRelocTarget::User { index, .. } => {
                    names.get_data_decl(DataId::from_u32(index)).name.clone()
                }
                _ => None,
            };
            text = text.replace(&format!("{:#x}", instruction.next_ip()), &name.unwrap_or_default());
        }
        writeln!(out, "{offset:#8x}  {text}")?;
    }
    Ok(())
}
