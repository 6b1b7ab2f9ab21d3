//! How many cycles each instruction and each use of memory takes.

use std::collections::BTreeMap;

use crate::base::text::quoted;
use crate::lang::{self, Entry, Language};
use crate::machine::meter::Meter;

const MOST_CYCLES: u32 = 1_000_000_000;
const MEMORY: &str = "memory";

#[derive(Default)]
pub struct Costs {
    /// By the instructions' usual names. Any other takes one cycle.
    instructions: BTreeMap<&'static str, u32>,
    memory: u32,
}

impl Costs {
    /// From `mul=2,memory=100`. Any spelling of an instruction stands for all of them.
    pub fn parse(text: &str, language: &Language) -> Result<Self, String> {
        let (mut costs, entries) = (Self::default(), (language.instructions)());
        for part in text.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            // Fake assembly has an instruction called `=`.
            let (name, cycles) =
                part.rsplit_once('=').map_or((part, ""), |(name, cycles)| (name.trim(), cycles.trim()));
            let cycles = cycles.parse().ok().filter(|&cycles| cycles <= MOST_CYCLES);
            let cycles = cycles.ok_or_else(|| {
                format!("{} needs `=` and a number of cycles, up to {MOST_CYCLES}", quoted(name))
            })?;
            if name.eq_ignore_ascii_case(MEMORY) {
                costs.memory = cycles;
            } else if let Some(number) = language.instruction_named(name) {
                costs.instructions.insert(entries[number].name(), cycles);
            } else {
                let nearest = lang::nearest(name, entries.iter().flat_map(Entry::spellings).chain([MEMORY]));
                let hint = nearest.map(|word| format!("; did you mean `{word}`?")).unwrap_or_default();
                return Err(format!(
                    "{} is neither `memory` nor an instruction of {}{hint}",
                    quoted(name),
                    language.title
                ));
            }
        }
        Ok(costs)
    }

    /// `mix` has the steps of each instruction.
    pub fn cycles(&self, mix: &[(&str, u64)], meter: &Meter) -> u128 {
        let of_instruction = |&(name, steps): &(&str, u64)| {
            u128::from(steps) * u128::from(self.instructions.get(name).copied().unwrap_or(1))
        };
        let trips_to_memory = match &meter.cache {
            None => meter.loads + meter.stores,
            Some(cache) if cache.shape.writes_back => cache.traffic.misses + cache.traffic.write_backs,
            Some(cache) => cache.traffic.misses + meter.stores,
        };
        mix.iter().map(of_instruction).sum::<u128>() + u128::from(trips_to_memory) * u128::from(self.memory)
    }
}
