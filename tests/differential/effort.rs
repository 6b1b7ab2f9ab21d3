//! A build's work stays in proportion to its program: for every random one, and for shapes that are made to be hard.

use std::path::Path;

use fastrand::Rng;
use gfsc::Options;
use gfsc::test_support::{self, Effort};

use crate::compare::{Bench, Limit};
use crate::require_agreement;
use crate::sample::Sample;

/// The most for each instruction of the lowered IR. A small program counts as this much larger than it is, since it
/// may be inlined and unrolled many times over.
const MOST_WORK: usize = 1000;
const MOST_FOR_CRANELIFT: usize = 40;
const SMALL: usize = 300;

/// What building `sample` costs, if that is out of proportion.
pub fn excess(path: &Path, sample: &Sample, options: &Options) -> Option<Effort> {
    let effort = test_support::effort(path, &sample.source(), options).expect("it was compiled");
    let size = effort.size + SMALL;
    (effort.work > MOST_WORK * size || effort.for_cranelift > MOST_FOR_CRANELIFT * size).then_some(effort)
}

fn require_proportion(name: &str, language: &'static str, text: &str) {
    let sample = Sample { input: "3 1".to_owned(), ..Sample::new(language, text) };
    require_agreement(&Bench::new(), name, &sample, Limit::OnlyIfEndless);
}

fn repeated(count: usize, part: impl FnMut(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// In the exact code, the cold path of each instruction leads to that of the next.
#[test]
fn plain_arithmetic() {
    let mut rng = Rng::with_seed(1);
    let body = repeated(1500, |_| {
        let mnemonic = ["add", "sub", "mul"][rng.usize(..3)];
        format!("{mnemonic} r0 r{}\nmod r0 1009\nadd r1 r0\n", rng.u8(1..4))
    });
    require_proportion("arithmetic", "gfs", &format!("mem 7\nload r1 0\nload r2 0\nload r3 0\n{body}log r1"));
}

/// Each jump could be a switch over the targets of all the others.
#[test]
fn many_computed_jumps() {
    const CELLS: usize = 60;
    let cells = repeated(CELLS, |cell| format!(" {}", cell % 3 + 1));
    let body = repeated(250, |number| {
        format!("load r0 {}\nadd r1 r0\nstore r1 {}\njmp r0\n", number % CELLS, (7 * number + 1) % CELLS)
    });
    require_proportion("computed jumps", "gfs", &format!("mem{cells}\n{body}log r1"));
}

#[test]
fn many_branches_to_a_run_of_labels() {
    let branches = repeated(2000, |number| format!("beq $t0 {number} l{number}\n"));
    let labels = repeated(2000, |number| format!("l{number}:\n"));
    require_proportion("labels", "ezasm", &format!("readi $t0\n{branches}{labels}printi $t0"));
}

/// What is learnt in one loop has to be carried through all the others.
#[test]
fn overlapping_loops() {
    let body = repeated(300, |number| {
        let (own, earlier) = (number % 10, number.saturating_sub(7));
        format!("l{number}:\nadd $t{own} $t{} 1\nblt $t{own} {number} l{earlier}\n", (own + 1) % 10)
    });
    require_proportion("overlapping loops", "ezasm", &format!("readi $t0\n{body}printi $t0"));
}

#[test]
fn deeply_nested_loops() {
    let heads = repeated(200, |depth| format!("${depth} = 0\nl{depth}:\n"));
    let tails = repeated(200, |up| format!("${0} = ${0} + 1\nto l{0} if ${0} < $900\n", 199 - up));
    require_proportion("nested loops", "fake", &format!("read $900\nread $900\n{heads}{tails}write $0"));
}

/// A value moves one register along in each round, so each round of an analysis learns one thing.
#[test]
fn a_long_chain_of_copies_in_a_loop() {
    let names: Vec<String> = (14..54).map(|number| format!("${number}")).collect();
    let chain = repeated(names.len() - 1, |number| format!("move {} {}\n", names[number], names[number + 1]));
    let loops = repeated(15, |number| format!("l{number}:\n{chain}inc $53\nblt $14 $a0 l{number}\n"));
    require_proportion("copies", "ezasm", &format!("readi $a0\ncall f\nprinti $14\nexit\nf:\n{loops}return"));
}

#[test]
fn a_long_chain_of_calls() {
    let routines = repeated(300, |number| {
        format!(
            "f{number}:\npush $s0\nadd $s0 $a0 1\ncall f{}\nadd $r0 $r0 $s0\npop $s0\nreturn\n",
            number + 1
        )
    });
    let text = format!("readi $a0\ncall f0\nprinti $r0\nexit 0\n{routines}f300:\nreturn");
    require_proportion("calls", "ezasm", &text);
}
