//! GFSsembly has no labels. A student who writes them is told the offset that each jump needs instead.

use rustc_hash::FxHashMap;

use crate::lang::common::syntax::{Context, Line};

/// The labels that some jump names, each with the index of its line.
pub struct WouldBeLabels<'a> {
    lines: FxHashMap<&'a str, usize>,
    /// The indices of the lines that are a label and no instruction.
    alone: Vec<usize>,
}

impl<'a> WouldBeLabels<'a> {
    pub fn of(lines: &[&'a Line<'_>]) -> Self {
        let (mut defined, mut alone) = (FxHashMap::default(), Vec::new());
        for (index, line) in lines.iter().enumerate() {
            if let Some(name) = line.mnemonic().text.strip_suffix(':') {
                defined.insert(name, index);
                alone.extend(line.operands().is_empty().then_some(index));
            }
        }
        let operands =
            lines.iter().filter(|line| !defined.is_empty() && is_jump(line)).flat_map(|line| line.operands());
        let used = operands.filter_map(|operand| defined.get_key_value(&*operand.text));
        Self { lines: used.map(|(&name, &index)| (name, index)).collect(), alone }
    }

    /// Whether the line with this index has one of the labels. A jump gets the error, and a definition none.
    pub fn explain(&self, context: &mut Context<'_>, line: &Line<'_>, index: usize) -> bool {
        if line.mnemonic().text.strip_suffix(':').is_some_and(|name| self.lines.contains_key(name)) {
            return true;
        }
        let named =
            line.operands().iter().find_map(|operand| Some((operand, *self.lines.get(&*operand.text)?)));
        let Some((label, target)) = named.filter(|_| is_jump(line)) else { return false };
        let position = |index: usize| (index - self.alone.partition_point(|&alone| alone < index)) as i64;
        let mut jump = format!("{} {}", line.mnemonic().text, position(target) - position(index));
        for operand in line.operands().iter().filter(|operand| operand.span != label.span) {
            jump += &format!(" {}", operand.text);
        }
        let help = format!(
            "a jump counts instructions from itself: write {}, and remove {}",
            crate::base::text::quoted(&jump),
            crate::base::text::quoted(&format!("{}:", label.text))
        );
        context.refuse::<()>(label.span, "GFSsembly has no labels", help);
        true
    }
}

fn is_jump(line: &Line<'_>) -> bool {
    super::manual::MANUAL.relative_jumps.iter().any(|jump| line.mnemonic().is(jump))
}
