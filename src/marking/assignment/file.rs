//! The assignment file as it is written. This is a stored format: version 1 has to open in every later release.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

use crate::marking::judge::Compare;

/// Read on its own first, so that a later version's keys are not taken for mistakes.
#[derive(Deserialize)]
pub struct Versioned {
    pub version: Option<Spanned<Value>>,
}

/// The top level, or one of its problems.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Table {
    pub version: Option<Spanned<u32>>,
    pub name: Option<Spanned<String>>,
    pub title: Option<String>,
    pub statement: Option<Spanned<String>>,
    pub statement_file: Option<Spanned<String>>,
    pub lang: Option<Spanned<String>>,
    pub word_size: Option<Spanned<u64>>,
    pub memory: Option<Spanned<u64>>,
    pub max_steps: Option<u64>,
    pub timeout: Option<Spanned<f64>>,
    pub max_output: Option<usize>,
    pub main: Option<String>,
    pub starter: Option<Spanned<String>>,
    pub starter_text: Option<Spanned<String>>,
    pub solution: Option<Spanned<String>>,
    pub compare: Option<Compare>,
    pub tolerance: Option<Spanned<f64>>,
    pub checks: Option<bool>,
    pub rules: Rules,
    pub further_cases: usize,
    pub case: Vec<Spanned<Case>>,
    pub problem: Vec<Spanned<Table>>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Rules {
    pub forbid: Option<Vec<Spanned<String>>>,
    pub at_most: Option<BTreeMap<Spanned<String>, usize>>,
    pub require: Option<Vec<Spanned<String>>>,
    pub max_instructions: Option<usize>,
}

impl Table {
    /// A problem, with what it leaves unsaid taken from the top level. The title and the statement there are the unit's.
    pub fn inheriting(self, top: &Self) -> Self {
        fn or<T: Clone>(own: Option<T>, inherited: &Option<T>) -> Option<T> {
            own.or_else(|| inherited.clone())
        }
        let has_a_starter = self.starter.is_some() || self.starter_text.is_some();
        let with_starter = if has_a_starter { &self } else { top };
        Self {
            starter: with_starter.starter.clone(),
            starter_text: with_starter.starter_text.clone(),
            lang: or(self.lang, &top.lang),
            word_size: or(self.word_size, &top.word_size),
            memory: or(self.memory, &top.memory),
            max_steps: or(self.max_steps, &top.max_steps),
            timeout: or(self.timeout, &top.timeout),
            max_output: or(self.max_output, &top.max_output),
            main: or(self.main, &top.main),
            solution: or(self.solution, &top.solution),
            compare: or(self.compare, &top.compare),
            tolerance: or(self.tolerance, &top.tolerance),
            checks: or(self.checks, &top.checks),
            rules: Rules {
                forbid: or(self.rules.forbid, &top.rules.forbid),
                at_most: or(self.rules.at_most, &top.rules.at_most),
                require: or(self.rules.require, &top.rules.require),
                max_instructions: or(self.rules.max_instructions, &top.rules.max_instructions),
            },
            ..self
        }
    }
}

/// In this order, `memory` comes before `memory[8]`, which may then change it.
pub type State = BTreeMap<Spanned<String>, Value>;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Case {
    pub name: Option<Spanned<String>>,
    pub points: Option<Spanned<f64>>,
    pub hidden: bool,
    pub max_steps: Option<u64>,
    pub start: State,
    pub end: State,
    pub like_solution: Vec<Spanned<String>>,
    pub call: Option<Spanned<String>>,
    pub input: Option<Spanned<String>>,
    pub input_file: Option<Spanned<String>>,
    pub output: Option<Spanned<String>>,
    pub output_file: Option<Spanned<String>>,
    pub status: Option<Spanned<Value>>,
    pub compare: Option<Compare>,
    pub tolerance: Option<Spanned<f64>>,
}
