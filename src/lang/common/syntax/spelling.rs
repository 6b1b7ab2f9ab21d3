//! Finds the word that another is a slip for.

use std::cmp::Reverse;

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'c>(word: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    const LONGEST: usize = 64;
    let word = Some(word).filter(|word| word.len() <= LONGEST)?.to_lowercase();
    let allowed = word.len().div_ceil(4);
    let scored =
        candidates.filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed).map(|candidate| {
            let lower = candidate.to_lowercase();
            let shared = word.bytes().zip(lower.bytes()).take_while(|(ours, theirs)| ours == theirs).count();
            (strsim::osa_distance(&word, &lower), Reverse(shared), candidate)
        });
    scored
        .min()
        .filter(|&(distance, ..)| distance <= allowed && distance < word.len())
        .map(|(.., candidate)| candidate)
}

/// Whether someone who meant `mnemonic` might well have typed `word`.
///
/// Mnemonics are so short that most words are a letter away from one. So a wrong letter counts only if its key is
/// beside the right one, or both are vowels.
pub fn is_slip(word: &str, mnemonic: &str) -> bool {
    if word.len() > 2 * mnemonic.len() {
        return false;
    }
    let (word, mnemonic) = (word.to_lowercase().into_bytes(), mnemonic.to_lowercase().into_bytes());
    if mnemonic.len() > 4 {
        return word.len() > 7 || strsim::generic_damerau_levenshtein(&word, &mnemonic) <= 1;
    }
    let wrong: Vec<usize> =
        (0..word.len().min(mnemonic.len())).filter(|&at| word[at] != mnemonic[at]).collect();
    match wrong[..] {
        [at] if word.len() == mnemonic.len() => are_alike(word[at], mnemonic[at]),
        _ => mnemonic.len() > 1 && strsim::generic_damerau_levenshtein(&word, &mnemonic) <= 1,
    }
}

fn are_alike(first: u8, second: u8) -> bool {
    const KEYBOARD: [&[u8]; 4] = [b"1234567890", b"qwertyuiop", b"asdfghjkl", b"zxcvbnm"];
    let place = |key: u8| {
        (0..).zip(KEYBOARD).find_map(|(row, keys)| Some((row, keys.iter().position(|&other| other == key)?)))
    };
    let are_beside = place(first).zip(place(second)).is_some_and(
        |((row, column), (other_row, other_column)): ((u8, usize), _)| {
            row.abs_diff(other_row) <= 1 && column.abs_diff(other_column) <= 1
        },
    );
    are_beside || [first, second].iter().all(|letter| b"aeiou".contains(letter))
}

#[cfg(test)]
mod tests {
    use super::is_slip;

    #[test]
    fn a_slip_is_a_lost_doubled_swapped_or_neighbouring_letter() {
        for (word, mnemonic) in [
            ("ad", "add"),
            ("sett", "set"),
            ("laod", "load"),
            ("lig", "log"),
            ("jamp", "jump"),
            ("stpre", "store"),
        ] {
            assert!(is_slip(word, mnemonic), "{word}");
        }
        for (word, mnemonic) in
            [("mop", "mod"), ("sum", "sub"), ("get", "set"), ("jx", "j"), ("start", "store")]
        {
            assert!(!is_slip(word, mnemonic), "{word}");
        }
    }
}
