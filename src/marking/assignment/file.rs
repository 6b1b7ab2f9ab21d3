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

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct File {
    #[serde(rename = "version")]
    _version: u32,
    pub lang: Option<Spanned<String>>,
    pub word_size: Option<Spanned<u64>>,
    pub memory: Option<Spanned<u64>>,
    pub max_steps: Option<u64>,
    pub timeout: Option<Spanned<f64>>,
    pub max_output: Option<usize>,
    pub main: Option<String>,
    pub starter: Option<Spanned<String>>,
    pub compare: Option<Compare>,
    pub tolerance: Option<Spanned<f64>>,
    #[serde(default)]
    pub checks: bool,
    #[serde(default)]
    pub rules: Rules,
    #[serde(default)]
    pub case: Vec<Spanned<Case>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Rules {
    pub forbid: Vec<Spanned<String>>,
    pub at_most: BTreeMap<Spanned<String>, usize>,
    pub require: Vec<Spanned<String>>,
    pub max_instructions: Option<usize>,
}

/// In this order, `memory` comes before `memory[8]`, which may then change it.
pub type State = BTreeMap<Spanned<String>, Value>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Case {
    pub name: Option<Spanned<String>>,
    pub points: Option<Spanned<f64>>,
    pub hidden: bool,
    pub max_steps: Option<u64>,
    pub start: State,
    pub end: State,
    pub call: Option<Spanned<String>>,
    pub input: Option<Spanned<String>>,
    pub input_file: Option<Spanned<String>>,
    pub output: Option<Spanned<String>>,
    pub output_file: Option<Spanned<String>>,
    pub status: Option<Spanned<Value>>,
    pub compare: Option<Compare>,
    pub tolerance: Option<Spanned<f64>>,
}
