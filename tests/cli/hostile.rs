//! Seeded mutations of every case. Whatever comes of one, it is a clear refusal or a program that runs.

use fastrand::Rng;
use gfsc::Options;

use crate::support::files_in;

const PIECES: [&str; 24] = [
    "\n",
    " ",
    ":",
    "\"",
    "'",
    "\\",
    "-",
    "–",
    "“",
    "\u{200b}",
    "é",
    "$",
    "&",
    "(",
    ")",
    "0x",
    ".",
    "#",
    "\0",
    "\r",
    "-9223372036854775808",
    "99999999999999999999",
    "$pc",
    "r0",
];

fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let at = rng.usize(..=bytes.len());
    let end = (at + rng.usize(..6)).min(bytes.len());
    match rng.u8(..5) {
        0 => bytes.truncate(at),
        1 => _ = bytes.splice(at..end, [rng.u8(..)]),
        2 => _ = bytes.drain(at..end),
        _ => _ = bytes.splice(at..at, PIECES[rng.usize(..PIECES.len())].bytes()),
    }
}

#[test]
fn no_file_causes_a_panic() {
    let mut rng = Rng::with_seed(8);
    let mut accepted = 0;
    for language in gfsc::test_support::detected_languages() {
        for path in files_in(&format!("tests/cases/{language}")).iter().filter(|path| {
            path.extension().is_some_and(|extension| extension != "out" && extension != "status")
        }) {
            for round in 0..12 {
                let mut bytes = std::fs::read(path).unwrap();
                (0..rng.u8(1..4)).for_each(|_| mutate(&mut rng, &mut bytes));
                let name = if path.extension().unwrap() == "bin" { "mutant.bin" } else { "mutant.txt" };
                let options =
                    if round % 3 == 0 { Options::default() } else { Options::default().language(language) };
                match gfsc::compile(name, &bytes, &options) {
                    Ok(_) => {
                        accepted += usize::from(
                            gfsc::interpret(name, &bytes, b"1 x", &options.max_steps(500)).is_ok(),
                        )
                    }
                    Err(error) => assert!(
                        error.to_string().contains("error: ") && !error.to_string().contains("has a bug"),
                        "{error}"
                    ),
                }
            }
        }
    }
    assert!(accepted > 200, "only {accepted} mutants reached the back end");
}
