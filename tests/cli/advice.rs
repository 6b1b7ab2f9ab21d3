//! The code that an error suggests does what the student's line was meant to.

use std::collections::BTreeMap;

use crate::support::Folder;

/// How a language spells three registers, and what makes it end with the first of them shown.
struct Language {
    name: &'static str,
    registers: [&'static str; 3],
    start: &'static str,
    end: &'static str,
}

const LANGUAGES: [Language; 6] = [
    Language { name: "gfs", registers: ["r0", "r1", "r2"], start: "mem 0 0 0 0 0 0 0 0", end: "log r0" },
    Language { name: "ezasm", registers: ["$t0", "$t1", "$t2"], start: "", end: "printi $t0" },
    Language { name: "minimips", registers: ["r20", "r1", "r2"], start: "", end: "scall 1\nstop" },
    Language { name: "minimips-classic", registers: ["r1", "r2", "r3"], start: "", end: "scall 1" },
    Language { name: "fake", registers: ["$20", "$21", "$22"], start: "", end: "write $20" },
    Language { name: "tinycpu", registers: ["GP_I32_0", "GP_I32_1", "GP_I32_2"], start: "", end: "HALT" },
];

/// Replaces each line that has an error with the code in its help. `None` if some help has no code.
fn corrected(language: &Language, lines: &[String]) -> Option<String> {
    let folder = Folder::with(&[("a.txt", &lines.join("\n"))]);
    let report = folder.shell(&format!("gfsc check --format json --lang {} a.txt", language.name)).out;
    let report: serde_json::Value = serde_json::from_str(&report).expect("JSON");
    let mut replacements = BTreeMap::new();
    for error in report["diagnostics"].as_array()?.iter().filter(|found| found["severity"] == "error") {
        let (_, advice) = error["help"].as_str()?.split_once(", write")?;
        let code = match advice.strip_prefix(" `") {
            Some(line) => line.split('`').next()?.to_owned(),
            None => advice.lines().filter(|line| line.starts_with("    ")).collect::<Vec<_>>().join("\n"),
        };
        assert!(
            replacements.insert(error["line"].as_u64()?, code).is_none(),
            "two errors on a line of {lines:?}"
        );
    }
    Some(
        (1..)
            .zip(lines)
            .map(|(number, line)| replacements.get(&number).unwrap_or(line).clone() + "\n")
            .collect(),
    )
}

/// A, B and C are registers, which start as 7, 17 and 5. The result is in A.
fn result(language: &Language, foreign: &str) -> Option<i64> {
    let spelt = |line: &str| {
        let letters = ["A", "B", "C"].into_iter().zip(language.registers);
        letters.fold(line.to_owned(), |line, (letter, register)| line.replace(letter, register))
    };
    let mut lines: Vec<String> = language.start.lines().map(str::to_owned).collect();
    lines.extend(["li A 7", "li B 17", "li C 5"].into_iter().chain(foreign.split(" | ")).map(spelt));
    lines.extend(language.end.lines().map(str::to_owned));
    let source = corrected(language, &lines)?;
    let options = gfsc::Options::default().language(language.name).max_steps(1000);
    let outcome = gfsc::interpret("a.txt", source.as_bytes(), b"", &options)
        .unwrap_or_else(|error| panic!("{source}{error}"));
    String::from_utf8(outcome.output).ok()?.lines().next()?.rsplit(' ').next()?.parse().ok()
}

#[test]
fn arithmetic_and_copies_in_every_style() {
    for (foreign, expected) in [
        ("mov A, B", 17),
        ("mv A, zero", 0),
        ("mov A, #-3", -3),
        ("li A, 100000", 100_000),
        ("ldr A, =0x1F", 31),
        ("mov A, 'a'", 97),
        ("addiu A, B, -1", 16),
        ("subu A, B, A", 10),
        ("imul A, C", 35),
        ("sdiv A, B, C", 3),
        ("rem A, B, C", 2),
        ("rem A, B, A", 3),
        ("slli A, B, 2", 68),
        ("neg A, B", -17),
        ("clr A", 0),
        ("lea A, [B + 4]", 21),
        ("la A, -2(B)", 15),
        ("la A, (B)", 17),
        ("A = B - C", 12),
        ("A = 100 - A", 93),
        ("A = B + A", 24),
        ("A *= 3", 21),
        ("A %= 4", 3),
        ("A++", 8),
        ("A = -B", -17),
    ] {
        for language in &LANGUAGES {
            assert_eq!(result(language, foreign), Some(expected), "`{foreign}` in {}", language.name);
        }
    }
}

#[test]
fn every_comparison_as_a_value_and_as_a_branch() {
    // Each has its x86 jump, and whether it holds of 5 and each of 4, 5 and 6.
    for (symbol, jump, truths) in [
        ("==", "je", [0, 1, 0]),
        ("!=", "jne", [1, 0, 1]),
        ("<", "jl", [0, 0, 1]),
        ("<=", "jle", [0, 1, 1]),
        (">", "jg", [1, 0, 0]),
        (">=", "jge", [1, 1, 0]),
    ] {
        for (right, truth) in (4..).zip(truths) {
            for language in &LANGUAGES {
                let branch = match language.name {
                    "gfs" => format!("{jump} 2 C {right} | li A 0"),
                    _ => format!("if C {symbol} {right} goto done | li A 0 | label done"),
                };
                assert_eq!(result(language, &branch), Some(7 * truth), "`{branch}` in {}", language.name);
                if !["fake", "tinycpu"].contains(&language.name) {
                    let value = format!("A = C {symbol} {right}");
                    assert_eq!(result(language, &value), Some(truth), "`{value}` in {}", language.name);
                }
            }
        }
    }
}

#[test]
fn a_backward_jump_crosses_the_lines_that_it_becomes() {
    assert_eq!(result(&LANGUAGES[0], "inc A | blt A B -1"), Some(17));
}

#[test]
fn memory_in_every_style() {
    for foreign in ["sw B, 2(C) | lw A, 2(C)", "mov [C + 2], B | ldr A, [C, #2]", "memory[C] = B | A = *C"] {
        for language in &LANGUAGES {
            let place = match language.name {
                "ezasm" => "li C 600000",
                "minimips" => "li C 1000",
                _ => "li C 5",
            };
            assert_eq!(
                result(language, &format!("{place} | {foreign}")),
                Some(17),
                "`{foreign}` in {}",
                language.name
            );
        }
    }
}

/// The help on the last error.
fn help(language: &str, source: &str) -> String {
    let language = LANGUAGES.iter().find(|known| known.name == language).expect("a language");
    let errors = errors_in(language, &[source.to_owned()]).remove(0);
    errors.last().expect("an error")["help"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn a_jump_on_flags_takes_only_the_comparison_just_before_it() {
    for (language, source, expected) in [
        ("ezasm", "top: cmp $t0, 5\nje top\njl top", "`blt $t0 5 top`"),
        ("ezasm", "top: cmp $t0, 5\nje top\ndec $t1\njnz top", "`bne A 0 top`"),
        ("ezasm", "top: test $t1, $t1\njnz top", "`bne $t1 0 top`"),
        ("ezasm", "top: test $t1, 1\njnz top", "`bne A 0 top`"),
        ("tinycpu", "LBL top\nCMP GP_I32_0 0x5\njnz top", "`JMP_NEQ top`"),
        ("tinycpu", "LBL top\nDEC GP_I32_0\njnz top", "CMP A 0x0\n"),
    ] {
        let help = help(language, source);
        assert!(help.contains(expected), "{source}: {help}");
    }
}

#[test]
fn advice_keeps_the_meaning_or_says_how_it_differs() {
    for (language, source, expected) in [
        ("ezasm", "print '.'", "`printc '.'`"),
        ("ezasm", "mtc1 $t0, $f2", "`move $ft2 $t0`"),
        ("ezasm", "add.s $f0, $f1, $f12", "`addf $ft0 $ft1 $fs2`"),
        ("ezasm", ".word 1, 2, 3, 4, 5", "and so on"),
        ("ezasm", "mult $t0, $t1", "overwrites the first register"),
        ("ezasm", "move $t3 1\nadd $a3, $a3, 1", "uses $t3 elsewhere"),
        ("gfs", "subu R0, r1, r0", "set r3 r0\n"),
        ("minimips", "ldr r1, [r2], #4", "`load REGISTER ADDRESS 0`"),
        ("minimips", "lea r1, top(r2)\ntop: stop", "`add r1 r2 top`"),
        ("minimips", "ad r1, r2, r3, #note", "`add`"),
        ("minimips-classic", ".equ N, 5", "`LIMIT = 3`"),
        ("minimips-classic", "N = 5\nadd r0, #N, r1", "leave out the `#`"),
    ] {
        let help = help(language, source);
        assert!(help.contains(expected), "{source}: {help}");
    }
}

/// The errors that `gfsc check` finds in each of these programs.
fn errors_in(language: &Language, programs: &[String]) -> Vec<Vec<serde_json::Value>> {
    let folder = Folder::with(&[]);
    for (number, program) in programs.iter().enumerate() {
        folder.write(&format!("{number}.txt"), program);
    }
    let report = folder.shell(&format!("gfsc check --format json --lang {} *.txt", language.name)).out;
    let report: serde_json::Value = serde_json::from_str(&report).expect("JSON");
    let mut errors = vec![Vec::new(); programs.len()];
    for found in
        report["diagnostics"].as_array().expect("a list").iter().filter(|found| found["severity"] == "error")
    {
        let number =
            found["file"].as_str().and_then(|name| name.trim_end_matches(".txt").parse::<usize>().ok());
        errors[number.expect("a file")].push(found.clone());
    }
    errors
}

#[test]
fn whatever_code_is_suggested_parses() {
    let mnemonics = "mov li la add addi sub mul div rem and xor sll neg not inc clr lw sw ldr str push pop cmp beq blt \
                     bnez jmp call print printi putchar scan set load store log write .word";
    let operands = "r1 r7 r99 $t0 $t12 $sp $5 $99 &3 eax x5 GP_I32_0 GP_I32_9 0 7 -3 #1 70000 3000000000 0x1F 2.5 'a' \
                    \"hi\" there x 4(r1) 3000000000($sp) [r2] [r9+4] memory[x] 99999999999999999999";
    let [mnemonics, operands] = [mnemonics, operands].map(|words| Vec::from_iter(words.split(' ')));
    let mut random = fastrand::Rng::with_seed(34);
    for language in &LANGUAGES {
        let mut lines = Vec::new();
        for _ in 0..3000 {
            let mut operand = || operands[random.usize(..operands.len())];
            let [a, b, c] = [operand(), operand(), operand()];
            let mnemonic = mnemonics[random.usize(..mnemonics.len())];
            lines.push(match random.u8(..9) {
                0 => format!("{mnemonic} {a}"),
                1 | 2 => format!("{mnemonic} {a}, {b}"),
                3 | 4 => format!("{mnemonic} {a}, {b}, {c}"),
                5 => format!("{a} = {b}"),
                6 => format!("{a} = {b} + {c}"),
                7 => format!("if {a} < {b} goto there"),
                _ => format!("{mnemonic} {a} {b};"),
            });
        }
        let mut suggested = Vec::new();
        for error in errors_in(language, &lines).into_iter().flatten() {
            let help = error["help"].as_str().unwrap_or_default();
            let code = match (help.split_once("write `"), help.split_once("write:\n")) {
                (Some((_, rest)), _) => rest.split('`').next().unwrap().to_owned(),
                (_, Some((_, rest))) => {
                    Vec::from_iter(rest.lines().take_while(|line| line.starts_with("    "))).join("\n")
                }
                _ => continue,
            };
            let blanks = ["A", "B", "REGISTER", "VALUE", "OFFSET", "LABEL", "ADDRESS"];
            let has_a_blank =
                code.ends_with("...") || code.split_whitespace().any(|word| blanks.contains(&word));
            suggested.extend((code.contains(' ') && !has_a_blank).then_some(code));
        }
        assert!(suggested.len() > 200, "{}: {}", language.name, suggested.len());
        for (code, errors) in suggested.iter().zip(errors_in(language, &suggested)) {
            // The student's labels are elsewhere in their program, and may look like another machine's registers.
            let is_of_a_label = |error: &serde_json::Value| {
                let message = error["message"].as_str().unwrap();
                message.ends_with("is not defined")
                    || message.starts_with("`eax`")
                    || message.starts_with("`x5`")
            };
            assert!(errors.iter().all(is_of_a_label), "{} suggests `{code}`: {errors:?}", language.name);
        }
    }
}
