//! How a language writes IR: one source instruction at a time.

use cranelift_entity::PrimaryMap;
use gfsc_runtime::fault::Message;
use rustc_hash::FxHashMap;

use super::fuel::{Charge, Fuel};
use super::{
    Address, BinaryOp, Block, BlockData, Call, CallSite, Comparison, ComputedJump, Contents, Expr, Fill,
    Formal, Function, Hints, Inst, JumpKind, Lowered, NOWHERE, Op, Operand, Position, Region, RegionData,
    Regions, Service, Terminator, Test, Type, Var, VarData, service,
};

/// Writes the [`Lowered`] form of a program.
pub struct Builder {
    lowered: Lowered,
    word: Type,
    current: Option<Block>,
    position: Position,
    /// For each position, whether some jump or fall-through leads to it.
    reached: Vec<bool>,
    temporaries: Vec<Var>,
    temporaries_in_use: usize,
    constants: FxHashMap<Vec<u8>, Region>,
    /// `None` if there is no limit on steps.
    fuel: Option<Fuel>,
}

impl Builder {
    /// Starts at the code that runs before the first instruction. Values have the type `word`.
    pub fn new(word: Type, positions: usize, step_limit: Option<u64>) -> Self {
        let mut vars = PrimaryMap::new();
        let parameter = vars.push(VarData { ty: Type::I64, register: None });
        let mut blocks = PrimaryMap::new();
        let entry = blocks.push(BlockData::new(UNFINISHED, NOWHERE));
        let function = Function {
            vars,
            blocks,
            entry,
            parameters: vec![Formal::any(parameter, Type::I64)],
            results: Vec::new(),
            is_general_copy: false,
            remarks: Vec::new(),
        };
        let mut builder = Self {
            lowered: Lowered {
                function,
                regions: Regions::new(),
                entries: vec![None; positions],
                hints: Hints::default(),
            },
            word,
            current: Some(entry),
            position: NOWHERE,
            reached: vec![false; positions],
            temporaries: Vec::new(),
            temporaries_in_use: 0,
            constants: FxHashMap::default(),
            fuel: None,
        };
        if let Some(limit) = step_limit {
            let region = builder.region(RegionData {
                name: "steps_left".into(),
                stride: 8,
                contents: Contents::Zeroed(8),
            });
            let fuel = Fuel { region, limit: i64::try_from(limit).unwrap_or(i64::MAX) };
            builder.emit(Op::Store(fuel.address(), fuel.limit.into()));
            builder.fuel = Some(fuel);
        }
        builder
    }

    pub fn finish(self) -> Lowered {
        self.lowered
    }

    pub fn word(&self) -> Type {
        self.word
    }

    /// Declares a register or other state of the machine, before the first instruction.
    pub fn state(&mut self, name: &'static str, initial: i64) -> Var {
        let var = self.lowered.function.vars.push(VarData { ty: self.word, register: Some(name.into()) });
        self.copy(var, initial);
        var
    }

    /// A variable that lasts until the next position begins.
    pub fn temporary(&mut self) -> Var {
        if self.temporaries_in_use == self.temporaries.len() {
            self.temporaries.push(self.lowered.function.temporary(self.word));
        }
        self.temporaries_in_use += 1;
        self.temporaries[self.temporaries_in_use - 1]
    }

    /// Declares writable memory of `cells` words.
    pub fn array(&mut self, name: &'static str, cells: usize) -> Region {
        let stride = self.word.bytes();
        self.region(RegionData {
            name: name.into(),
            stride,
            contents: Contents::Zeroed(cells * stride as usize),
        })
    }

    pub fn region(&mut self, data: RegionData) -> Region {
        self.lowered.regions.push(data)
    }

    /// A constant region of words. Equal ones are shared.
    pub fn table(&mut self, words: &[i64]) -> Region {
        self.constant(self.word.encode(words))
    }

    /// A constant region with `text` and a zero byte.
    pub fn text(&mut self, text: &str) -> Region {
        self.constant([text.as_bytes(), &[0]].concat())
    }

    fn constant(&mut self, bytes: Vec<u8>) -> Region {
        *self.constants.entry(bytes).or_insert_with_key(|bytes| {
            let contents = Contents::Constant(bytes.clone());
            self.lowered.regions.push(RegionData {
                name: "constant".into(),
                stride: self.word.bytes(),
                contents,
            })
        })
    }

    /// Moves on to the code for `position`. Code that was left open falls into it.
    pub fn begin(&mut self, position: Position) {
        self.fall_to(position);
        self.current = Some(self.entry(position));
        self.position = position;
        self.temporaries_in_use = 0;
    }

    /// Moves on to a second copy of the code for `position`. Only the code written so far leads to the copy.
    pub fn begin_copy(&mut self, position: Position) {
        self.position = position;
        self.temporaries_in_use = 0;
        let copy = self.new_block(false);
        self.go_on_in(copy, copy);
    }

    /// Gives `position` no code of its own: it is another number for `same`. No jump may have named it yet.
    pub fn alias(&mut self, position: Position, same: Position) {
        self.lowered.entries[position] = Some(self.entry(same));
    }

    fn entry(&mut self, position: Position) -> Block {
        let blocks = &mut self.lowered.function.blocks;
        *self.lowered.entries[position]
            .get_or_insert_with(|| blocks.push(BlockData::new(UNFINISHED, position)))
    }

    /// The current position, for a service that may fault.
    pub fn here(&self) -> Operand {
        (self.position as i64).into()
    }

    /// Charges one step of fuel for the current instruction.
    pub fn count_step(&mut self) {
        if let Some(fuel) = self.fuel {
            self.emit(Charge { fuel, first: self.position as i64, count: 1, times: 1.into() }.to_op());
        }
    }

    /// As [`Builder::count_step`], but running out of fuel asks for a replay, which then reports the limit.
    pub fn guard_step(&mut self) {
        if self.fuel.is_some() {
            let left = self.steps_left();
            self.guard(Comparison::Gt.of(left, 0));
            self.count_step();
        }
    }

    /// The limit on steps, for a service that runs instructions itself. -1 is no limit.
    pub fn step_limit(&self) -> Operand {
        self.fuel.map_or(-1, |fuel| fuel.limit).into()
    }

    pub fn steps_left(&mut self) -> Operand {
        let Some(fuel) = self.fuel else { return 0.into() };
        let left = self.lowered.function.temporary(Type::I64);
        self.assign(left, Expr::Load(fuel.address()));
        left.into()
    }

    pub fn emit(&mut self, op: Op) {
        let block = self.open_block();
        let position = self.position;
        self.lowered.function.blocks[block].insts.push(Inst { op, position });
    }

    pub fn assign(&mut self, var: Var, expr: Expr) {
        self.emit(Op::Assign(var, expr));
    }

    pub fn copy(&mut self, var: Var, value: impl Into<Operand>) {
        self.assign(var, Expr::Copy(value.into()));
    }

    /// Evaluates `expr` into a temporary.
    pub fn value(&mut self, expr: Expr) -> Operand {
        let var = self.temporary();
        self.assign(var, expr);
        var.into()
    }

    pub fn binary(&mut self, op: BinaryOp, left: impl Into<Operand>, right: impl Into<Operand>) -> Operand {
        let (left, right) = (left.into(), right.into());
        let folded = left
            .constant()
            .zip(right.constant())
            .and_then(|(left, right)| op.evaluate(self.word, left, right));
        folded.map_or_else(|| self.value(Expr::Binary(op, left, right)), Operand::Const)
    }

    pub fn select(&mut self, test: Test, yes: impl Into<Operand>, no: impl Into<Operand>) -> Operand {
        match test.outcome() {
            Some(true) => yes.into(),
            Some(false) => no.into(),
            None => self.value(Expr::Select(test, yes.into(), no.into())),
        }
    }

    /// Signed division by a divisor that is not zero, in which the one overflow wraps.
    pub fn wrapping_quotient(&mut self, dividend: Operand, divisor: Operand) -> Operand {
        let (quotient, safe_divisor) = (self.temporary(), self.temporary());
        self.copy(quotient, dividend);
        self.copy(safe_divisor, divisor);
        self.rarely(Comparison::Eq.of(divisor, -1), |b| {
            b.assign(quotient, Expr::Binary(BinaryOp::Sub, 0.into(), dividend));
            b.copy(safe_divisor, 1);
        });
        self.binary(BinaryOp::Div, quotient, safe_divisor)
    }

    /// Makes the call that `failure` gives unless the signed quotient fits in a word.
    pub fn check_quotient(
        &mut self,
        dividend: Operand,
        divisor: Operand,
        failure: impl FnOnce(&mut Self) -> Call,
    ) {
        self.rarely(Comparison::Eq.of(divisor, -1), |b| {
            let failure = failure(b);
            b.check(Comparison::Ne.of(dividend, b.word.min()), failure);
        });
    }

    pub fn cell(&self, region: Region, index: impl Into<Operand>) -> Address {
        Address { region, ty: self.word, index: index.into(), offset: 0 }
    }

    pub fn load(&mut self, region: Region, index: impl Into<Operand>) -> Operand {
        self.value(Expr::Load(self.cell(region, index)))
    }

    pub fn store(&mut self, region: Region, index: impl Into<Operand>, value: impl Into<Operand>) {
        self.emit(Op::Store(self.cell(region, index), value.into()));
    }

    /// Sets `count` cells from `index` on: the first to `values`, and the rest to zero.
    pub fn fill(&mut self, region: Region, index: i64, values: &[i64], count: usize) {
        let values = &values[..values.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1)];
        let start = self.cell(region, index);
        let source = self.table(values);
        self.emit(Op::Fill(Fill { start, count, values: values.into(), source }));
    }

    pub fn call(&mut self, call: Call) {
        self.emit(Op::Call(None, call));
    }

    pub fn call_for_value(&mut self, call: Call) -> Operand {
        let result = self.temporary();
        self.emit(Op::Call(Some(result), call));
        result.into()
    }

    /// The call that reports a fault here, with up to two values.
    pub fn fault(&mut self, message: Message, values: &[Operand]) -> Call {
        let value = |index: usize| values.get(index).copied().unwrap_or(0.into());
        service::fault(self.text(message.0), self.here(), value(0), value(1))
    }

    pub fn check(&mut self, test: Test, failure: Call) {
        if test.outcome() != Some(true) {
            self.emit(Op::Check(test, failure));
        }
    }

    /// Faults unless `test` holds.
    pub fn require(&mut self, test: Test, message: Message, values: &[Operand]) {
        if test.outcome() != Some(true) {
            let failure = self.fault(message, values);
            self.check(test, failure);
        }
    }

    /// Runs the code that `body` writes only if `test` holds.
    pub fn when(&mut self, test: Test, body: impl FnOnce(&mut Self)) {
        self.conditionally(test, false, body);
    }

    /// As [`Builder::when`], for a test that seldom holds. The body's blocks are cold.
    pub fn rarely(&mut self, test: Test, body: impl FnOnce(&mut Self)) {
        self.conditionally(test, true, body);
    }

    /// Runs the code that `usual` writes if all of `tests` hold, as they nearly always do, and otherwise the
    /// code that `rare` writes.
    pub fn either(&mut self, tests: &[Test], usual: impl FnOnce(&mut Self), rare: impl FnOnce(&mut Self)) {
        if tests.iter().any(|test| test.outcome() == Some(false)) {
            return rare(self);
        }
        if tests.iter().all(|test| test.outcome().is_some()) {
            return usual(self);
        }
        let (aside, after) = (self.new_block(true), self.new_block(false));
        for &test in tests.iter().filter(|test| test.outcome().is_none()) {
            let next = self.new_block(false);
            self.terminate(Terminator::Branch(test, next, aside));
            self.current = Some(next);
        }
        usual(self);
        self.go_on_in(after, aside);
        rare(self);
        self.go_on_in(after, after);
    }

    /// Sends any code that is still open to `after`, and moves on to `next`.
    fn go_on_in(&mut self, after: Block, next: Block) {
        if self.is_open() {
            self.terminate(Terminator::Jump(after));
        }
        self.current = Some(next);
    }

    fn conditionally(&mut self, test: Test, cold: bool, body: impl FnOnce(&mut Self)) {
        if test.outcome() == Some(false) {
            return;
        }
        let (inside, after) = (self.new_block(cold), self.new_block(false));
        self.terminate(Terminator::Branch(test.negated(), after, inside));
        self.current = Some(inside);
        body(self);
        self.go_on_in(after, after);
    }

    /// Whether control can come to the end of the code so far.
    pub fn is_open(&self) -> bool {
        self.current.is_some()
    }

    pub fn jump_to(&mut self, position: Position) {
        let target = self.reach(position);
        self.terminate(Terminator::Jump(target));
    }

    fn reach(&mut self, position: Position) -> Block {
        let entry = self.entry(position);
        self.reached[self.lowered.function.blocks[entry].position] = true;
        entry
    }

    /// Continues at `position`, if control comes this far.
    pub fn fall_to(&mut self, position: Position) {
        if self.is_open() {
            self.jump_to(position);
        }
    }

    /// Jumps to the position `value + bias`. `outside` writes the code for one that is not `allowed`.
    pub fn jump_computed(
        &mut self,
        (value, bias): (Operand, i64),
        allowed: std::ops::Range<Position>,
        kind: JumpKind,
        outside: impl FnOnce(&mut Self),
    ) {
        let var = self.temporary();
        self.copy(var, value);
        let jump = ComputedJump {
            value: var,
            bias,
            allowed,
            outside: self.new_block(true),
            kind,
            likely: [].into(),
        };
        let block = jump.outside;
        self.terminate(Terminator::Computed(Box::new(jump)));
        self.current = Some(block);
        outside(self);
    }

    /// Calls the routine at `position`. The code that is written next runs when the routine returns, and
    /// cannot rely on any temporary.
    pub fn enter(&mut self, position: Position) {
        let routine = self.reach(position);
        let then = self.new_block(false);
        self.terminate(Terminator::Enter { routine, then });
        self.current = Some(then);
    }

    /// Returns to the latest [`Builder::enter`].
    pub fn leave(&mut self) {
        self.terminate(Terminator::Return(Vec::new()));
    }

    /// Writes a guard: the run is abandoned and replayed in code that does not speculate, unless `test`
    /// holds. `replay` is declared in `runtime/src/services/list.rs`, and comes through `halt` in
    /// `exe/exports.rs` to `exe/replay.rs`.
    pub fn guard(&mut self, test: Test) {
        self.check(test, service::replay());
    }

    /// Makes a call that ends the process.
    pub fn stop(&mut self, call: Call) {
        if let Some(fuel) = self.fuel
            && call.service == Service::Exit
        {
            let left = self.steps_left();
            self.call(service::note_steps(left, fuel.limit));
        }
        self.terminate(Terminator::Stop(call));
    }

    pub fn stop_with_fault(&mut self, message: Message, values: &[Operand]) {
        let call = self.fault(message, values);
        self.stop(call);
    }

    /// Says that the jump about to be written is a call, which should come back to `position`.
    pub fn hint_call(&mut self, position: Position) {
        let block = self.open_block();
        self.reach(position);
        self.lowered.hints.calls.push(CallSite { block, returns_to: position });
    }

    pub fn hint_landing(&mut self, position: Position) {
        self.lowered.hints.landings.push(position);
    }

    /// Hints at those of `positions` that only a computed jump could reach. Call this after all the code is
    /// written.
    pub fn hint_unreached(&mut self, positions: impl Iterator<Item = Position>) {
        self.lowered.hints.landings.extend(positions.filter(|&position| !self.reached[position]));
    }

    fn new_block(&mut self, cold: bool) -> Block {
        let cold = cold || self.current.is_some_and(|block| self.lowered.function.blocks[block].cold);
        self.lowered.function.blocks.push(BlockData { cold, ..BlockData::new(UNFINISHED, self.position) })
    }

    /// The block that is being written. Code written after a terminator goes into a new block that nothing
    /// reaches.
    fn open_block(&mut self) -> Block {
        let block = self.current.unwrap_or_else(|| self.new_block(true));
        *self.current.insert(block)
    }

    fn terminate(&mut self, terminator: Terminator) {
        let block = self.open_block();
        let data = &mut self.lowered.function.blocks[block];
        data.terminator = terminator;
        // Most blocks have an instruction or two, and a large program has very many.
        data.insts.shrink_to_fit();
        self.current = None;
    }
}

/// The terminator of a block that is not finished yet. The verifier refuses it, because the call lacks its
/// argument.
const UNFINISHED: Terminator = Terminator::Stop(Call { service: Service::Exit, arguments: Vec::new() });
