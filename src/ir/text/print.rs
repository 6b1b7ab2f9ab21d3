//! The IR as text, which [`super::parse`] reads back. `docs/ir.md` describes it.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::spelling::Spelt;
use crate::ir::graph::Graph;
use crate::ir::{
    Address, Argument, Block, Call, ComputedJump, Contents, Expr, Formal, Function, Invocation, Lowered,
    NOWHERE, Op, Operand, Position, Region, RegionData, Regions, Terminator, Test, Type, Var, VectorLoop,
    View,
};

/// Gives the comment for a position: its line and instruction.
pub type Describe<'a> = &'a (dyn Fn(Position) -> String + Sync);

/// A longer text is given a name, and printed after the code.
const LONGEST_INLINE_TEXT: usize = 100;

pub fn program(view: View<'_>, describe: Describe<'_>) -> String {
    functions(view, view.functions().len(), describe)
}

/// Only the first `count` functions, and the routines. The writable regions come before them, and the constants that they name after.
pub fn functions(view: View<'_>, count: usize, describe: Describe<'_>) -> String {
    let regions = view.regions();
    let mut sections =
        vec![declarations(regions, regions.keys().filter(|&region| regions[region].is_writable()))];
    let mut named = BTreeSet::new();
    let numbered = |kind: &'static str| (0..).map(move |number| format!("{kind}{number}"));
    let functions = numbered("function").zip(&view.functions()[..count]);
    for (name, function) in functions.chain(numbered("routine").zip(view.routines())) {
        let mut blocks = Graph::of(function).order;
        // The lowered program's other blocks are reached only by computed jumps.
        if let View::Lowered(_) = view {
            let reached: BTreeSet<Block> = blocks.iter().copied().collect();
            blocks.extend(function.blocks.keys().filter(|block| !reached.contains(block)));
        }
        let mut printer = Printer { function, regions, describe, usual: Type::I64, named: &mut named };
        sections.push(printer.function(&name, &blocks));
    }
    if let View::Lowered(lowered) = view {
        sections.push(jumps(lowered));
    }
    sections.push(declarations(regions, named.into_iter().filter(|&region| !regions[region].is_writable())));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

fn declarations(regions: &Regions, which: impl Iterator<Item = Region>) -> String {
    let mut text = String::new();
    for region in which {
        let RegionData { stride, contents, .. } = &regions[region];
        let ty = if *stride == 4 { Type::I32 } else { Type::I64 };
        let contents = match contents {
            Contents::Zeroed(size) => format!("{size} bytes"),
            Contents::Constant(bytes) if as_text(bytes).is_some() || bytes.len() as i64 % ty.bytes() != 0 => {
                quoted(bytes)
            }
            Contents::Constant(bytes) => {
                list(bytes.chunks(ty.bytes() as usize).filter_map(|word| ty.read(word)))
            }
        };
        text += &format!("region {}: {contents}, stride {stride}\n", name(regions, region));
    }
    text
}

fn jumps(Lowered { entries, hints, .. }: &Lowered) -> String {
    let entries =
        list(entries.iter().map(|entry| entry.map_or_else(|| "-".to_owned(), |block| block.to_string())));
    let calls = list(hints.calls.iter().map(|call| format!("{}: {}", call.block, call.returns_to)));
    format!("entries {entries}\ncalls {calls}\nlandings {}\n", list(&hints.landings))
}

/// The constants that lowering makes all have one name, so their numbers tell them apart.
fn name(regions: &Regions, region: Region) -> String {
    match &*regions[region].name {
        "constant" => format!("constant{}", region.as_u32()),
        name => name.to_owned(),
    }
}

/// The text before the zero byte that ends it, if that is what `bytes` look like.
fn as_text(bytes: &[u8]) -> Option<&[u8]> {
    bytes.strip_suffix(&[0]).filter(|text| !text.contains(&0))
}

fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}

fn separated(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", separated(items))
}

struct Printer<'a> {
    function: &'a Function,
    regions: &'a Regions,
    describe: Describe<'a>,
    /// The type of every variable and cell that is not said to have the other.
    usual: Type,
    /// The regions that have been referred to by name.
    named: &'a mut BTreeSet<Region>,
}

impl Printer<'_> {
    fn function(&mut self, name: &str, blocks: &[Block]) -> String {
        let function = self.function;
        let (narrow, wide): (Vec<Var>, Vec<Var>) = self
            .variables(blocks, name.starts_with("routine"))
            .into_iter()
            .partition(|&var| function.vars[var].ty == Type::I32);
        let (usual, other, exceptions) = if narrow.len() > wide.len() {
            (Type::I32, Type::I64, wide)
        } else {
            (Type::I64, Type::I32, narrow)
        };
        self.usual = usual;
        let kind = if function.is_general_copy { " general" } else { "" };
        let parameters = separated(function.parameters.iter().map(|formal| self.formal(formal)));
        let results = match &function.results[..] {
            [] => String::new(),
            types => format!(" -> {}", list(types.iter().map(|ty| ty.spelling()))),
        };
        let mut text = format!("{name}({parameters}) {}{kind}{results}:\n", usual.spelling());
        if !exceptions.is_empty() {
            let names: BTreeSet<String> = exceptions.into_iter().map(|var| self.operand(var)).collect();
            text += &format!("    {} {}\n", other.spelling(), separated(names));
        }
        for &block in blocks {
            let data = &function.blocks[block];
            let mut latest = NOWHERE;
            text += &format!("{block}:{}\n", if data.cold { " cold" } else { "" });
            for inst in &data.insts {
                text += &self.position(inst.position, &mut latest);
                text += &format!("    {}\n", self.op(&inst.op));
            }
            text += &self.position(data.position, &mut latest);
            text += &format!("    {}\n", self.terminator(&data.terminator));
        }
        text
    }

    fn formal(&self, formal: &Formal) -> String {
        let name = self.operand(formal.var);
        let is_any = *formal == Formal::any(formal.var, self.function.vars[formal.var].ty);
        if is_any { name } else { format!("{name} in {:?}", formal.values) }
    }

    /// The variables whose types have to be printed. The parameter of a function that is not a routine is
    /// always `i64`.
    fn variables(&self, blocks: &[Block], is_routine: bool) -> BTreeSet<Var> {
        let mut vars: BTreeSet<Var> = self.function.parameters.iter().map(|formal| formal.var).collect();
        for data in blocks.iter().map(|&block| &self.function.blocks[block]) {
            for inst in &data.insts {
                vars.extend(inst.op.results());
                if let Op::Vector(vector) = &inst.op {
                    vars.extend(vector.kernel.variables());
                }
                inst.op.visit_uses(|var| _ = vars.insert(var));
            }
            data.terminator.visit_uses(|var| _ = vars.insert(var));
        }
        if !is_routine {
            vars.remove(&self.function.parameter());
        }
        vars
    }

    /// A line that says which source instruction comes next, if that has changed.
    fn position(&self, position: Position, latest: &mut Position) -> String {
        if std::mem::replace(latest, position) == position {
            return String::new();
        }
        if position == NOWHERE {
            return "    @-\n".to_owned();
        }
        match (self.describe)(position).as_str() {
            "" => format!("    @{position}\n"),
            description => format!("    @{position} ; {description}\n"),
        }
    }

    fn op(&mut self, op: &Op) -> String {
        match op {
            Op::Assign(result, expr) => format!("{} = {}", self.operand(*result), self.expr(*expr)),
            Op::Checked { result, op, left, right, failure } => {
                let expr = self.expr(Expr::Binary(*op, *left, *right));
                format!("{} = checked {expr} else {}", self.operand(*result), self.call(failure))
            }
            Op::Check(test, failure) => format!("check {} else {}", self.test(*test), self.call(failure)),
            Op::Store(address, value) => format!("{} = {}", self.address(*address), self.operand(*value)),
            Op::Fill(fill) => format!(
                "fill {} cells from {} with {}",
                fill.count,
                self.address(fill.start),
                list(&*fill.values)
            ),
            Op::Call(Some(result), call) => format!("{} = {}", self.operand(*result), self.call(call)),
            Op::Call(None, call) => self.call(call),
            Op::Vector(vector) => self.vector_loop(vector),
            Op::Invoke(Invocation { routine, arguments, results, .. }) => {
                format!("invoke routine{routine} {} -> {}", self.operands(arguments), self.operands(results))
            }
        }
    }

    fn vector_loop(&mut self, VectorLoop { limits, arguments, results, kernel }: &VectorLoop) -> String {
        let mut lines = vec![format!(
            "vector {} {} -> {}",
            kernel.ty.spelling(),
            self.operands(limits),
            self.operands(results)
        )];
        for (input, &first) in kernel.inputs.iter().zip(arguments) {
            lines.push(format!(
                "input {} = {} step {}",
                self.operand(input.var),
                self.operand(first),
                input.step
            ));
        }
        for &(var, expr) in &kernel.values {
            lines.push(self.op(&Op::Assign(var, expr)));
        }
        for &test in &kernel.conditions {
            lines.push(format!("while {}", self.test(test)));
        }
        for &(address, value) in &kernel.stores {
            lines.push(self.op(&Op::Store(address, value)));
        }
        for reduction in &kernel.reductions {
            lines.push(format!("reduce {} {}", reduction.fold.spelling(), self.operand(reduction.value)));
        }
        lines.join("\n    | ")
    }

    fn operands(&self, operands: &[impl Into<Operand> + Copy]) -> String {
        list(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn expr(&mut self, expr: Expr) -> String {
        match expr {
            Expr::Copy(operand) => self.operand(operand),
            Expr::Binary(op, left, right) => {
                format!("{} {}, {}", op.spelling(), self.operand(left), self.operand(right))
            }
            Expr::Convert(conversion, operand) => {
                format!("{} {}", conversion.spelling(), self.operand(operand))
            }
            Expr::Test(test) => self.test(test),
            Expr::Select(test, yes, no) => {
                format!("{} ? {} : {}", self.test(test), self.operand(yes), self.operand(no))
            }
            Expr::Load(address) => self.address(address),
        }
    }

    fn terminator(&mut self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Jump(target) => format!("jump {target}"),
            Terminator::Branch(test, yes, no) => format!("branch {}, {yes}, {no}", self.test(*test)),
            Terminator::Switch(value, cases, otherwise) => {
                let cases = list(cases.iter().map(|(case, target)| format!("{case}: {target}")));
                format!("switch {} {cases}, {otherwise}", self.operand(*value))
            }
            Terminator::Stop(call) => format!("stop {}", self.call(call)),
            Terminator::Continue(token) => format!("continue {}", self.operand(*token)),
            Terminator::Enter { routine, then } => format!("enter {routine}, {then}"),
            Terminator::Return(results) => format!("return {}", self.operands(results)),
            Terminator::Computed(jump) => {
                let ComputedJump { value, bias, allowed, outside, kind, likely } = &**jump;
                format!(
                    "computed {} + {bias} in {allowed:?} {} {}, {outside}",
                    self.operand(*value),
                    kind.spelling(),
                    list(&**likely)
                )
            }
        }
    }

    fn test(&self, test: Test) -> String {
        format!("{} {} {}", self.operand(test.left), test.comparison.spelling(), self.operand(test.right))
    }

    fn address(&mut self, address: Address) -> String {
        let ty = if address.ty == self.usual { String::new() } else { format!(".{}", address.ty.spelling()) };
        let offset = match address.offset {
            0 => String::new(),
            offset => format!(" {} {}", if offset < 0 { '-' } else { '+' }, offset.unsigned_abs()),
        };
        format!("{}{ty}[{}{offset}]", self.region(address.region), self.operand(address.index))
    }

    fn call(&mut self, call: &Call) -> String {
        let regions = self.regions;
        let argument = |argument: &Argument| match *argument {
            Argument::Value(operand) => self.operand(operand),
            Argument::Region(region) => match &regions[region].contents {
                Contents::Constant(bytes)
                    if let Some(text) = as_text(bytes)
                        && text.len() <= LONGEST_INLINE_TEXT
                        && !text.contains(&b'\n') =>
                {
                    quoted(text)
                }
                _ => self.region(region),
            },
        };
        format!("{}({})", call.service.name(), separated(call.arguments.iter().map(argument)))
    }

    fn region(&mut self, region: Region) -> String {
        self.named.insert(region);
        name(self.regions, region)
    }

    fn operand(&self, operand: impl Into<Operand>) -> String {
        match operand.into() {
            Operand::Var(var) => {
                self.function.vars[var].register.as_deref().map_or_else(|| var.to_string(), str::to_owned)
            }
            Operand::Const(value) => value.to_string(),
        }
    }
}
