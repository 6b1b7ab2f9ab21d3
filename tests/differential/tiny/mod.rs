//! Every sequence of up to three instructions from an alphabet, in each of four settings.
//!
//! Most bugs in a compiler show in some tiny program, and these have no generator's habits. There are millions, so a run
//! takes a slice: usually all the single instructions, and a few hundred pairs and triples. `GFSC_PROGRAMS=1100000`
//! reaches all the pairs, and no sequence comes twice before every one has come.

pub mod alphabets;

use crate::compare::{Bench, Limit};
use crate::sample::Sample;
use crate::{require_agreement, seeds};
use alphabets::Alphabet;

/// A prime that is larger than any alphabet, so that stepping by it visits each program once.
const STRIDE: u64 = 1_000_003;
/// Hardly any of these programs ends later than this, if at all.
const MOST_STEPS: u64 = 3000;

impl Alphabet {
    pub fn letters(&self) -> Vec<&'static str> {
        self.letters.split(" | ").collect()
    }

    /// How many programs have a sequence of `length` letters.
    fn count(&self, length: u32) -> u64 {
        self.settings.len() as u64 * (self.letters().len() as u64).pow(length)
    }

    /// The digits of `number` choose the setting, and then each letter.
    fn program(&self, length: u32, mut number: u64) -> Sample {
        let mut choose = |choices: &[&'static str]| {
            let digit = number % choices.len() as u64;
            number /= choices.len() as u64;
            choices[digit as usize]
        };
        let (setting, letters) = (choose(&self.settings), self.letters());
        let [back, last, ahead] = ["back", "last", "ahead"].map(|name| self.label.replace("NAME", name));
        let mut sequence = vec![back.as_str()];
        for _ in 1..length {
            sequence.push(choose(&letters));
        }
        sequence.extend([last.as_str(), choose(&letters), ahead.as_str()]);

        let code = setting.replace("SHOW", self.show).replace("SEQUENCE", &sequence.join(" | "));
        let leaf = if code.contains("leaf") { self.leaf } else { "" };
        let text = [self.start, &code, leaf].join(" | ").replace(" | ", "\n");
        Sample {
            input: self.input.to_owned(),
            library: if text.contains("import") { "other:\nprinti 77\nreturn" } else { "" }.to_owned(),
            most_steps: MOST_STEPS,
            ..Sample::new(self.language, text)
        }
    }
}

fn enumerate(alphabet: &Alphabet) {
    let bench = Bench::new();
    let slice = 2 * alphabet.letters().len() as u64;
    for (length, usual_count) in [(1, alphabet.count(1)), (2, slice), (3, slice)] {
        let (all, mut tried) = (alphabet.count(length), 0);
        for seed in seeds(usual_count).take(all as usize) {
            let sample = alphabet.program(length, seed % all * STRIDE % all);
            require_agreement(&bench, &format!("seed {seed}"), &sample, Limit::OnlyIfEndless);
            tried += 1;
        }
        println!("{}: {tried} of the {all} programs with {length} letters", alphabet.language);
    }
}

#[test]
fn each_alphabet_has_every_instruction() {
    for alphabet in alphabets::ALL {
        // Each program has labels anyway.
        let words: Vec<&str> = alphabet.letters.split(' ').chain(alphabet.label.split(' ')).collect();
        for entry in gfsc::test_support::instructions(alphabet.language) {
            assert!(words.contains(&entry.name()), "{} lacks `{}`", alphabet.language, entry.name());
        }
    }
}

#[test]
fn gfs() {
    enumerate(&alphabets::GFS);
}

#[test]
fn ezasm() {
    enumerate(&alphabets::EZASM);
}

#[test]
fn minimips() {
    enumerate(&alphabets::MINIMIPS);
}

#[test]
fn minimips_classic() {
    enumerate(&alphabets::MINIMIPS_CLASSIC);
}

#[test]
fn fake() {
    enumerate(&alphabets::FAKE);
}

#[test]
fn tinycpu() {
    enumerate(&alphabets::TINYCPU);
}
