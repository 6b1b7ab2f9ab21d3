//! The state of a machine as JSON.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::Run;
use crate::machine::Value;

#[derive(Serialize)]
pub struct Dump {
    status: Option<u8>,
    steps: u64,
    #[serde(serialize_with = "in_order")]
    registers: Vec<(&'static str, Value)>,
    memory: Vec<crate::machine::MemoryRun>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    stacks: BTreeMap<&'static str, Vec<Value>>,
}

impl Dump {
    pub fn of(run: &Run<'_>) -> Self {
        let machine = &run.machine;
        let stacks = machine.stacks().into_iter().collect();
        Self {
            status: run.status(),
            steps: run.steps.taken,
            registers: machine.registers(),
            memory: machine.memory(),
            stacks,
        }
    }
}

fn in_order<S: Serializer>(pairs: &[(&'static str, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}
