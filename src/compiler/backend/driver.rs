//! The code that is not translated from the IR: the trampoline that joins a program's pieces, and the call
//! that tells the runtime about the replay.

use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};

use super::symbols::{self, Symbols};
use crate::ir::{NOWHERE, Service};

/// Tells the runtime where a replay starts, if there is one. If the program has vector loops, the processor is tested next.
pub fn prepare_replay(builder: &mut FunctionBuilder<'_>, symbols: &Symbols, isa: &dyn TargetIsa) {
    let Some(replay) = symbols.replay else { return };
    let replay = symbols::import_function(builder.func, replay, symbols::piece_signature(isa));
    let prepare = symbols.import_service(builder.func, isa, Service::PrepareReplay);
    let address = builder.ins().func_addr(clif::types::I64, replay);
    builder.ins().call(prepare, &[address]);
    if symbols.calls(Service::RequireVectors) {
        let require = symbols.import_service(builder.func, isa, Service::RequireVectors);
        builder.ins().call(require, &[]);
    }
}

/// The trampoline: a loop that calls whichever piece the last one asked for.
pub fn function(symbols: &Symbols, isa: &dyn TargetIsa) -> clif::Function {
    let mut function = clif::Function::with_name_signature(Default::default(), symbols::piece_signature(isa));
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let (entry, dispatch) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    let token = builder.append_block_param(dispatch, clif::types::I64);
    builder.switch_to_block(entry);
    prepare_replay(&mut builder, symbols, isa);
    let start = builder.ins().iconst(clif::types::I64, NOWHERE as i64);
    builder.ins().jump(dispatch, &[start.into()]);

    builder.switch_to_block(dispatch);
    let number = builder.ins().ushr_imm_u(token, 32);
    let position = builder.ins().band_imm_u(token, i64::from(u32::MAX));
    let callers: Vec<clif::Block> = symbols.functions.iter().map(|_| builder.create_block()).collect();
    let mut switch = Switch::new();
    for (number, &caller) in (0..).zip(&callers) {
        switch.set_entry(number, caller);
    }
    switch.emit(&mut builder, number, callers[0]);
    for (&caller, &id) in callers.iter().zip(&symbols.functions) {
        builder.switch_to_block(caller);
        let callee = symbols::import_function(builder.func, id, symbols::piece_signature(isa));
        let call = builder.ins().call(callee, &[position]);
        let next = builder.inst_results(call)[0];
        builder.ins().jump(dispatch, &[next.into()]);
    }
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    function
}
