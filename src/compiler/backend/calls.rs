//! Translates calls to the runtime, and to the program's own routines.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, TrapCode, Value, types};
use gfsc_runtime::buffer::{BYTES, PENDING, THRESHOLD};

use super::memory::{Area, Location};
use super::symbols;
use super::translator::Translator;
use crate::ir::{Argument, Call, Fill, Invocation, Operand, Service, Type};

/// The trap that follows a call that does not return.
const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

impl Translator<'_> {
    pub fn stop(&mut self, call: &Call) {
        self.call(call);
        self.builder.ins().trap(UNREACHABLE);
    }

    pub fn call(&mut self, call: &Call) -> clif::Inst {
        let arguments = self.arguments(call);
        self.call_with(call.service, &arguments)
    }

    fn arguments(&mut self, call: &Call) -> Vec<Value> {
        let argument = |argument: &Argument| match *argument {
            Argument::Region(region) => self.base(region),
            Argument::Value(Operand::Var(var)) if self.function.vars[var].ty == Type::I32 => {
                let value = self.integer_variable(var);
                self.builder.ins().sextend(types::I64, value)
            }
            Argument::Value(operand) => self.integer(operand, Type::I64),
        };
        call.arguments.iter().map(argument).collect()
    }

    fn call_with(&mut self, service: Service, arguments: &[Value]) -> clif::Inst {
        let callee = *self
            .services
            .entry(service)
            .or_insert_with(|| self.symbols.import_service(self.builder.func, self.isa, service));
        self.builder.ins().call(callee, arguments)
    }

    /// A native call of one of the program's own routines.
    pub fn invoke(&mut self, invocation: &Invocation) {
        let routine = &self.module.routines[invocation.routine];
        let callee = *self.routines.entry(invocation.routine).or_insert_with(|| {
            let id = self.symbols.routines[invocation.routine];
            symbols::import_function(self.builder.func, id, symbols::routine_signature(routine))
        });
        let mut arguments = Vec::new();
        for (&argument, formal) in invocation.arguments.iter().zip(&routine.parameters) {
            arguments.push(self.integer(argument, routine.vars[formal.var].ty));
        }
        let call = self.builder.ins().call(callee, &arguments);
        self.assigned
            .extend(invocation.results.iter().copied().zip(self.builder.inst_results(call).iter().copied()));
    }

    pub fn fill(&mut self, fill: &Fill) {
        let Location { pointer, offset, .. } = self.locate(fill.start);
        let target = self.builder.ins().iadd_imm_s(pointer, i64::from(offset));
        let [copied, total] = [fill.values.len(), fill.count]
            .map(|cells| self.integer((cells as i64 * fill.start.ty.bytes()).into(), Type::I64));
        let source = self.base(fill.source);
        self.call_with(Service::Fill, &[target, source, copied, total]);
    }

    /// Appends an ASCII character to the runtime's buffer if there is room, and makes the call otherwise.
    pub fn write_character(&mut self, call: &Call) {
        let code = self.arguments(call)[0];
        let [has_room, append, slow, done] = [false, false, true, false].map(|cold| self.new_block(cold));
        let console = self.runtime_word(self.symbols.console).pointer;
        let field = |offset| Location { area: Area::Runtime, pointer: console, offset };
        let pending = field(PENDING).load(&mut self.builder, types::I64);
        let threshold = field(THRESHOLD).load(&mut self.builder, types::I64);
        let fits = self.builder.ins().icmp(IntCC::UnsignedLessThan, pending, threshold);
        self.builder.ins().brif(fits, has_room, &[], slow, &[]);

        self.continue_in(has_room);
        let is_ascii = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, code, 0x80);
        self.builder.ins().brif(is_ascii, append, &[], slow, &[]);

        self.continue_in(append);
        let end = self.builder.ins().iadd(console, pending);
        let longer = self.builder.ins().iadd_imm_s(pending, 1);
        Location { area: Area::Runtime, pointer: end, offset: BYTES }.store_low_byte(&mut self.builder, code);
        field(PENDING).store(&mut self.builder, longer);
        self.builder.ins().jump(done, &[]);

        self.continue_in(slow);
        self.call_with(call.service, &[code]);
        self.builder.ins().jump(done, &[]);
        self.continue_in(done);
    }
}
