//! From the IR to an object file, through Cranelift.

mod calls;
mod dwarf;
mod expression;
mod memory;
mod polish;
mod symbols;
mod target;
pub mod text;
mod translate;
mod translator;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_codegen::{FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use cranelift_module::{FuncId, Module as _, ModuleReloc};
use rustc_hash::FxHashMap;

pub use dwarf::SourceMap;
pub use target::{Generator, Target};

use crate::ir::{Module, NOWHERE, Position};
use crate::parallel;
use symbols::Symbols;

/// Cranelift failed, which no program should be able to bring about.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BackendError(String);

impl BackendError {
    fn from(error: impl std::fmt::Debug) -> Self {
        Self(format!("{error:?}"))
    }
}

/// One function's machine code.
struct Code {
    id: FuncId,
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
    /// How many arguments each call passes, by the offset at which its instruction ends.
    arguments: FxHashMap<u32, usize>,
    /// How many values it returns.
    results: usize,
    /// The offset at which each stretch of code for one position starts.
    positions: Vec<(u32, Position)>,
    /// How to find its caller, if the target asks for that. Such code is never polished.
    unwind: Option<UnwindInfo>,
    /// Cranelift's own listing, where [`text`] has no disassembler.
    listing: Option<String>,
}

/// Compiles `module`. `places` is the table that the runtime reports faults from.
pub fn object(
    module: &Module,
    places: Vec<u8>,
    generator: &Generator,
    debug: Option<&SourceMap>,
) -> Result<Vec<u8>, BackendError> {
    let (mut output, symbols) = Symbols::declare(module, generator)?;
    let functions = compile_all(module, &symbols, generator, false)?;
    for code in &functions {
        // A whole cache line, so that a loop's speed does not depend on what is linked before it.
        output
            .define_function_bytes(code.id, 64, &code.bytes, &code.relocations)
            .map_err(BackendError::from)?;
    }
    let driver = symbols
        .driver
        .map(|id| compile(id, driver_function(&symbols, &*generator.plain), &*generator.plain, false));
    let driver = driver.transpose()?;
    if let Some(code) = &driver {
        output
            .define_function_bytes(code.id, 16, &code.bytes, &code.relocations)
            .map_err(BackendError::from)?;
    }
    symbols.define_data(&mut output, module, places)?;
    let mut product = output.finish();
    if let Some(source_map) = debug {
        dwarf::add(&mut product, source_map, &functions, &module.homes, &symbols)
            .map_err(BackendError::from)?;
        dwarf::add_unwind_tables(&mut product, functions.iter().chain(&driver), &*generator.plain)
            .map_err(BackendError::from)?;
    }
    product.emit().map_err(BackendError::from)
}

fn compile_all(
    module: &Module,
    symbols: &Symbols,
    generator: &Generator,
    with_listing: bool,
) -> Result<Vec<Code>, BackendError> {
    let compile_one = |(function, id): (&crate::ir::Function, FuncId)| {
        let isa = generator.for_function(function);
        let translated = translate::function(function, id, module, symbols, isa);
        let is_polished = generator.polishes(function) && translated.dfg.jump_tables.is_empty();
        let mut code = compile(id, translated, isa, with_listing)?;
        if is_polished {
            polish::polish(&mut code);
        }
        Ok(code)
    };
    let threads = if module.is_small() { 1 } else { generator.threads };
    let functions = module.bodies().zip(symbols.bodies()).collect();
    parallel::map(functions, threads, compile_one).into_iter().collect()
}

fn compile(
    id: FuncId,
    function: clif::Function,
    isa: &dyn TargetIsa,
    with_listing: bool,
) -> Result<Code, BackendError> {
    let mut context = cranelift_codegen::Context::for_function(function);
    context.set_disasm(with_listing);
    context.compile(isa, &mut ControlPlane::default()).map_err(|error| BackendError::from(error.inner))?;
    let compiled = context.take_compiled_code().ok_or_else(|| BackendError::from("no code"))?;
    let buffer = &compiled.buffer;
    Ok(Code {
        id,
        bytes: buffer.data().to_vec(),
        relocations: buffer
            .relocs()
            .iter()
            .map(|relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, id))
            .collect(),
        arguments: argument_counts(&context.func, buffer.relocs()),
        results: context.func.signature.returns.len(),
        positions: buffer
            .get_srclocs_sorted()
            .iter()
            .map(|range| (range.start, range.loc.bits() as Position))
            .collect(),
        unwind: if isa.flags().unwind_info() {
            compiled.create_unwind_info(isa).map_err(BackendError::from)?
        } else {
            None
        },
        listing: compiled.vcode,
    })
}

/// On x86-64 a call ends with the four bytes that its relocation fills in.
fn argument_counts(function: &clif::Function, relocations: &[FinalizedMachReloc]) -> FxHashMap<u32, usize> {
    let mut counts = FxHashMap::default();
    for relocation in relocations {
        let FinalizedRelocTarget::ExternalName(name) = &relocation.target else { continue };
        if let Some(callee) = function.dfg.ext_funcs.values().find(|callee| callee.name == *name) {
            counts.insert(relocation.offset + 4, function.dfg.signatures[callee.signature].params.len());
        }
    }
    counts
}

/// The loop that calls whichever function the last one asked for.
fn driver_function(symbols: &Symbols, isa: &dyn TargetIsa) -> clif::Function {
    let mut function =
        clif::Function::with_name_signature(Default::default(), symbols::signature(isa, 1, true));
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let (entry, dispatch) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    let token = builder.append_block_param(dispatch, clif::types::I64);
    builder.switch_to_block(entry);
    let start = builder.ins().iconst(clif::types::I64, NOWHERE as i64);
    builder.ins().jump(dispatch, &[start.into()]);

    builder.switch_to_block(dispatch);
    let (number, position) =
        (builder.ins().ushr_imm_u(token, 32), builder.ins().band_imm_u(token, i64::from(u32::MAX)));
    let callers: Vec<clif::Block> = symbols.functions.iter().map(|_| builder.create_block()).collect();
    let mut switch = Switch::new();
    (0..).zip(&callers).for_each(|(number, &caller)| switch.set_entry(number, caller));
    switch.emit(&mut builder, number, callers[0]);
    for (&caller, &id) in callers.iter().zip(&symbols.functions) {
        builder.switch_to_block(caller);
        let callee = symbols::import_function(builder.func, id, symbols::signature(isa, 1, true));
        let call = builder.ins().call(callee, &[position]);
        let next = builder.inst_results(call)[0];
        builder.ins().jump(dispatch, &[next.into()]);
    }
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    function
}
