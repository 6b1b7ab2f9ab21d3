//! Reads one function.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::line::{Line, Parsed};
use super::{block, numbered, whole};
use crate::ir::text::spelling::Spelt;
use crate::ir::vector::{Input, Kernel, Reduction};
use crate::ir::{
    Address, BinaryOp, Block, BlockData, Call, Comparison, ComputedJump, Contents, Conversion, Expr, Fill,
    Formal, Function, Inst, Invocation, NOWHERE, Op, Operand, Parameter, Position, Region, RegionData,
    Regions, Service, Terminator, Test, Type, Var, VarData, Variables, VectorLoop, service,
};

struct Parser<'a, 'r> {
    regions: &'r mut Regions,
    usual: Type,
    vars: Variables,
    named: FxHashMap<&'a str, Var>,
    /// The numbers that the text gives to temporaries. Temporaries keep those numbers, and registers take the
    /// gaps.
    numbers: FxHashSet<u32>,
    next_gap: u32,
    labels: FxHashSet<Block>,
    position: Position,
}

struct Heading {
    /// Each parameter with its range, if one is given. The parameters' types are not known until later lines.
    parameters: Vec<(Var, Option<RangeInclusive<i64>>)>,
    results: Vec<Type>,
    is_general_copy: bool,
}

/// A block that is being read.
struct Unfinished {
    insts: Vec<Inst>,
    end: Option<(Terminator, Position)>,
    cold: bool,
}

/// `lines` starts with the function's heading.
pub fn parse(mut lines: Vec<Line<'_>>, regions: &mut Regions) -> Result<Function, String> {
    let numbers = lines.iter().flat_map(|line| &line.words).filter_map(|word| numbered(word, "%")).collect();
    let mut parser = Parser {
        regions,
        usual: Type::I64,
        vars: Variables::new(),
        named: FxHashMap::default(),
        numbers,
        next_gap: 0,
        labels: FxHashSet::default(),
        position: NOWHERE,
    };
    let Heading { parameters, results, is_general_copy } = whole(&mut lines[0], |line| parser.heading(line))?;
    let mut read: Vec<(Block, Unfinished)> = Vec::new();
    for line in &mut lines[1..] {
        whole(line, |line| parser.line(line, &mut read))?;
    }
    let entry = read.first().ok_or("a function needs a block")?.0;
    let formal = |(var, values): (Var, Option<RangeInclusive<i64>>)| {
        values.map_or_else(|| Formal::any(var, parser.vars[var].ty), |values| Formal { var, values })
    };
    let parameters = parameters.into_iter().map(formal).collect();
    Ok(Function {
        vars: parser.vars,
        blocks: finish(read.into_iter().collect())?,
        entry,
        parameters,
        results,
        is_general_copy,
        remarks: Vec::new(),
    })
}

/// Blocks keep their numbers, so those that the text leaves out are filled with something harmless.
fn finish(read: BTreeMap<Block, Unfinished>) -> Result<PrimaryMap<Block, BlockData>, String> {
    let targets =
        read.values().flat_map(|data| &data.end).flat_map(|(terminator, _)| terminator.successors());
    if let Some(missing) = targets.into_iter().find(|target| !read.contains_key(target)) {
        return Err(format!("{missing} is named, but has no code"));
    }
    let mut blocks = PrimaryMap::new();
    for (block, Unfinished { insts, end, cold }) in read {
        while blocks.next_key() != block {
            blocks.push(BlockData::new(Terminator::Stop(service::exit(0)), NOWHERE));
        }
        let (terminator, position) = end.ok_or_else(|| format!("{block} has no terminator"))?;
        blocks.push(BlockData { insts, terminator, position, cold });
    }
    Ok(blocks)
}

impl<'a> Parser<'a, '_> {
    /// `functionN(PARAMETER) TYPE [general]:` or `routineN(PARAMETER [in LOW..=HIGH], ...) TYPE [-> [TYPES]]:`
    fn heading(&mut self, line: &mut Line<'a>) -> Parsed<Heading> {
        let is_routine = line.take("a function", |word| Some(word.starts_with("routine")))?;
        line.expect("(")?;
        let usual = line.words.iter().skip_while(|&&word| word != ")").nth(1);
        self.usual = usual.and_then(|word| Type::spelt(word)).unwrap_or(Type::I64);
        let mut parameters = Vec::new();
        while !line.accept(")") {
            if !parameters.is_empty() {
                line.expect(",")?;
            }
            let var = self.variable(line)?;
            if !is_routine {
                self.vars[var].ty = Type::I64;
            }
            let values = if line.accept("in") { Some(line.ends("..=")?) } else { None };
            parameters.push((var, values.map(|[low, high]| low..=high)));
        }
        line.spelt::<Type>("a type")?;
        let is_general_copy = line.accept("general");
        let results = if line.accept("->") { line.list(|line| line.spelt("a type"))? } else { Vec::new() };
        line.expect(":")?;
        Ok(Heading { parameters, results, is_general_copy })
    }

    /// `TYPE VARIABLES`, `BLOCK: [cold]`, `@POSITION`, an operation or a terminator.
    fn line(&mut self, line: &mut Line<'a>, read: &mut Vec<(Block, Unfinished)>) -> Parsed<()> {
        if let Some(ty) = line.take_if(Type::spelt) {
            loop {
                let var = self.variable(line)?;
                self.vars[var].ty = ty;
                if !line.accept(",") {
                    return Ok(());
                }
            }
        }
        if line.peek(1) == ":" {
            let label = block(line)?;
            if !self.labels.insert(label) {
                return Err(format!("{label} already has code"));
            }
            line.expect(":")?;
            read.push((label, Unfinished { insts: Vec::new(), end: None, cold: line.accept("cold") }));
            self.position = NOWHERE;
        } else if line.peek(0).starts_with('@') {
            self.position =
                line.take(
                    "a position",
                    |word| if word == "@-" { Some(NOWHERE) } else { word[1..].parse().ok() },
                )?;
        } else {
            let (_, open) =
                read.last_mut().filter(|(_, data)| data.end.is_none()).ok_or("this is in no block")?;
            if line.accept("|") {
                let Some(Inst { op: Op::Vector(vector), .. }) = open.insts.last_mut() else {
                    return Err("this is in no vector loop".to_owned());
                };
                return self.kernel_line(line, vector);
            }
            match self.terminator(line)? {
                Some(terminator) => open.end = Some((terminator, self.position)),
                None => open.insts.push(Inst { op: self.op(line)?, position: self.position }),
            }
        }
        Ok(())
    }

    fn terminator(&mut self, line: &mut Line<'a>) -> Parsed<Option<Terminator>> {
        let next_block = |line: &mut Line<'a>| line.expect(",").and_then(|()| block(line));
        Ok(Some(if line.accept("jump") {
            Terminator::Jump(block(line)?)
        } else if line.accept("branch") {
            Terminator::Branch(self.test(line)?, next_block(line)?, next_block(line)?)
        } else if line.accept("switch") {
            let case =
                |line: &mut Line<'a>| Ok((line.number()?, line.expect(":").and_then(|()| block(line))?));
            Terminator::Switch(self.operand(line)?, line.list(case)?, next_block(line)?)
        } else if line.accept("stop") {
            Terminator::Stop(self.call(line)?)
        } else if line.accept("continue") {
            Terminator::Continue(self.operand(line)?)
        } else if line.accept("enter") {
            Terminator::Enter { routine: block(line)?, then: next_block(line)? }
        } else if line.accept("return") {
            Terminator::Return(line.list(|line| self.operand(line))?)
        } else if line.accept("computed") {
            let value = self.variable(line)?;
            line.expect("+")?;
            let bias = line.number()?;
            line.expect("in")?;
            let [start, end] = line.ends("..")?;
            let kind = line.spelt("a kind of jump")?;
            let likely = line.list(Line::number)?.into();
            Terminator::Computed(Box::new(ComputedJump {
                value,
                bias,
                allowed: start..end,
                kind,
                likely,
                outside: next_block(line)?,
            }))
        } else {
            return Ok(None);
        }))
    }

    fn op(&mut self, line: &mut Line<'a>) -> Parsed<Op> {
        if line.accept("check") {
            return Ok(Op::Check(self.test(line)?, self.failure(line)?));
        }
        if line.accept("fill") {
            return self.fill(line);
        }
        if line.accept("vector") {
            let kernel = Arc::new(Kernel::new(line.spelt("a type")?));
            let limits = line.list(|line| self.operand(line))?;
            line.expect("->")?;
            let results = line.list(|line| self.variable(line))?;
            return Ok(Op::Vector(Box::new(VectorLoop { limits, arguments: Vec::new(), results, kernel })));
        }
        if line.accept("invoke") {
            let routine = line.take("a routine", |word| numbered(word, "routine"))? as usize;
            let arguments = line.list(|line| self.operand(line))?;
            line.expect("->")?;
            return Ok(Op::Invoke(Invocation::new(
                routine,
                arguments,
                line.list(|line| self.variable(line))?,
            )));
        }
        match line.peek(1) {
            "(" => Ok(Op::Call(None, self.call(line)?)),
            "[" => {
                let address = self.address(line)?;
                line.expect("=")?;
                Ok(Op::Store(address, self.operand(line)?))
            }
            _ => self.assignment(line),
        }
    }

    /// `input VARIABLE = FIRST step N`, `while TEST`, `reduce FOLD VALUE`, an assignment or a store.
    fn kernel_line(&mut self, line: &mut Line<'a>, vector: &mut VectorLoop) -> Parsed<()> {
        let kernel = Arc::make_mut(&mut vector.kernel);
        if line.accept("input") {
            let var = self.variable(line)?;
            line.expect("=")?;
            vector.arguments.push(self.operand(line)?);
            line.expect("step")?;
            kernel.inputs.push(Input { var, step: line.number()? });
        } else if line.accept("while") {
            kernel.conditions.push(self.test(line)?);
        } else if line.accept("reduce") {
            kernel
                .reductions
                .push(Reduction { fold: line.spelt("an operator")?, value: self.operand(line)? });
        } else {
            match self.op(line)? {
                Op::Assign(var, expr) => kernel.values.push((var, expr)),
                Op::Store(address, value) => kernel.stores.push((address, value)),
                _ => return Err("a kernel cannot do this".to_owned()),
            }
        }
        Ok(())
    }

    /// `fill N cells from ADDRESS with [values]`
    fn fill(&mut self, line: &mut Line<'a>) -> Parsed<Op> {
        let count = line.number()?;
        line.expect("cells")?;
        line.expect("from")?;
        let start = self.address(line)?;
        line.expect("with")?;
        let values = line.list(Line::number)?;
        let source = self.constant(start.ty.encode(&values));
        Ok(Op::Fill(Fill { start, count, values: values.into(), source }))
    }

    fn assignment(&mut self, line: &mut Line<'a>) -> Parsed<Op> {
        let result = self.variable(line)?;
        line.expect("=")?;
        if line.accept("checked") {
            let op = line.spelt("an operator")?;
            let [left, right] = self.pair(line, ",")?;
            return Ok(Op::Checked { result, op, left, right, failure: self.failure(line)? });
        }
        if line.peek(1) == "(" {
            return Ok(Op::Call(Some(result), self.call(line)?));
        }
        let expr = if let Some(op) = line.take_if(BinaryOp::spelt) {
            let [left, right] = self.pair(line, ",")?;
            Expr::Binary(op, left, right)
        } else if let Some(conversion) = line.take_if(Conversion::spelt) {
            Expr::Convert(conversion, self.operand(line)?)
        } else if line.peek(1) == "[" {
            Expr::Load(self.address(line)?)
        } else if Comparison::spelt(line.peek(1)).is_none() {
            Expr::Copy(self.operand(line)?)
        } else {
            let test = self.test(line)?;
            if line.accept("?") {
                let [yes, no] = self.pair(line, ":")?;
                Expr::Select(test, yes, no)
            } else {
                Expr::Test(test)
            }
        };
        Ok(Op::Assign(result, expr))
    }

    fn pair(&mut self, line: &mut Line<'a>, separator: &str) -> Parsed<[Operand; 2]> {
        let first = self.operand(line)?;
        line.expect(separator)?;
        Ok([first, self.operand(line)?])
    }

    fn test(&mut self, line: &mut Line<'a>) -> Parsed<Test> {
        Ok(Test {
            left: self.operand(line)?,
            comparison: line.spelt("a comparison")?,
            right: self.operand(line)?,
        })
    }

    /// `REGION[.TYPE][INDEX [+ or - OFFSET]]`
    fn address(&mut self, line: &mut Line<'a>) -> Parsed<Address> {
        let (region, ty) = line.take("a region", |word| match word.split_once('.') {
            Some((name, ty)) => self.region(name).zip(Type::spelt(ty)),
            None => self.region(word).zip(Some(self.usual)),
        })?;
        line.expect("[")?;
        let index = self.operand(line)?;
        let offset = if line.accept("+") {
            line.number()?
        } else if line.accept("-") {
            (line.number::<u64>()? as i64).wrapping_neg()
        } else {
            0
        };
        line.expect("]")?;
        Ok(Address { region, ty, index, offset })
    }

    fn failure(&mut self, line: &mut Line<'a>) -> Parsed<Call> {
        line.expect("else")?;
        self.call(line)
    }

    /// `SERVICE(ARGUMENTS)`. A text in quotes stands for a region that has it and a zero byte.
    fn call(&mut self, line: &mut Line<'a>) -> Parsed<Call> {
        let service = line
            .take("a service", |word| Service::ALL.iter().copied().find(|service| service.name() == word))?;
        line.expect("(")?;
        let mut arguments = Vec::new();
        for parameter in service.parameters() {
            if !arguments.is_empty() {
                line.expect(",")?;
            }
            arguments.push(match parameter {
                Parameter::Value | Parameter::Index => self.operand(line)?.into(),
                Parameter::Reads if let Some(text) = line.string() => {
                    self.constant([text, vec![0]].concat()).into()
                }
                Parameter::Reads | Parameter::Writes => {
                    line.take("a region", |word| self.region(word))?.into()
                }
            });
        }
        line.expect(")")?;
        Ok(Call { service, arguments })
    }

    fn region(&self, name: &str) -> Option<Region> {
        self.regions.keys().find(|&region| self.regions[region].name == name)
    }

    /// A constant region with `bytes`. Equal constants share a region, as they do in the builder.
    fn constant(&mut self, bytes: Vec<u8>) -> Region {
        let is_equal = |data: &RegionData| matches!(&data.contents, Contents::Constant(other) if *other == bytes && data.name == "constant");
        let earlier = self.regions.keys().find(|&region| is_equal(&self.regions[region]));
        let stride = self.usual.bytes();
        earlier.unwrap_or_else(|| {
            self.regions.push(RegionData {
                name: "constant".into(),
                stride,
                contents: Contents::Constant(bytes),
            })
        })
    }

    fn operand(&mut self, line: &mut Line<'a>) -> Parsed<Operand> {
        match line.take_if(|word| word.parse().ok()) {
            Some(value) => Ok(Operand::Const(value)),
            None => self.variable(line).map(Operand::Var),
        }
    }

    fn variable(&mut self, line: &mut Line<'a>) -> Parsed<Var> {
        if let Some(number) = line.take_if(|word| numbered(word, "%")) {
            return Ok(self.with_number(number));
        }
        let name = line.take("a variable", |word| word.starts_with(char::is_alphabetic).then_some(word))?;
        if let Some(&var) = self.named.get(name) {
            return Ok(var);
        }
        while !self.numbers.insert(self.next_gap) {
            self.next_gap += 1;
        }
        let var = self.with_number(self.next_gap);
        self.vars[var].register = Some(name.to_owned().into());
        self.named.insert(name, var);
        Ok(var)
    }

    fn with_number(&mut self, number: u32) -> Var {
        while self.vars.len() <= number as usize {
            self.vars.push(VarData { ty: self.usual, register: None });
        }
        Var::from_u32(number)
    }
}
