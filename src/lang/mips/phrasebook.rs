//! How mini-MIPS says what other languages say, in either dialect.

use super::dialect::Dialect;
use super::{REGISTERS, SYNTAX};
use crate::lang::Entry;
use crate::lang::common::advice::{
    Address, Advice, Branch, Computation, Intent, Operator, Phrasebook, Role, Value, ValueKind, code,
};
use crate::lang::common::relation::Relation;
use crate::lang::common::syntax::number::register_number;

/// The registers that advice uses for the stack and for a return address, as MIPS does.
const STACK: &str = "r29";
const LINK: &str = "r31";

pub const fn phrasebook(
    dialect: Dialect,
    instructions: fn() -> Vec<Entry>,
    all_instructions: fn() -> String,
) -> Phrasebook {
    Phrasebook {
        title: if matches!(dialect, Dialect::Classic) { "classic mini-MIPS" } else { "mini-MIPS" },
        syntax: &SYNTAX,
        instructions,
        all_instructions,
        has_destination_last: matches!(dialect, Dialect::Classic),
        has_constants: matches!(dialect, Dialect::Classic),
        general: REGISTERS.split_at(29).0.split_at(1).1,
        special: |role| match role {
            Role::Zero => Some("r0"),
            Role::Stack => Some(STACK),
            Role::Frame => Some("r30"),
            Role::Link => Some(LINK),
            Role::Result => Some("r2"),
            Role::Numbered(number) => REGISTERS.get(number).copied(),
            Role::General(_) | Role::Float(_) => None,
        },
        is_register: |word| register_number(word).is_some(),
        all_registers: "the registers are r0, which is always 0, to r31",
        is_literal: |text| {
            text.trim_start_matches('-').to_lowercase().starts_with("0x") && !text.contains('(')
        },
        number: |number| number.to_string(),
        memory: |_| None,
        say: match dialect {
            Dialect::Current => |intent, advice| say(Dialect::Current, intent, advice),
            Dialect::Classic => |intent, advice| say(Dialect::Classic, intent, advice),
        },
    }
}

fn say(dialect: Dialect, intent: &Intent, advice: &mut Advice<'_>) {
    let call_register = Value::register(if dialect == Dialect::Current { "r20" } else { "r1" });
    Speaker { dialect, call_register, advice }.say(intent);
}

struct Speaker<'s, 'a> {
    dialect: Dialect,
    call_register: Value,
    advice: &'s mut Advice<'a>,
}

impl Speaker<'_, '_> {
    fn say(&mut self, intent: &Intent) {
        let (is_classic, stack, one) =
            (self.dialect == Dialect::Classic, Value::register(STACK), self.advice.constant(1));
        match intent {
            Intent::Copy { result, value } => self.copy(result, value),
            Intent::Load { result, address } => self.transfer("load", result, address),
            Intent::Store { value, address } => {
                let value = self.in_register(value);
                self.transfer("store", &value, address);
            }
            Intent::Compute(computation) => self.compute(computation),
            Intent::ComputeFloat(_) | Intent::ToFloat { .. } | Intent::ToInteger { .. } => {
                self.advice.note("mini-MIPS has only integers")
            }
            Intent::Not { result, value } => self.operation("xor", result, value, &self.advice.constant(-1)),
            Intent::Half { .. } => {
                self.advice.note("`mul` and `div` leave their result in their own destination")
            }
            Intent::Compare(..) => self.advice.note(
                "there are no flags: `slt`, `sle` and `seq` give 1 or 0, which `braz` and `branz` test",
            ),
            Intent::Jump(target) => self.jump("r0", &target.text),
            Intent::Branch(branch) => self.branch(branch),
            Intent::Call(target) => self.jump(LINK, &target.text),
            Intent::Nothing => self.line("add", "r0", "r0 0"),
            Intent::Return(_) => {
                self.jump("r0", LINK);
                self.advice.note("that is for a routine whose call put the return address in r31");
            }
            Intent::Exit => code!(self.advice, "stop"),
            Intent::Push(value) => {
                let value = self.in_register(value);
                self.operation("sub", &stack, &stack, &one);
                self.transfer("store", &value, &stack.address());
                self.advice.note("there is no stack until you make one: first set r29 to the end of memory");
            }
            Intent::Pop(result) => {
                self.transfer("load", result, &stack.address());
                self.operation("add", &stack, &stack, &one);
            }
            Intent::Print(Value { kind: ValueKind::Text(_), .. }) if is_classic => {
                self.advice.note(
                    "there are no strings: put each character's code in r1, and write it with `scall 4`",
                );
            }
            Intent::Print(text @ Value { kind: ValueKind::Text(_), .. }) => {
                self.system_call(4, &Value::word("message"));
                self.advice.note(format!("and after `stop`, add the line `message: {text}`"));
            }
            Intent::Print(value) => self.system_call(1, value),
            Intent::PrintCharacter(value) => self.system_call(3, value),
            Intent::Read(result) => {
                code!(self.advice, "scall 0");
                self.copy(result, &self.call_register.clone());
            }
            Intent::SystemCall => {
                let register = &self.call_register;
                self.advice.note(format!("`scall 0` reads a number into {register}, `scall 1` writes {register}, and `stop` ends the program"));
            }
            Intent::Label(name) => code!(self.advice, "{name}:"),
            Intent::Data(_) if is_classic => {
                self.advice.note("source has no data: `store` each word, or give a file with --data")
            }
            Intent::Data(values) => {
                for value in values.iter() {
                    code!(self.advice, "{value}");
                }
                self.advice.note("a number or a string on a line of its own is data; put it after `stop`");
            }
            Intent::Space(_) => self.advice.note(
                "all free memory starts as zeros: use any address that nothing else does, such as 1000",
            ),
            Intent::Include(_) => self.advice.note("a program is one file"),
        }
    }

    /// `first` is the register that the current dialect has first, and the classic one last.
    fn line(&mut self, mnemonic: &str, first: &str, others: &str) {
        match self.dialect {
            Dialect::Current => code!(self.advice, "{mnemonic} {first} {others}"),
            Dialect::Classic => code!(self.advice, "{mnemonic} {others} {first}"),
        }
    }

    fn jump(&mut self, link: &str, target: &str) {
        self.line("jmp", link, target);
    }

    fn operation(&mut self, mnemonic: &str, result: &Value, left: &Value, right: &Value) {
        let left = self.in_register(left);
        self.line(mnemonic, &result.text, &format!("{left} {right}"));
    }

    fn copy(&mut self, result: &Value, value: &Value) {
        match value.number().and_then(|number| i32::try_from(number).ok()) {
            _ if result == value => {}
            _ if value.is_register() => self.line("add", &result.text, &format!("{value} 0")),
            Some(number) if i16::try_from(number).is_err() => {
                let (low, high) = (number as i16, (number.wrapping_add(0x8000) >> 16) as i16);
                self.line("add", &result.text, &format!("r0 {high}"));
                self.line("shl", &result.text, &format!("{result} 16"));
                self.line("add", &result.text, &format!("{result} {low}"));
            }
            _ => self.line("add", &result.text, &format!("r0 {value}")),
        }
    }

    fn in_register(&mut self, value: &Value) -> Value {
        if value.is_register() {
            return value.clone();
        }
        if value.number() == Some(0) {
            return Value::register("r0");
        }
        let spare = self.advice.spare();
        self.copy(&spare, value);
        spare
    }

    fn transfer(&mut self, mnemonic: &str, register: &Value, address: &Address) {
        let mut base = Value::register(address.base.as_deref().unwrap_or("r0"));
        if address.label.is_some() && address.offset != 0 {
            let sum = self.advice.spare();
            self.operation("add", &sum, &base, &self.advice.constant(address.offset));
            base = sum;
        }
        let offset = address.label.clone().unwrap_or_else(|| address.offset.to_string());
        self.line(mnemonic, &register.text, &format!("{base} {offset}"));
        if address.base.is_some() && address.offset != 0 {
            self.advice.note("an address counts words, not bytes");
        }
    }

    fn compute(&mut self, computation: &Computation) {
        let Computation { operator, result, left, right } = computation;
        let mnemonic = match operator {
            Operator::Add => "add",
            Operator::Subtract => "sub",
            Operator::Multiply => "mul",
            Operator::Divide => "div",
            Operator::Remainder => {
                let multiple = self.advice.spare();
                self.operation("div", &multiple, left, right);
                self.operation("mul", &multiple, &multiple, right);
                return self.operation("sub", result, left, &multiple);
            }
            Operator::And => "and",
            Operator::Or => "or",
            Operator::Xor => "xor",
            Operator::ShiftLeft => "shl",
            Operator::ShiftRight | Operator::SignedShiftRight => {
                self.advice.note("`shr` keeps the sign");
                "shr"
            }
            Operator::Compare(Relation::Eq) => "seq",
            Operator::Compare(Relation::Lt) => "slt",
            Operator::Compare(Relation::Le) => "sle",
            Operator::Compare(relation) => {
                self.compute(&Computation {
                    operator: Operator::Compare(relation.negated()),
                    ..computation.clone()
                });
                return self.operation("seq", result, result, &self.advice.constant(0));
            }
        };
        self.operation(mnemonic, result, left, right);
    }

    fn branch(&mut self, branch: &Branch) {
        let Branch { relation, left, right, target, .. } = branch;
        let is_direct = matches!(relation, Relation::Eq | Relation::Lt | Relation::Le);
        if matches!(relation, Relation::Eq | Relation::Ne)
            && (right.number() == Some(0) || right.text == "r0")
        {
            let tested = self.in_register(left);
            return code!(self.advice, "{} {tested} {target}", if is_direct { "braz" } else { "branz" });
        }
        let (truth, relation) = (self.advice.spare(), if is_direct { *relation } else { relation.negated() });
        self.operation(&format!("s{}", relation.suffix()), &truth, left, right);
        code!(self.advice, "{} {truth} {target}", if is_direct { "branz" } else { "braz" });
    }

    fn system_call(&mut self, number: u32, argument: &Value) {
        self.copy(&self.call_register.clone(), argument);
        code!(self.advice, "scall {number}");
    }
}
