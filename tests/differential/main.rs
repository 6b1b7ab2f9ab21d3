//! Random programs, compiled at -O0 and -O2 and really executed, against the reference interpreters.
//!
//! `GFSC_PROGRAMS=100000 GFSC_FIRST_SEED=5000 cargo test --test differential -- --nocapture` tries that many,
//! from other seeds, and shows what they reached. The slices of `tiny` and `mutants` grow in proportion.
//! `GFSC_TEST_TARGET=aarch64-unknown-linux-gnu` and
//! `GFSC_TEST_EMULATOR=qemu-aarch64` have them compiled for another system and run there.

#![expect(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    clippy::print_stdout,
    reason = "tests use the system"
)]

mod classic;
mod compare;
mod corpus;
mod edges;
#[cfg(feature = "cli")]
mod editing;
mod effort;
mod ezasm;
mod fake;
mod gfs;
mod minimips;
mod mutants;
mod sample;
mod shrink;
mod structured;
mod tiny;
mod tinycpu;
mod tracked;
mod writer;

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use gfsc_runtime::slow_path;

use compare::{Agreement, Bench, Failure, Limit};
use sample::Sample;

/// How many programs the tests below compare between them, unless more are asked for.
const USUAL_PROGRAMS: u64 = 4000;

/// What some programs reached.
#[derive(Default)]
struct Tally {
    steps: Vec<u64>,
    /// How many programs each pass changed, and how many took each slow path.
    counts: BTreeMap<&'static str, usize>,
}

impl Tally {
    fn expect_typical_steps(&mut self, least: u64) -> &Self {
        self.steps.sort_unstable();
        let median = self.steps[self.steps.len() / 2];
        println!("{} programs, with a median of {median} steps: {:?}", self.steps.len(), self.counts);
        assert!(median >= least, "most programs stop too early to test much");
        self
    }

    /// A pass or a path that hardly any program reaches is hardly tested.
    fn expect_reached(&self, names: impl IntoIterator<Item = &'static str>) {
        // A smaller sample, as is run under an emulator, cannot measure one in fifty.
        if setting("GFSC_PROGRAMS").is_some_and(|count| count < USUAL_PROGRAMS) {
            return;
        }
        for name in names {
            let (count, all) = (self.counts.get(name).copied().unwrap_or(0), self.steps.len());
            assert!(50 * count >= all, "only {count} of {all} programs reach `{}`", name.trim());
        }
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a number"))
}

/// The seeds for a test that usually tries `usual_count` programs.
fn seeds(usual_count: u64) -> Range<u64> {
    let first = setting("GFSC_FIRST_SEED").unwrap_or(0);
    let count = (setting("GFSC_PROGRAMS").unwrap_or(USUAL_PROGRAMS) * usual_count).div_ceil(USUAL_PROGRAMS);
    first..first + count
}

fn compare_many(usual_count: u64, generate: impl Fn(&mut Rng) -> Sample) -> Tally {
    let (bench, mut tally) = (Bench::new(), Tally::default());
    for seed in seeds(usual_count) {
        let mut rng = Rng::with_seed(seed);
        let sample = generate(&mut rng);
        let limit = match rng.u8(..6) {
            0 => Limit::Share(rng.u64(..1000)),
            1 => Limit::Share(1000),
            _ => Limit::OnlyIfEndless,
        };
        let agreement = require_agreement(&bench, &format!("seed {seed}"), &sample, limit);
        let passes = gfsc::test_support::passes_that_change(
            &bench.path(sample.file_name()),
            &sample.source(),
            &agreement.options,
        );
        for name in passes
            .unwrap_or_else(|error| panic!("seed {seed}: {error}{sample}"))
            .into_iter()
            .chain(agreement.slow_path)
        {
            *tally.counts.entry(name).or_default() += 1;
        }
        // The interpreter of the IR has to be right too, if it is to blame the right stage.
        if seed % 10 == 0 && agreement.steps < 20_000 {
            assert_eq!(bench.first_wrong_stage(&sample, &agreement.options), None, "seed {seed}\n{sample}");
        }
        tally.steps.push(agreement.steps);
    }
    tally
}

/// Fails with the smallest program that it can find to go wrong in the same way.
fn require_agreement(bench: &Bench, name: &str, sample: &Sample, limit: Limit) -> Agreement {
    let failure = match bench.compare(sample, limit) {
        Ok(agreement) => return agreement,
        Err(failure) => failure,
    };
    // A program with lines missing may have good reason for any other slow path.
    let is_alike = |other: &Failure| match (&failure, other) {
        (Failure::WrongResult(..), Failure::WrongResult(..)) | (Failure::Tracked(_), Failure::Tracked(_)) => {
            true
        }
        (Failure::SlowPath(first), Failure::SlowPath(second)) => [*first, *second] == [slow_path::REPLAY; 2],
        _ => false,
    };
    let still_fails = |smaller: &Sample| bench.compare(smaller, limit).is_err_and(|other| is_alike(&other));
    let small = if is_alike(&failure) { shrink::shrink(sample.clone(), still_fails) } else { sample.clone() };
    let problem = match bench.compare(&small, limit).err().unwrap_or(failure) {
        Failure::Refused(message) | Failure::Tracked(message) => message,
        Failure::WrongResult(options, difference) => {
            let blamed = bench.first_wrong_stage(&small, &options);
            format!(
                "{options:?}\n{difference}\n{}",
                blamed.as_deref().unwrap_or("the IR is right, so the back end is wrong")
            )
        }
        Failure::SlowPath(note) => format!("a needless {note}"),
        Failure::SlowBuild(effort) => format!("a build out of proportion: {effort:?}"),
    };
    panic!(
        "{name}, in {}, cut from {} parts to {}:\n{small}\n{problem}",
        small.language,
        sample.parts(),
        small.parts()
    );
}

/// In two halves, so that both cores have work.
fn structured_programs(half: u64) {
    let generate = |rng: &mut Rng| {
        rng.seed(2 * rng.get_seed() + half);
        let language = structured::LANGUAGES[rng.usize(..structured::LANGUAGES.len())];
        structured::sample(rng, language)
    };
    compare_many(1250, generate).expect_typical_steps(500).expect_reached(gfsc::test_support::passes());
}

#[test]
fn structured_programs_reach_every_pass() {
    structured_programs(0);
}

#[test]
fn more_structured_programs_reach_every_pass() {
    structured_programs(1);
}

#[test]
fn gfs() {
    compare_many(400, |rng| Sample::new("gfs", gfs::program(rng, 14)))
        .expect_typical_steps(100)
        .expect_reached([slow_path::REPLAY, slow_path::GENERAL_COPY]);
}

#[test]
fn gfs_second_revision() {
    compare_many(100, |rng| Sample::new("gfs-v2", gfs::program(rng, 14))).expect_typical_steps(100);
}

#[test]
fn ezasm() {
    compare_many(200, |rng| ezasm::sample(rng, 14))
        .expect_typical_steps(100)
        .expect_reached([slow_path::GENERAL_COPY]);
}

#[test]
fn minimips() {
    compare_many(200, minimips::sample).expect_typical_steps(100).expect_reached([slow_path::REPLAY]);
}

#[test]
fn minimips_bytecode() {
    compare_many(100, minimips::bytecode).expect_typical_steps(10);
}

#[test]
fn minimips_classic() {
    compare_many(200, classic::sample).expect_typical_steps(100);
}

#[test]
fn fake() {
    compare_many(200, |rng| fake::sample(rng, 14)).expect_typical_steps(100);
}

#[test]
fn tinycpu() {
    compare_many(200, tinycpu::sample).expect_typical_steps(100);
}

#[test]
fn tinycpu_bytecode() {
    compare_many(100, tinycpu::bytecode).expect_typical_steps(5);
}

#[test]
fn edge_values() {
    let bench = Bench::new();
    for sample in edges::samples() {
        require_agreement(&bench, "edge values", &sample, Limit::OnlyIfEndless);
    }
}

/// These are cut into several functions.
#[test]
fn large_programs() {
    let generate = |rng: &mut Rng| match rng.u8(..3) {
        0 => Sample::new("gfs", gfs::program(rng, 500)),
        1 => ezasm::sample(rng, 500),
        _ => fake::sample(rng, 500),
    };
    compare_many(3, generate).expect_typical_steps(1000);
}

#[test]
fn tangled_programs() {
    let mut tally = compare_many(2, ezasm::tangle);
    assert_eq!(
        tally.expect_typical_steps(10).counts.get("check_elimination"),
        None,
        "they were given a fast copy"
    );
}
