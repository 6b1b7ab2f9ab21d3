//! The IR as text.

use std::fmt::{self, Write};

use super::graph::Graph;
use super::*;

/// Gives the comment for a position: its line and instruction.
pub type Describe<'a> = &'a (dyn Fn(Position) -> String + Sync);

/// Writes each instruction's comment once, above the code that it became.
pub struct Commenter<'a> {
    describe: Describe<'a>,
    latest: Position,
}

impl<'a> Commenter<'a> {
    pub fn new(describe: Describe<'a>) -> Self {
        Self { describe, latest: NOWHERE }
    }

    pub fn comment(&mut self, out: &mut dyn Write, position: Position) -> fmt::Result {
        if std::mem::replace(&mut self.latest, position) == position || position == NOWHERE {
            return Ok(());
        }
        match (self.describe)(position).as_str() {
            "" => Ok(()),
            description => writeln!(out, "    ; {description}"),
        }
    }
}

pub fn module(module: &Module, describe: Describe<'_>) -> String {
    let mut text = String::new();
    for region in module.regions.values().filter(|region| region.is_writable()) {
        text += &format!("region {}: {} bytes\n", region.name, region.size());
    }
    for (number, function) in module.functions.iter().enumerate() {
        let printer = Printer { function, regions: &module.regions, describe };
        let kind = if function.hot { "" } else { " general" };
        text += &format!("\nfunction{number}({}){kind}:\n{printer}", function.parameter);
    }
    text
}

/// Displays a function's reachable blocks.
pub struct Printer<'a> {
    pub function: &'a Function,
    pub regions: &'a Regions,
    pub describe: Describe<'a>,
}

impl fmt::Display for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for block in Graph::of(self.function).order {
            let data = &self.function.blocks[block];
            let mut commenter = Commenter::new(self.describe);
            writeln!(f, "{block}:{}", if data.cold { " cold" } else { "" })?;
            for inst in &data.insts {
                commenter.comment(f, inst.position)?;
                writeln!(f, "    {}", self.op(&inst.op))?;
            }
            commenter.comment(f, data.position)?;
            writeln!(f, "    {}", self.terminator(&data.terminator))?;
        }
        Ok(())
    }
}

impl Printer<'_> {
    fn op(&self, op: &Op) -> String {
        match op {
            Op::Assign(result, expr) => format!("{} = {}", self.operand(*result), self.expr(*expr)),
            Op::Checked { result, op, left, right, failure } => {
                let expr = self.expr(Expr::Binary(*op, *left, *right));
                format!("{} = checked {expr} else {}", self.operand(*result), self.call(failure))
            }
            Op::Check(test, failure) => format!("check {} else {}", self.test(*test), self.call(failure)),
            Op::Store(address, value) => format!("{} = {}", self.address(*address), self.operand(*value)),
            Op::Fill(fill) => format!("fill {} cells from {}", fill.count, self.address(fill.start)),
            Op::Call(Some(result), call) => format!("{} = {}", self.operand(*result), self.call(call)),
            Op::Call(None, call) => self.call(call),
        }
    }

    fn expr(&self, expr: Expr) -> String {
        match expr {
            Expr::Copy(operand) => self.operand(operand),
            Expr::Binary(op, left, right) => {
                format!("{} {}, {}", mnemonic(&op), self.operand(left), self.operand(right))
            }
            Expr::Convert(conversion, operand) => {
                format!("{} {}", mnemonic(&conversion), self.operand(operand))
            }
            Expr::Test(test) => self.test(test),
            Expr::Select(test, yes, no) => {
                format!("{} ? {} : {}", self.test(test), self.operand(yes), self.operand(no))
            }
            Expr::Load(address) => self.address(address),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Jump(target) => format!("jump {target}"),
            Terminator::Branch(test, yes, no) => format!("branch {}, {yes}, {no}", self.test(*test)),
            Terminator::Switch(value, cases, default) => {
                let cases: Vec<_> = cases.iter().map(|(case, target)| format!("{case}: {target}")).collect();
                format!("switch {} [{}], {default}", self.operand(*value), cases.join(", "))
            }
            Terminator::Stop(call) => format!("stop {}", self.call(call)),
            Terminator::Continue(next) => format!("continue {}", self.operand(*next)),
            Terminator::Computed(jump) => {
                format!("computed {} + {}, {}", self.operand(jump.value), jump.bias, jump.outside)
            }
        }
    }

    fn test(&self, test: Test) -> String {
        let symbol = ["==", "!=", "<", "<=", ">", ">=", "<u", "<=u", ">u", ">=u"][test.comparison as usize];
        format!("{} {symbol} {}", self.operand(test.left), self.operand(test.right))
    }

    fn address(&self, address: Address) -> String {
        let offset = if address.offset == 0 { String::new() } else { format!("{:+}", address.offset) };
        format!("{}[{}{offset}]", self.regions[address.region].name, self.operand(address.index))
    }

    fn call(&self, call: &Call) -> String {
        let argument = |argument: &Argument| match *argument {
            Argument::Value(operand) => self.operand(operand),
            Argument::Region(region) => self.region(region),
        };
        format!(
            "{}({})",
            call.service.name(),
            call.arguments.iter().map(argument).collect::<Vec<_>>().join(", ")
        )
    }

    /// A line of text is shown by its beginning, and any other region by its name.
    fn region(&self, region: Region) -> String {
        const SHOWN: usize = 24;
        if let Contents::Constant(bytes) = &self.regions[region].contents
            && let Some((0, text)) = bytes.split_last()
            && text.iter().all(|byte| (b' '..=b'~').contains(byte))
        {
            let start = text[..text.len().min(SHOWN)].escape_ascii();
            return format!("\"{start}{}\"", if text.len() > SHOWN { "..." } else { "" });
        }
        self.regions[region].name.to_owned()
    }

    fn operand(&self, operand: impl Into<Operand>) -> String {
        match operand.into() {
            Operand::Var(var) => self.function.vars[var].name.map_or_else(|| var.to_string(), str::to_owned),
            Operand::Const(value) => value.to_string(),
        }
    }
}

/// A variant's name in snake case.
fn mnemonic(variant: &dyn fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
