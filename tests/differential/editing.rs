//! Laying a program out, and re-aiming its jumps, keep what it does. Both are tried on every case and on random programs.

#[path = "../cli/client.rs"]
mod client;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use fastrand::Rng;
use serde_json::Value;

use crate::sample::Sample;
use crate::{classic, corpus, ezasm, fake, gfs, minimips, structured, tinycpu};
use client::{Client, edited, range};

struct Program {
    language: &'static str,
    /// Its imports are beside this.
    path: PathBuf,
    text: String,
    input: Vec<u8>,
    options: gfsc::Options,
}

impl Program {
    /// The output and the status of another text of it. `None` if that is refused, or does not end.
    fn behaviour(&self, text: &str) -> Option<(Vec<u8>, u8)> {
        let outcome = gfsc::interpret(
            &self.path,
            text.as_bytes(),
            &self.input,
            &self.options.clone().max_steps(2_000_000),
        )
        .ok()?;
        (outcome.status != 124).then_some((outcome.output, outcome.status))
    }

    fn formatted(&self, text: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gfsc"));
        command
            .args(["fmt", "--lang", self.language, "-"])
            .current_dir(self.path.parent().expect("a folder"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("gfsc starts");
        child.stdin.take().expect("a pipe").write_all(text.as_bytes()).expect("it reads all");
        let output = child.wait_with_output().expect("it ends");
        assert!(output.status.success(), "{text}");
        String::from_utf8(output.stdout).expect("the encoding stays")
    }
}

fn programs() -> Vec<Program> {
    let (cases, mut programs) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"), Vec::new());
    for language in gfsc::test_support::languages() {
        for path in corpus::sources("tests/cases", language) {
            let (input, options) = (
                fs::read(path.with_extension("in")).unwrap_or_default(),
                gfsc::Options::default().language(language),
            );
            programs.extend(fs::read_to_string(&path).map(|text| Program {
                language,
                path,
                text,
                input,
                options,
            }));
        }
    }
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut samples =
            vec![Sample::new("gfs", gfs::program(rng, 14)), ezasm::sample(rng, 14), minimips::sample(rng)];
        samples.extend([classic::sample(rng), fake::sample(rng, 14), tinycpu::sample(rng)]);
        samples.extend(structured::LANGUAGES.map(|language| structured::sample(rng, language)));
        for sample in samples.into_iter().filter(|sample| sample.library.is_empty()) {
            let (text, path) =
                (String::from_utf8_lossy(&sample.source()).into_owned(), cases.join("random.txt"));
            programs.push(Program {
                language: sample.language,
                path,
                text,
                input: sample.input.into(),
                options: sample.options,
            });
        }
    }
    programs
}

/// With other blanks and commas between its words, and more comments. A line that has quotes or a comment stays.
fn untidied(program: &Program, rng: &mut Rng) -> String {
    let mark = if program.language == "tinycpu" { ";" } else { "#" };
    let mut text = String::new();
    for line in program.text.lines() {
        if line.contains(['"', '\'', '#', ';', '(']) || line.contains("--") || !line.is_ascii() {
            text += line;
        } else {
            text += ["", " ", "\t", "      "][rng.usize(..4)];
            text.extend(line.split(' ').flat_map(|word| [word, [" ", "\t", ", ", "\u{a0}"][rng.usize(..4)]]));
            text.extend((rng.u8(..4) == 0).then(|| format!("{mark} A note, {}", rng.u8(..))));
        }
        text += ["\n", "\r\n"][rng.usize(..2)];
    }
    text
}

#[test]
fn formatting_keeps_the_words_and_the_behaviour_and_is_idempotent() {
    let letters = |text: &str| text.to_lowercase().matches(char::is_alphanumeric).collect::<String>();
    let (mut rng, mut count) = (Rng::with_seed(0), 0);
    for program in programs() {
        let Some(behaviour) = program.behaviour(&program.text) else { continue };
        let untidy = untidied(&program, &mut rng);
        let tidy = program.formatted(&untidy);
        assert_eq!(program.behaviour(&tidy), Some(behaviour), "{tidy}");
        assert_eq!(
            (letters(&tidy), tidy.matches("\r\n").count()),
            (letters(&untidy), untidy.matches("\r\n").count())
        );
        assert_eq!(program.formatted(&tidy), tidy);
        count += 1;
    }
    assert!(count > 500, "{count}");
}

fn re_aim(client: &mut Client, uri: &str, lines: &mut Vec<String>) -> bool {
    let Some(edits) = client.action(uri, 0, "Re-aim") else { return false };
    *lines = edited(&lines.join("\n"), &edits).split('\n').map(str::to_owned).collect();
    for edit in edits.as_array().expect("a list") {
        client.change(uri, edit["range"].clone(), edit["newText"].as_str().expect("text"));
    }
    true
}

#[test]
fn inserting_or_deleting_lines_and_re_aiming_keeps_the_behaviour() {
    let (mut client, mut rng, mut count) = (Client::start(), Rng::with_seed(0), 0);
    let uri = "file:///a.gfs";
    for program in programs().iter().filter(|program| program.language.starts_with("gfs")) {
        let Some(behaviour) = program.behaviour(&program.text).filter(|&(_, status)| status == 0) else {
            continue;
        };
        let tidy = program.formatted(&program.text);
        // An offset in a register is worked out by the program, so nothing can re-aim it.
        if tidy.lines().any(|line| line.starts_with('j') && line[3..].trim_start().starts_with(['r', '@'])) {
            continue;
        }
        for sends_everything in [false, true, false, true] {
            let mut lines: Vec<String> = tidy.replace('\r', "").split('\n').map(str::to_owned).collect();
            client.open(uri, &lines.join("\n"));
            let send =
                |client: &mut Client, lines: &[String], range: Value, text: &str| match sends_everything {
                    true => client.change(uri, Value::Null, &lines.join("\n")),
                    false => client.change(uri, range, text),
                };
            for number in 0..4 {
                let (at, new) = (
                    rng.usize(..lines.len()),
                    format!("{}-- added {number}", ["set r1 r1 ", "add r2 0 ", ""][rng.usize(..3)]),
                );
                lines.insert(at, new.clone());
                send(&mut client, &lines, range((at, 0), (at, 0)), &format!("{new}\n"));
            }
            count += usize::from(re_aim(&mut client, uri, &mut lines));
            assert_eq!(
                program.behaviour(&lines.join("\n")).as_ref(),
                Some(&behaviour),
                "{}",
                lines.join("\n")
            );
            while let Some(at) = lines.iter().position(|line| line.contains("-- added")) {
                lines.remove(at);
                send(&mut client, &lines, range((at, 0), (at + 1, 0)), "");
            }
            re_aim(&mut client, uri, &mut lines);
            assert_eq!(
                program.behaviour(&lines.join("\n")).as_ref(),
                Some(&behaviour),
                "{}",
                lines.join("\n")
            );
        }
    }
    assert!(count > 100, "{count}");
}
