//! A problem's rules on which instructions a program has. They count what is written, and not how often it runs.

use crate::base::text::{counted, quoted};
use crate::lang::Loaded;
use crate::marking::judge::{Judgement, Verdict};

/// Any spelling of an instruction stands for all of them.
#[derive(Default)]
pub struct Rules {
    pub limits: Vec<Limit>,
    pub required: Vec<String>,
    pub most_instructions: Option<usize>,
}

pub struct Limit {
    pub instruction: String,
    pub most: usize,
}

impl Rules {
    /// The first that the program or its imports break.
    pub fn broken_by(&self, loaded: &Loaded) -> Option<Judgement> {
        self.breach(loaded).map(|detail| Judgement::new(Verdict::BrokeRule, &detail))
    }

    fn breach(&self, loaded: &Loaded) -> Option<String> {
        if self.limits.is_empty() && self.required.is_empty() && self.most_instructions.is_none() {
            return None;
        }
        let written = loaded.written_instructions();
        let uses = |instruction: &str| {
            let wanted = loaded.language.instruction_named(instruction);
            written.iter().filter(move |(number, _)| Some(*number) == wanted).map(|(_, place)| place)
        };
        for Limit { instruction, most } in &self.limits {
            let Some(place) = uses(instruction).nth(*most) else { continue };
            let (name, description) = (quoted(instruction), loaded.describe(Some(place)));
            let rule = match most {
                0 => format!("the assignment forbids {name}"),
                _ => format!("the assignment allows {name} at most {}", counted(*most, "time")),
            };
            return Some(format!("{}: {rule}\n    {}", description.location, description.text));
        }
        if let Some(missing) = self.required.iter().find(|instruction| uses(instruction).next().is_none()) {
            return Some(format!(
                "{}: the assignment requires {}, and the program has none",
                loaded.name,
                quoted(missing)
            ));
        }
        let most = self.most_instructions.filter(|&most| written.len() > most)?;
        let allowed = counted(most, "instruction");
        Some(format!(
            "{}: the assignment allows {allowed}, and the program has {}",
            loaded.name,
            written.len()
        ))
    }
}
