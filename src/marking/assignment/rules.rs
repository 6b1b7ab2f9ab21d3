//! An assignment's rules on which instructions a program may have.

use crate::base::text::{counted, quoted};
use crate::lang::Loaded;
use crate::marking::judge::{Judgement, Verdict};

pub struct Rule {
    /// Any of its spellings stands for all of them.
    pub instruction: String,
    /// How often it may be written. How often it runs does not matter.
    pub most: usize,
}

/// The first rule that the program or its imports break, with the line.
pub fn broken(rules: &[Rule], loaded: &Loaded) -> Option<Judgement> {
    let written = if rules.is_empty() { Vec::new() } else { loaded.written_instructions() };
    rules.iter().find_map(|Rule { instruction, most }| {
        let ruled = loaded.language.instruction_named(instruction)?;
        let (_, place) = written.iter().filter(|(number, _)| *number == ruled).nth(*most)?;
        let (name, description) = (quoted(instruction), loaded.describe(Some(place)));
        let rule = match most {
            0 => format!("the assignment forbids {name}"),
            _ => format!("the assignment allows {name} at most {}", counted(*most, "time")),
        };
        Some(Judgement::new(
            Verdict::BrokeRule,
            &format!("{}: {rule}\n    {}", description.location, description.text),
        ))
    })
}
