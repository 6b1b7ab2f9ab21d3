//! The examples, cases and benchmarks with a few changes each, so that features meet that no generator combines.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::compare::{Bench, Limit};
use crate::sample::Sample;
use crate::tiny::alphabets;
use crate::{corpus, require_agreement, seeds};

const FOLDERS: [&str; 3] = ["examples", "tests/cases", "benches/programs"];
const MOST_MUTATIONS: usize = 4;
const MOST_STEPS: u64 = 50_000;
const FEW_STEPS: u64 = 2000;
/// The few programs that are longer would take most of the time.
const MOST_LINES: usize = 250;
const EDGES: [i64; 14] =
    [0, 1, -1, 2, 4, -4, 8, 31, 32, 1023, 32767, i32::MAX as i64, i32::MIN as i64, i64::MAX];
/// For a program that has no input of its own.
const INPUT: &str = "6 3 1 4 1 5 9 2 6 5 3 5 8 9 7 9 3 2 3 8 4 6";

struct Original {
    name: String,
    language: &'static str,
    /// Without comments and blank lines, and with one blank between words.
    lines: Vec<String>,
    input: String,
}

impl Original {
    /// `None` if it is not UTF-8.
    fn read(path: &Path, language: &'static str) -> Option<Self> {
        // A mutant is in another folder than the files that it imports.
        let import = format!("import \"{}/", path.parent()?.display()).replace('\\', "/");
        let text = fs::read_to_string(path).ok()?.replace("import \"", &import);
        let mut lines = Vec::new();
        for line in text.lines() {
            let comment = ["#", ";", "--", "//"].iter().filter_map(|mark| line.find(mark)).min();
            let words: Vec<&str> = line[..comment.unwrap_or(line.len())].split([' ', '\t', ',']).collect();
            let code = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
            lines.push(if line.contains(['"', '\'']) && !code.is_empty() {
                line.trim().to_owned()
            } else {
                code
            });
        }
        lines.retain(|line| !line.is_empty());
        let input = fs::read_to_string(path.with_extension("in")).unwrap_or_else(|_| INPUT.to_owned());
        Some(Self { name: path.display().to_string(), language, lines, input })
    }

    fn sample(&self, lines: &[String]) -> Sample {
        Sample {
            input: self.input.clone(),
            most_steps: MOST_STEPS,
            ..Sample::new(self.language, lines.join("\n"))
        }
    }
}

fn is_accepted(sample: &Sample) -> bool {
    gfsc::interpret(sample.file_name(), &sample.source(), b"", &sample.options.clone().max_steps(0)).is_ok()
}

/// Such a program would write hundreds of megabytes in the usual number of steps.
fn prints_huge_numbers(sample: &Sample) -> bool {
    let options = sample.options.clone().max_steps(FEW_STEPS);
    let outcome = gfsc::interpret(sample.file_name(), &sample.source(), sample.input.as_bytes(), &options);
    outcome.is_ok_and(|outcome| outcome.output.len() as u64 > 20 * FEW_STEPS)
}

fn originals() -> Vec<Original> {
    let mut originals = Vec::new();
    for language in gfsc::test_support::languages() {
        for path in FOLDERS.iter().flat_map(|folder| corpus::sources(folder, language)) {
            originals.extend(Original::read(&path, language));
        }
    }
    originals.retain(|original| {
        (1..=MOST_LINES).contains(&original.lines.len()) && is_accepted(&original.sample(&original.lines))
    });
    originals
}

struct Mutator<'a> {
    rng: &'a mut Rng,
    original: &'a Original,
    /// The programs in the same language.
    relatives: Vec<&'a Original>,
}

impl Mutator<'_> {
    fn mutant(&mut self) -> Sample {
        let mut lines = self.original.lines.clone();
        if self.original.name.contains("benches") && self.rng.u8(..4) > 0 {
            lines = scaled_down(&lines, self.rng.i64(5..40));
        }
        let mut left = self.rng.usize(1..=MOST_MUTATIONS);
        while left > 0 {
            let changed = self.mutated(lines.clone());
            if changed != lines && !changed.is_empty() && is_accepted(&self.original.sample(&changed)) {
                (lines, left) = (changed, left - 1);
            }
        }
        let mut sample = self.original.sample(&lines);
        if prints_huge_numbers(&sample) {
            sample.most_steps = FEW_STEPS;
        }
        let wide = Sample { options: sample.options.clone().word_size(8), ..sample.clone() };
        if sample.language == "ezasm" && self.rng.u8(..8) == 0 && is_accepted(&wide) { wide } else { sample }
    }

    fn mutated(&mut self, mut lines: Vec<String>) -> Vec<String> {
        let [here, there] = [(); 2].map(|()| self.rng.usize(..lines.len()));
        match self.rng.u8(..10) {
            0 => _ = lines.remove(here),
            1 => lines.insert(here, lines[there].clone()),
            2 => lines.swap(here, there),
            3 => {
                let next = (here + 1) % lines.len();
                lines.swap(here, next);
            }
            4 | 5 => {
                let word = self.word_of(&lines[there]);
                lines[here] = self.with_word(&lines[here], &word);
            }
            6 => {
                let edge = EDGES[self.rng.usize(..EDGES.len())];
                lines[here] = self.with_word(&lines[here], &edge.to_string());
            }
            7 => {
                let other = &self.relatives[self.rng.usize(..self.relatives.len())].lines;
                let stretch = other[self.rng.usize(..other.len())..].iter().take(self.rng.usize(1..8));
                lines.splice(here..here, stretch.cloned());
            }
            _ => self.insert_a_letter(&mut lines, here, there),
        }
        lines
    }

    fn word_of(&mut self, line: &str) -> String {
        let words: Vec<&str> = line.split(' ').collect();
        words[self.rng.usize(..words.len())].trim_end_matches(':').to_owned()
    }

    /// `line` with `word` in the place of one of its own.
    fn with_word(&mut self, line: &str, word: &str) -> String {
        let mut words: Vec<&str> = line.split(' ').collect();
        let index = self.rng.usize(..words.len());
        words[index] = word;
        words.join(" ")
    }

    /// Puts one of the tiny programs' instructions at `here`, and any label that it names at `there`.
    fn insert_a_letter(&mut self, lines: &mut Vec<String>, here: usize, there: usize) {
        let language = self.original.language.trim_end_matches("-v2");
        let alphabet =
            alphabets::ALL.iter().find(|alphabet| alphabet.language == language).expect("one each");
        let letters = alphabet.letters();
        let letter = letters[self.rng.usize(..letters.len())];
        lines.insert(here, letter.to_owned());
        if let Some(name) = ["back", "last", "ahead"].into_iter().find(|name| letter.contains(name)) {
            lines.insert(there, alphabet.label.replace("NAME", name));
        }
    }
}

/// A benchmark that ends soon is compiled as it ships, with no step limit. Numbers that were equal stay equal.
fn scaled_down(lines: &[String], most: i64) -> Vec<String> {
    let scaled = |word: &str| match word.parse::<i64>() {
        Ok(number) if number >= 200 => (most - number % 3).to_string(),
        _ => word.to_owned(),
    };
    lines.iter().map(|line| line.split(' ').map(scaled).collect::<Vec<_>>().join(" ")).collect()
}

/// In two halves, so that both cores have work.
fn mutants(half: u64) {
    let (bench, originals) = (Bench::new(), originals());
    assert!(originals.len() > 250, "only {} programs were found", originals.len());
    let (mut tried, mut ended) = (0, 0);
    for seed in seeds(150).map(|seed| 2 * seed + half) {
        let rng = &mut Rng::with_seed(seed);
        let original = &originals[rng.usize(..originals.len())];
        let relatives = originals.iter().filter(|other| other.language == original.language).collect();
        let sample = Mutator { rng, original, relatives }.mutant();
        let name = format!("seed {seed}, from {}", original.name);
        let agreement = require_agreement(&bench, &name, &sample, Limit::OnlyIfEndless);
        tried += 1;
        ended += usize::from(agreement.steps < sample.most_steps);
    }
    println!("{tried} mutants, of which {ended} end by themselves");
    assert!(2 * ended >= tried, "most mutants are compiled with a step limit");
}

#[test]
fn mutants_agree() {
    mutants(0);
}

#[test]
fn more_mutants_agree() {
    mutants(1);
}
