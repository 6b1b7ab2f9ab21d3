//! Compiles one program, really executes it, and compares that with its reference interpreter.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use gfsc::{Options, Outcome, test_support};
use gfsc_runtime::slow_path;

use crate::sample::Sample;
use crate::{effort, tracked};

/// Which step limit a program is compiled with. It changes the code, so a program that ends mostly gets none.
#[derive(Clone, Copy)]
pub enum Limit {
    OnlyIfEndless,
    /// This many thousandths of the steps that it takes. With 1000 it just finishes.
    Share(u64),
}

pub enum Failure {
    Refused(String),
    /// The options that it was compiled with, and what went wrong.
    WrongResult(Options, String),
    /// The result is right, but it was reached slowly for no reason.
    SlowPath(&'static str),
    /// The result is right, but building it took work out of proportion.
    SlowBuild(test_support::Effort),
    /// How a run under `--checks` or in the debugger differs from a plain one.
    Tracked(String),
}

pub struct Agreement {
    /// Without a limit, or else the sample's most.
    pub steps: u64,
    /// The options that it was compiled with.
    pub options: Options,
    /// The one that the optimised build took.
    pub slow_path: Option<&'static str>,
}

/// A folder to build and run in.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn compare(&self, sample: &Sample, limit: Limit) -> Result<Agreement, Failure> {
        let (path, source) = (self.path(sample.file_name()), sample.source());
        fs::write(self.path("library.ez"), &sample.library).expect("a writable folder");
        fs::write(self.path("input"), &sample.input).expect("a writable folder");
        let interpret = |options: &Options| {
            gfsc::interpret(&path, &source, sample.input.as_bytes(), options)
                .map_err(|error| Failure::Refused(error.to_string()))
        };
        let limited = sample.options.clone().max_steps(sample.most_steps);
        let mut expected = interpret(&limited)?;
        let steps = expected.steps;
        let options = match limit {
            Limit::Share(thousandths) => {
                let options = sample.options.clone().max_steps(steps * thousandths / 1000);
                expected = interpret(&options)?;
                options
            }
            Limit::OnlyIfEndless if expected.report.contains("stopped") => limited.clone(),
            Limit::OnlyIfEndless => sample.options.clone(),
        };
        let mut taken = None;
        for options in [false, true].map(|optimise| options.clone().optimise(optimise)) {
            let built = gfsc::compile(&path, &source, &for_target(&options));
            let built = built.map_err(|error| Failure::WrongResult(options.clone(), error.to_string()))?;
            let actual = self.execute(&built.bytes);
            if !actual.matches(&expected) {
                return Err(Failure::WrongResult(options, actual.beside(&expected)));
            }
            let is_needless = |&note: &&str| match note {
                slow_path::GENERAL_COPY => {
                    sample.is_foreseeable && !actual.slow_paths.contains(&slow_path::REPLAY)
                }
                _ if sample.language.starts_with("gfs") => {
                    !has_wide_literal(&source)
                        && test_support::goes_beyond_64_bits(&path, &source, &limited)
                            .is_ok_and(|is_wide| !is_wide)
                }
                // Speculative code leaves some faults to the replay. And a routine can spoil its caller's counter, and
                // so send a store out of the array and into code.
                _ => {
                    sample.is_foreseeable
                        && !expected.report.contains("fault")
                        && test_support::stored_addresses(&path, &source, sample.input.as_bytes(), &limited)
                            .is_ok_and(|stored| stored.is_disjoint(&instruction_addresses(&source)))
                }
            };
            if let Some(note) = actual.slow_paths.iter().copied().find(is_needless) {
                return Err(Failure::SlowPath(note));
            }
            taken = actual.slow_paths.first().copied();
        }
        if let Some(effort) = effort::excess(&path, sample, &options) {
            return Err(Failure::SlowBuild(effort));
        }
        if let Some(difference) = tracked::difference(&path, sample) {
            return Err(Failure::Tracked(difference));
        }
        Ok(Agreement { steps, options, slow_path: taken })
    }

    /// The first stage that changes what a program does, which has just been compared.
    pub fn first_wrong_stage(&self, sample: &Sample, options: &Options) -> Option<String> {
        test_support::first_wrong_stage(
            &self.path(sample.file_name()),
            &sample.source(),
            sample.input.as_bytes(),
            options,
        )
        .expect("it was accepted")
    }

    fn execute(&self, bytes: &[u8]) -> Execution {
        let (path, output) = (self.path("program.exe"), self.path("output"));
        let _ = fs::remove_file(&path);
        fs::write(&path, bytes).expect("a writable folder");
        #[cfg(unix)]
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .expect("our own file");
        let emulator = std::env::var_os("GFSC_TEST_EMULATOR");
        let mut command = Command::new(emulator.as_deref().unwrap_or(path.as_os_str()));
        command.args(emulator.map(|_| &path));
        command.env(slow_path::VARIABLE, "1").stderr(Stdio::piped());
        command.stdin(fs::File::open(self.path("input")).expect("the input"));
        command.stdout(fs::File::create(&output).expect("a writable folder"));
        let child = loop {
            match command.spawn() {
                // Another test's child can hold the file open for a moment.
                Err(error) if error.kind() == std::io::ErrorKind::ExecutableFileBusy => {
                    std::thread::yield_now()
                }
                result => break result.expect("the executable starts"),
            }
        };
        #[cfg(target_os = "linux")]
        restrain(&child);
        let ended = child.wait_with_output().expect("a child");
        let mut report = String::from_utf8_lossy(&ended.stderr).into_owned();
        let notes = [slow_path::REPLAY, slow_path::GENERAL_COPY, slow_path::INTERPRETER];
        let slow_paths: Vec<&str> = notes.into_iter().filter(|note| report.contains(note)).collect();
        slow_paths.iter().for_each(|note| report = report.replace(note, ""));
        Execution { status: ended.status, output: fs::read(output).expect("the output"), report, slow_paths }
    }
}

fn for_target(options: &Options) -> Options {
    match std::env::var("GFSC_TEST_TARGET") {
        Ok(target) => options.clone().target(&target),
        Err(_) => options.clone(),
    }
}

/// A program that has been compiled wrongly may never end, or never stop printing.
#[cfg(target_os = "linux")]
fn restrain(child: &std::process::Child) {
    use rustix::process::{Pid, Resource, Rlimit, prlimit};

    for (resource, most) in [(Resource::Cpu, 20), (Resource::Fsize, 256 << 20)] {
        // It may have ended already.
        let _ = prlimit(
            Some(Pid::from_child(child)),
            resource,
            Rlimit { current: Some(most), maximum: Some(most) },
        );
    }
}

/// In generated mini-MIPS, each line is a label, a number or an instruction.
fn instruction_addresses(source: &[u8]) -> BTreeSet<i64> {
    let text = String::from_utf8_lossy(source);
    let words = (0..).zip(text.lines().filter(|line| !line.ends_with(':')));
    words.filter(|(_, word)| word.parse::<i64>().is_err()).map(|(address, _)| address).collect()
}

fn has_wide_literal(source: &[u8]) -> bool {
    let is_wide = |word: &str| word.parse::<num_bigint::BigInt>().is_ok() && word.parse::<i64>().is_err();
    String::from_utf8_lossy(source).split_whitespace().any(is_wide)
}

struct Execution {
    status: std::process::ExitStatus,
    output: Vec<u8>,
    report: String,
    slow_paths: Vec<&'static str>,
}

impl Execution {
    fn matches(&self, expected: &Outcome) -> bool {
        self.status.code() == Some(expected.status.into())
            && self.output == expected.output
            && self.report == expected.report
    }

    fn beside(&self, expected: &Outcome) -> String {
        const SHOWN: usize = 200;
        let common = self.output.iter().zip(&expected.output).take_while(|(a, b)| a == b).count();
        let start = common.saturating_sub(SHOWN / 2);
        let excerpt =
            |output: &[u8]| output[start..output.len().min(start + SHOWN)].escape_ascii().to_string();
        format!(
            "interpreted: exit status: {}, {:?}, from byte {start} \"{}\"\ncompiled:    {}, {:?}, from byte {start} \"{}\"",
            expected.status,
            expected.report,
            excerpt(&expected.output),
            self.status,
            self.report,
            excerpt(&self.output),
        )
    }
}
