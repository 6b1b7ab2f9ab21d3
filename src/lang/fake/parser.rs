//! Parses Fake assembly.

use std::sync::Arc;

use super::instructions::{INSTRUCTIONS, Kind};
use super::phrasebook::{ALL_INSTRUCTIONS, PHRASEBOOK};
use super::{Code, Comparison, Connective, Instruction, Operand, Operator, Relation, SLOTS, SYNTAX, Slot};
use crate::base::source::Span;
use crate::ir::Position;
use crate::lang::Program;
use crate::lang::common::advice::Adviser;
use crate::lang::common::flow::{self, Flow, Step};
use crate::lang::common::syntax::number::{Integer, looks_numeric};
use crate::lang::common::syntax::{Context, Labels, Line, Statement, Token, is_slip, nearest};
use crate::lang::common::table;

const OPERATORS: [(&str, Operator); 4] =
    [("+", Operator::Add), ("-", Operator::Subtract), ("*", Operator::Multiply), ("/", Operator::Divide)];
const CONNECTIVES: [(&str, Connective); 2] = [("&&", Connective::And), ("||", Connective::Or)];

const MOST_COMPARISONS: usize = 1000;
const TOO_MANY_COMPARISONS: &str = "this condition has more than 1,000 comparisons, the limit";

const VALUES: &str = "a value is a number, a slot such as $3, or a reference such as &3";
const ASSIGNMENT: &str = "an assignment has at most one operator: `$0 = $1 + 2`";
const JUMP: &str = "write a jump as `to LABEL` or `to LABEL if $0 < 10 && $1 != 0`";

fn keywords() -> impl Iterator<Item = (&'static str, Kind)> {
    table::forms(INSTRUCTIONS)
        .filter(|&(_, kind)| kind != Kind::Assign)
        .map(|(form, kind)| (table::mnemonic_of(form), kind))
}

pub fn resemblance(line: &Line<'_>) -> usize {
    let is_slot = |token: &Token<'_>| token.text.strip_prefix(['$', '&']).is_some_and(looks_numeric);
    let has_keyword = nearest(&line.mnemonic().text, keywords().map(|(word, _)| word)).is_some();
    let has_symbol = line.operands().iter().any(|token| token.is("=") || token.is("if"));
    usize::from(has_keyword || has_symbol) + usize::from(line.words().iter().any(is_slot))
}

pub fn parse(context: &mut Context<'_>) -> Option<Arc<dyn Program>> {
    let source = context.source(0);
    let statements = context.statements(&source, 0, &SYNTAX)?;
    let labels = define_labels(context, &statements);
    let mut adviser = Adviser::new(&PHRASEBOOK, &statements);
    let parse_line = |line: &Line<'_>| {
        let instruction = adviser.parse(context, line, |context| {
            Parser { context, labels: &labels, rest: line.words(), latest: line.span() }.instruction()
        });
        Some((instruction?, line.span()))
    };
    let instructions: Vec<_> = statements.iter().filter_map(Statement::line).filter_map(parse_line).collect();
    // There are no calls, so only the jumps matter.
    let step = |(instruction, span): &(Instruction, Span)| match *instruction {
        Instruction::Jump { target, .. } => Step { flow: Flow::Branch(target), span: *span },
        _ => Step { flow: Flow::Next, span: *span },
    };
    flow::warn(context, instructions.iter().map(step), "");
    Some(Arc::new(Code { instructions, start: Default::default() }))
}

fn define_labels(context: &mut Context<'_>, statements: &[Statement<'_>]) -> Labels<Position> {
    let (mut labels, mut position) = (Labels::default(), 0);
    for statement in statements {
        let Statement::Label(label) = statement else {
            position += 1;
            continue;
        };
        context.check_name(label);
        if let Some(earlier) = labels.replace(&label.text, label.span, position) {
            let help = format!(
                "every jump goes to the last definition, none to the one at {}",
                context.sources.location(earlier)
            );
            context.warn(label.span, format!("the label {} is defined again", label.quoted()), help);
        }
    }
    labels
}

/// Parses one line.
struct Parser<'p, 'c, 's> {
    context: &'p mut Context<'c>,
    labels: &'p Labels<Position>,
    rest: &'p [Token<'s>],
    /// The span of what was last taken.
    latest: Span,
}

impl<'p, 's> Parser<'p, '_, 's> {
    fn instruction(&mut self) -> Option<Instruction> {
        let kind = keywords().find(|(word, _)| self.keyword(word)).map_or(Kind::Assign, |(_, kind)| kind);
        let (instruction, form) = match kind {
            Kind::Assign => (self.assignment()?, ASSIGNMENT),
            Kind::Jump => (self.jump()?, JUMP),
            Kind::Write => {
                (Instruction::Write(self.operand()?), "`write` takes one value; work it out in a slot first")
            }
            Kind::Read => {
                let target = self.slot()?;
                let at_end = if self.rest.is_empty() { None } else { Some(self.label()?) };
                (Instruction::Read { target, at_end }, "write it as `read $0` or `read $0 LABEL`")
            }
        };
        if self.rest.is_empty() { Some(instruction) } else { self.expected("the end of the line", form) }
    }

    /// `slot = operand [operator operand]`
    fn assignment(&mut self) -> Option<Instruction> {
        let first = &self.rest[0];
        if first.is_name() && !self.rest.get(1).is_some_and(|second| second.is("=")) {
            let help = self.context.suggest(
                &first.text,
                keywords().map(|(word, _)| word).filter(|word| is_slip(&first.text, word)),
                ALL_INSTRUCTIONS,
            );
            return self.context.refuse(first.span, format!("unknown instruction {}", first.quoted()), help);
        }
        let target = self.slot()?;
        if !self.keyword("=") {
            return self.expected("`=`", ASSIGNMENT);
        }
        let left = self.operand()?;
        let Some(operator) = self.symbol(&OPERATORS) else {
            return Some(Instruction::Assign { target, left, rest: None });
        };
        let right = self.operand()?;
        if let (Operator::Divide, Operand::Constant(0)) = (operator, right) {
            self.context.warn_of_zero_divisor(self.latest);
        }
        Some(Instruction::Assign { target, left, rest: Some((operator, right)) })
    }

    /// `label [if comparison {connective comparison}]`
    fn jump(&mut self) -> Option<Instruction> {
        let target = self.label();
        let mut condition: Vec<(Connective, Comparison)> = Vec::new();
        let mut joint = self.keyword("if").then_some(Connective::And);
        let mut is_mixed = false;
        while let Some(connective) = joint {
            if condition.get(1).is_some_and(|&(first, _)| first != connective)
                && !std::mem::replace(&mut is_mixed, true)
            {
                let help =
                    "unlike in C, `a || b && c` means `(a || b) && c`, and every comparison is evaluated";
                self.context.warn(self.latest, "`&&` and `||` are applied from left to right", help);
            }
            if condition.len() == MOST_COMPARISONS {
                return self.context.fail(Some(self.latest), TOO_MANY_COMPARISONS);
            }
            // Each further comparison is as much code as an instruction.
            self.context.count_instructions(usize::from(!condition.is_empty()))?;
            let left = self.operand()?;
            let relation = self
                .symbol(&Relation::ALL.map(|relation| (relation.symbol(), relation)))
                .or_else(|| self.expected("a comparison", "compare with == != < <= > or >="))?;
            condition.push((connective, Comparison { left, relation, right: self.operand()? }));
            joint = self.symbol(&CONNECTIVES);
        }
        if !condition.is_empty() && self.rest.first().is_some_and(|next| next.is("and") || next.is("or")) {
            return self.expected("`&&` or `||`", "write `&&` for and, and `||` for or");
        }
        Some(Instruction::Jump { target: target?, condition })
    }

    fn label(&mut self) -> Option<Position> {
        let token = self.take().or_else(|| self.expected("a label", JUMP))?;
        self.labels.resolve(self.context, token)
    }

    fn slot(&mut self) -> Option<Slot> {
        match self.operand()? {
            Operand::Slot(slot) => Some(slot),
            Operand::Constant(_) => self.context.refuse(
                self.latest,
                "a number cannot be given a value",
                "write $3 for slot 3, or &3 for the slot that it names",
            ),
        }
    }

    fn operand(&mut self) -> Option<Operand> {
        let first = self.take().or_else(|| self.expected("a value", VALUES))?;
        let mut text = first.text.to_string();
        // A sign is a word of its own, so `-5` and `$+7` arrive in pieces.
        while text.len() <= 2
            && text.ends_with(['$', '&', '+', '-'])
            && let Some(next) = self.rest.first().filter(|next| next.span.start == self.latest.end)
        {
            text += &next.text;
            self.take();
        }
        self.latest = first.span.to(self.latest);
        let digits = text.strip_prefix(['$', '&']);
        let Some(integer) = Integer::decimal(digits.unwrap_or(&text)) else {
            return self.context.refuse(
                self.latest,
                format!("{} is not a value", crate::base::text::quoted(&text)),
                VALUES,
            );
        };
        if digits.is_none() {
            let constant = integer.within(i64::MIN..=i64::MAX).map(Operand::Constant);
            let help = "numbers go from -9223372036854775808 to 9223372036854775807";
            return constant
                .or_else(|| self.context.refuse(self.latest, "this number does not fit in 64 bits", help));
        }
        let number = integer.within(0..=SLOTS as i64 - 1);
        let number = number.or_else(|| {
            self.context.refuse(self.latest, "there is no such slot", "the slots are 0 to 1023")
        })?;
        let slot = if text.starts_with('$') { Slot::Direct } else { Slot::Indirect };
        Some(Operand::Slot(slot(number as usize)))
    }

    fn take(&mut self) -> Option<&'p Token<'s>> {
        self.rest.split_off_first().inspect(|token| self.latest = token.span)
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.symbol(&[(word, ())]).is_some()
    }

    fn symbol<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        let next = self.rest.first()?;
        let &(_, meaning) = table.iter().find(|(word, _)| next.is(word))?;
        self.take().map(|_| meaning)
    }

    fn expected<T>(&mut self, wanted: &str, help: &str) -> Option<T> {
        match self.rest.first() {
            Some(found) => {
                self.context.refuse(found.span, format!("expected {wanted}, found {}", found.quoted()), help)
            }
            None => self.context.refuse(self.latest, format!("expected {wanted} after this"), help),
        }
    }
}
