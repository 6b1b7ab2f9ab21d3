//! The back end: from the IR to an object file, through Cranelift.
//!
//! `symbols` declares every name first. Then each function, in parallel, is turned into Cranelift's IR by
//! `translate`, compiled by Cranelift, and on x86-64 touched up by `polish`. `dwarf` and `unwind` add debug
//! information. `text` writes listings, for which `origins` keeps the source positions through Cranelift.

mod calls;
mod disassemble;
mod driver;
mod dwarf;
mod expression;
mod memory;
mod origins;
mod polish;
mod section;
mod symbols;
mod target;
pub mod text;
mod translate;
mod translator;
mod unwind;
mod vector;
mod webs;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self as clif};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_codegen::{FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_module::{FuncId, Module as _, ModuleReloc};
use rustc_hash::FxHashMap;

pub use dwarf::SourceMap;
pub use target::{Generator, TARGETS, Target, is_same_system};

use crate::base::parallel;
use crate::ir::{Function, Module, Position};
use disassemble::Disassembler;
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
    /// How many values the function returns.
    results: usize,
    /// The offset at which each stretch of code for one position starts.
    positions: Vec<(u32, Position)>,
    /// How a debugger finds the function's caller, in a build with unwind tables. Such code is never
    /// polished.
    unwind: Option<UnwindInfo>,
    /// Cranelift's own listing, where [`text`] has no disassembler.
    listing: Option<String>,
}

/// What machine code is made for. The code itself is the same for both.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Object,
    Listing,
}

/// Compiles `module`. `places` is the table that the runtime reports faults from.
pub fn object(
    module: &Module,
    places: Vec<u8>,
    generator: &Generator,
    debug: Option<&SourceMap>,
) -> Result<Vec<u8>, BackendError> {
    let (mut output, symbols) = symbols::declare(module, generator)?;
    let functions = compile_all(module, &symbols, generator, Purpose::Object)?;
    for code in &functions {
        // A whole cache line, so that a loop's speed does not depend on what is linked before it.
        output
            .define_function_bytes(code.id, 64, &code.bytes, &code.relocations)
            .map_err(BackendError::from)?;
    }
    let plain = &*generator.plain;
    let mut drivers = Vec::new();
    for (version, symbols) in module.versions().zip(&symbols) {
        if symbols.has_driver() {
            let code = compile(symbols.start, driver::function(symbols, plain), plain, Purpose::Object)?;
            output
                .define_function_bytes(code.id, 16, &code.bytes, &code.relocations)
                .map_err(BackendError::from)?;
            drivers.push(code);
        }
        symbols.define_regions(&mut output, version)?;
    }
    symbols::define_places(&mut output, places)?;
    let mut product = output.finish();
    if let Some(source_map) = debug {
        dwarf::add(&mut product, source_map, &functions, module, &symbols[0], plain)
            .map_err(BackendError::from)?;
        let all: Vec<&Code> = functions.iter().chain(&drivers).collect();
        unwind::add_tables(&mut product, &all, plain).map_err(BackendError::from)?;
    }
    product.emit().map_err(BackendError::from)
}

/// One function or routine, with its module and that module's symbols.
#[derive(Clone, Copy)]
struct Body<'a> {
    function: &'a Function,
    id: FuncId,
    module: &'a Module,
    symbols: &'a Symbols,
}

/// The functions and routines of the module, and then those of its replay.
fn bodies<'a>(module: &'a Module, symbols: &'a [Symbols]) -> Vec<Body<'a>> {
    let mut bodies = Vec::new();
    for (module, symbols) in module.versions().zip(symbols) {
        bodies.extend(module.bodies().zip(symbols.bodies()).map(|(function, id)| Body {
            function,
            id,
            module,
            symbols,
        }));
    }
    bodies
}

fn compile_all(
    module: &Module,
    symbols: &[Symbols],
    generator: &Generator,
    purpose: Purpose,
) -> Result<Vec<Code>, BackendError> {
    let compile_one = |body @ Body { function, id, .. }: Body<'_>| {
        let isa = generator.for_function(function);
        let translated = translate::function(body.function, body.id, body.module, body.symbols, isa);
        let is_polished =
            generator.polishes && !function.is_general_copy && translated.dfg.jump_tables.is_empty();
        let mut code = compile(id, translated, isa, purpose)?;
        if is_polished {
            polish::polish(&mut code);
        }
        Ok(code)
    };
    let bodies = bodies(module, symbols);
    let threads = parallel::worthwhile(generator.threads, bodies.iter().map(|body| body.function.size()));
    parallel::map(bodies, threads, compile_one).into_iter().collect()
}

fn compile(
    id: FuncId,
    function: clif::Function,
    isa: &dyn TargetIsa,
    purpose: Purpose,
) -> Result<Code, BackendError> {
    let before =
        (purpose == Purpose::Listing).then(|| origins::before_rewriting(&function, isa)).transpose()?;
    let mut context = cranelift_codegen::Context::for_function(function);
    let control = &mut ControlPlane::default();
    // These are the two halves of `Context::compile`.
    context.optimize(isa, control).map_err(BackendError::from)?;
    if let Some(before) = before {
        origins::restore(&before, &mut context.func);
    }
    let wants_text = purpose == Purpose::Listing && Disassembler::of(isa.triple().architecture).is_none();
    let compiled = isa
        .compile_function(&context.func, &context.domtree, &mut Default::default(), wants_text, control)
        .map_err(BackendError::from)?
        .apply_params(&context.func.params);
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

/// How many arguments each call passes, by the offset of the call's end. On x86-64 a call ends with the four
/// bytes that its relocation fills in.
fn argument_counts(function: &clif::Function, relocations: &[FinalizedMachReloc]) -> FxHashMap<u32, usize> {
    let mut counts = FxHashMap::default();
    for relocation in relocations {
        let FinalizedRelocTarget::ExternalName(name) = &relocation.target else { continue };
        if let Some(callee) = function.dfg.ext_funcs.values().find(|callee| callee.name == *name) {
            counts.insert(
                relocation.offset + 4,
                polish::argument_count(&function.dfg.signatures[callee.signature]),
            );
        }
    }
    counts
}
