//! Random programs, compiled at -O0 and -O2 and really executed, against the reference interpreters.
//!
//! `GFSC_PROGRAMS=20000 GFSC_FIRST_SEED=1000 cargo test --release --test differential` tries more of them.

mod edges;
mod ezasm;
mod fake;
mod gfs;
mod minimips;
mod tinycpu;
mod writer;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use gfsc::Options;

/// Enough for most generated programs to end by themselves.
const STEP_LIMIT: u64 = 20_000;

struct Sample {
    source: Vec<u8>,
    input: String,
    options: Options,
    /// A file that it imports as `library.ez`.
    library: Option<String>,
}

impl Sample {
    fn new(language: &str, source: impl Into<Vec<u8>>) -> Self {
        Self {
            source: source.into(),
            input: String::new(),
            options: Options::default().language(language),
            library: None,
        }
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a number"))
}

/// Compares `count` programs, of which at least half must take `typical_steps` steps.
fn compare(file: &str, count: u64, typical_steps: u64, generate: impl Fn(&mut Rng) -> Sample) {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let first = setting("GFSC_FIRST_SEED").unwrap_or(0);
    let count = setting("GFSC_PROGRAMS").map_or(count, |wanted| (wanted * count).div_ceil(200));
    let compare_seed = |seed| {
        let mut rng = Rng::with_seed(seed);
        compare_one(&scratch.path().join(file), &format!("seed {seed}"), generate(&mut rng), Some(&mut rng))
    };
    let mut steps: Vec<u64> = (first..first + count).map(compare_seed).collect();
    steps.sort_unstable();
    println!("{count} programs, with a median of {} steps", steps[steps.len() / 2]);
    assert!(steps[steps.len() / 2] >= typical_steps, "most programs stop too early to test much: {steps:?}");
}

/// With `rng`, the program is sometimes stopped early. Returns how many steps it would have taken.
fn compare_one(path: &Path, name: &str, sample: Sample, rng: Option<&mut Rng>) -> u64 {
    let Sample { source, input, options, library } = sample;
    let library = library.unwrap_or_default();
    fs::write(path.with_file_name("library.ez"), &library).expect("a writable folder");
    fs::write(path.with_file_name("input"), &input).expect("a writable folder");
    let shown = str::from_utf8(&source).map_or_else(|_| format!("{source:02x?}"), str::to_owned);
    let context = format!("{name}, input {input:?}\n{shown}\n{library}");
    let interpret = |options: &Options| {
        gfsc::interpret(path, &source, input.as_bytes(), options)
            .unwrap_or_else(|error| panic!("{error}{context}"))
    };

    // The limit changes the code, so a program that ends is mostly compiled without one.
    let limited = options.clone().max_steps(STEP_LIMIT);
    let first = interpret(&limited);
    let options = match rng.map(|rng| (rng.u8(..6), rng.u64(..=first.steps))) {
        Some((0, sooner)) => options.max_steps(sooner),
        Some((1, _)) => options.max_steps(first.steps),
        _ if first.report.contains("stopped") => limited,
        _ => options,
    };
    let expected = interpret(&options);
    for optimise in [false, true] {
        let options = options.clone().optimise(optimise);
        let executable =
            gfsc::compile(path, &source, &options).unwrap_or_else(|error| panic!("{error}{context}"));
        let actual = execute(&path.with_file_name("program"), &executable.bytes);
        let text = |bytes: &[u8]| bytes.escape_ascii().to_string();
        assert!(
            (actual.status.code(), &actual.stdout, &*actual.stderr)
                == (Some(expected.status.into()), &expected.output, expected.report.as_bytes()),
            "{context}\n{options:?}\ninterpreted: {} {} {}\ncompiled:    {} {} {}",
            expected.status,
            text(&expected.output),
            text(expected.report.as_bytes()),
            actual.status.code().unwrap_or(-1),
            text(&actual.stdout),
            text(&actual.stderr),
        );
    }
    first.steps
}

fn execute(path: &Path, bytes: &[u8]) -> std::process::Output {
    let _ = fs::remove_file(path);
    fs::write(path, bytes)
        .and_then(|()| fs::set_permissions(path, PermissionsExt::from_mode(0o755)))
        .expect("a writable folder");
    loop {
        let input = fs::File::open(path.with_file_name("input")).expect("the input");
        match Command::new(path).stdin(input).output() {
            // Another test's child can hold the file open for a moment.
            Err(error) if error.kind() == std::io::ErrorKind::ExecutableFileBusy => std::thread::yield_now(),
            result => return result.expect("the executable starts"),
        }
    }
}

#[test]
fn gfs() {
    compare("random.gfs", 400, 100, |rng| Sample::new("gfs", gfs::program(rng, 14)));
}

#[test]
fn gfs_second_revision() {
    compare("random.gfs", 100, 100, |rng| Sample::new("gfs-v2", gfs::program(rng, 14)));
}

#[test]
fn ezasm() {
    compare("random.ez", 200, 100, |rng| ezasm::sample(rng, 14));
}

#[test]
fn minimips() {
    compare("random.asm", 200, 100, minimips::sample);
}

#[test]
fn minimips_bytecode() {
    compare("random.bin", 100, 10, minimips::bytecode);
}

#[test]
fn fake() {
    compare("random.asm", 200, 100, |rng| fake::sample(rng, 14));
}

#[test]
fn tinycpu() {
    compare("random.asm", 200, 100, tinycpu::sample);
}

#[test]
fn tinycpu_bytecode() {
    compare("random.bin", 100, 5, tinycpu::bytecode);
}

#[test]
fn edge_values() {
    let scratch = tempfile::tempdir().unwrap();
    for sample in edges::samples() {
        compare_one(&scratch.path().join("edge.txt"), "edge values", sample, None);
    }
}

/// These are cut into several functions.
#[test]
fn large_programs() {
    compare("random.txt", 3, 1000, |rng| match rng.u8(..3) {
        0 => Sample::new("gfs", gfs::program(rng, 500)),
        1 => ezasm::sample(rng, 500),
        _ => fake::sample(rng, 500),
    });
}
