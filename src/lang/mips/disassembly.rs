//! What both dialects need in order to turn words back into text.

use std::collections::BTreeSet;

/// One word as a line of source.
pub struct Piece {
    /// With [`ADDRESS`] in it, if it has a `target`.
    pub text: String,
    pub target: Option<usize>,
}

pub const ADDRESS: &str = "{address}";

impl Piece {
    pub fn plain(text: impl ToString) -> Self {
        Self { text: text.to_string(), target: None }
    }
}

/// Each target in the program, or just past it, gets a label that is named after its address.
pub fn with_labels(pieces: &[Piece]) -> String {
    let targets: BTreeSet<usize> =
        pieces.iter().filter_map(|piece| piece.target).filter(|&target| target <= pieces.len()).collect();
    let mut text = String::new();
    for address in 0..=pieces.len() {
        if targets.contains(&address) {
            text += &format!("L{address}:\n");
        }
        let Some(piece) = pieces.get(address) else { break };
        let name = piece
            .target
            .map(|target| if targets.contains(&target) { format!("L{target}") } else { target.to_string() });
        text += &format!("    {}\n", piece.text.replace(ADDRESS, &name.unwrap_or_default()));
    }
    text
}
