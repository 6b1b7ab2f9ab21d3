//! TinyCpu's bytes as source again.

use std::collections::BTreeSet;

use super::encoding::{self, Operand};
use super::instructions::Mnemonic;

/// It assembles to the same bytes. Only a `LBL` can have a name, so a jump to any other byte keeps its number.
pub fn source(bytes: &[u8]) -> String {
    let is_label = |(address, decoded): (usize, Result<encoding::Instruction, String>)| {
        (decoded.ok()?.mnemonic == Mnemonic::Label).then_some(address)
    };
    let labels: BTreeSet<usize> = encoding::sweep(bytes).filter_map(is_label).collect();
    let name = |address: usize| labels.contains(&address).then(|| format!("L_{address:X}"));
    let mut text = String::new();
    for (address, decoded) in encoding::sweep(bytes) {
        text += &match decoded {
            Err(problem) => format!("    .byte 0x{:02X}  ; {problem}", bytes[address]),
            Ok(instruction) => match (instruction.mnemonic, instruction.operand) {
                (Mnemonic::Label, _) => instruction.text("0x", name(address).as_deref()),
                (Mnemonic::Call | Mnemonic::Jump(_), Some(Operand::Constant(target))) => {
                    format!(
                        "    {}",
                        instruction.text("0x", usize::try_from(target).ok().and_then(name).as_deref())
                    )
                }
                _ => format!("    {}", instruction.text("0x", None)),
            },
        };
        text.push('\n');
    }
    text
}
