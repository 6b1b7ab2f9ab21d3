//! Call frame information that walks the shadow stack, so that a backtrace shows the program's own calls, and `next`
//! and `finish` work on them.
//!
//! A debugger finds a frame's caller from two rules, which may be any expressions. The first gives the *canonical frame
//! address*, which identifies the frame and becomes the caller's stack pointer. Nothing has to be at that address, so
//! here it only encodes how many calls are open. The second rule gives the return address, from that number.
//!
//! These rules go in `.debug_frame`, which gdb prefers. Profilers read `.eh_frame`, and find the native frames there.

use cranelift_codegen::isa::TargetIsa;
use cranelift_object::ObjectProduct;
use gimli::write::{
    Address, CallFrameInstruction, CommonInformationEntry, Expression, FrameDescriptionEntry, FrameTable,
};
use gimli::{AArch64, Register, X86_64};
use object::write::StandardSection;
use target_lexicon::Architecture;

use super::layout::{Layout, Start};
use super::sections::{Symbol, Targets};
use crate::ir::ShadowStack;

/// The address of the main program's frame. Each open call lowers it by `FRAME`. It is above any real stack, since
/// gdb takes a caller whose frame is below its callee's for a corrupt stack.
const MAIN_FRAME: u64 = 1 << 62;
const FRAME: u64 = 16;
/// The first bytes of the first function are said to have no caller. The main program returns there, which ends the stack.
const OUTERMOST: u32 = 1;

pub fn table(
    product: &mut ObjectProduct,
    targets: &mut Targets,
    layout: &Layout<'_>,
    stack: Symbol,
    isa: &dyn TargetIsa,
) -> FrameTable {
    let (stack_pointer, link) = match isa.triple().architecture {
        Architecture::X86_64 => (X86_64::RSP, X86_64::RA),
        _ => (AArch64::SP, AArch64::X30),
    };
    let encoding = gimli::Encoding { version: 3, ..super::ENCODING };
    let mut table = FrameTable::default();
    let mut add_rules = |return_address| {
        let mut rules = CommonInformationEntry::new(encoding, 1, 1, link);
        rules.add_instruction(CallFrameInstruction::CfaExpression(frame_address(stack_pointer, stack)));
        rules.add_instruction(return_address);
        table.add_cie(rules)
    };
    let landings = add_landings(product, targets, layout);
    let first = layout.functions[0].symbol;
    let usual = add_rules(CallFrameInstruction::ValExpression(link, return_address(stack, landings, first)));
    let outermost = add_rules(CallFrameInstruction::Undefined(link));
    table.add_fde(outermost, FrameDescriptionEntry::new(first.plus(0), OUTERMOST));
    for (index, function) in layout.functions.iter().enumerate() {
        let start = if index == 0 { OUTERMOST } else { 0 };
        table
            .add_fde(usual, FrameDescriptionEntry::new(function.symbol.plus(start), function.length - start));
    }
    table
}

/// Adds a table with the return address for each number that the shadow stack may hold, as a distance from the first function.
fn add_landings(product: &mut ObjectProduct, targets: &mut Targets, layout: &Layout<'_>) -> Address {
    let first = layout.in_section(product, Start { function: 0, offset: 0 });
    let mut bytes = Vec::from(u64::from(OUTERMOST).to_le_bytes());
    for point in layout.shadow_stack.iter().flat_map(|stack| &stack.return_points) {
        let landing = layout.starts.get(&point.landing()).map(|&start| layout.in_section(product, start));
        bytes.extend(landing.map_or(OUTERMOST.into(), |landing| landing.wrapping_sub(first)).to_le_bytes());
    }
    // No code names the table. It shares a section with what code does name, so that no linker drops it.
    let section = product.object.section_id(StandardSection::ReadOnlyData);
    let offset = product.object.append_section_data(section, &bytes, 8) as i64;
    targets.add(product.object.section_symbol(section)).plus(offset)
}

fn frame_address(stack_pointer: Register, stack: Symbol) -> Expression {
    let mut rule = Expression::new();
    // A real stack pointer means the innermost frame. Any other is the address of the frame that this one has called.
    rule.op_breg(stack_pointer, 0);
    rule.op_constu(MAIN_FRAME / 2);
    rule.op(gimli::DW_OP_lt);
    let if_innermost = rule.op_bra();
    rule.op_breg(stack_pointer, FRAME as i64);
    let skip_the_rest = rule.op_skip();
    rule.set_target(if_innermost, rule.next_index());
    rule.op_constu(MAIN_FRAME);
    rule.op_addr(stack.plus(8 * ShadowStack::DEPTH));
    rule.op_deref();
    rule.op_constu(FRAME);
    rule.op(gimli::DW_OP_mul);
    rule.op(gimli::DW_OP_minus);
    rule.set_target(skip_the_rest, rule.next_index());
    rule
}

/// `first + landings[stack[depth]]`. The rule starts with the frame's address on the expression's stack.
fn return_address(stack: Symbol, landings: Address, first: Symbol) -> Expression {
    let mut rule = Expression::new();
    rule.op(gimli::DW_OP_neg);
    rule.op_plus_uconst(MAIN_FRAME);
    rule.op_constu(FRAME);
    rule.op(gimli::DW_OP_div);
    for words in [stack.plus(0), landings] {
        rule.op_constu(8);
        rule.op(gimli::DW_OP_mul);
        rule.op_addr(words);
        rule.op(gimli::DW_OP_plus);
        rule.op_deref();
    }
    rule.op_addr(first.plus(0));
    rule.op(gimli::DW_OP_plus);
    rule
}
