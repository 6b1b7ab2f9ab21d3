//! `--emit asm` has each machine instruction under the line that it came from, or under none.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::{Folder, files_in, project, shell_in};

const PROCESSORS: [&str; 2] = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"];

/// Some machine instructions, and the IR of which a line needs some to give rise to them.
const CAUSES: [(&str, &[&str]); 6] = [
    ("div idiv udiv sdiv fdiv divss", &["div", "rem", "sub"]),
    ("mul imul madd msub smulh umulh fmul mulss", &["mul", "div", "rem", "add", "sub"]),
    ("add sub adds subs lea neg fadd addss", &["add", "sub", "mul", "div", "rem", "shl", "[", "("]),
    (
        "cmp cmn test tst cbz cbnz jo je jne jl jle jg jge jb jae",
        &["branch", "check", "?", "<", ">", "==", "!=", "div", "rem", "float", "(", "canonical"],
    ),
    ("str strb", &["] =", "("]),
    ("ret", &["return"]),
];

fn emitted(program: &Path, stage: &str, target: &str) -> String {
    let name = program.file_name().expect("a name").to_string_lossy();
    let folder = program.parent().expect("a folder");
    let result = shell_in(folder, &format!("gfsc {name} --emit {stage} --target {target}"));
    assert_eq!(result.status, 0, "{}", result.err);
    result.out
}

/// The code under each source line, up to the line that `is_the_end`. A heading is a comment alone, or one after an `@`.
fn by_line(text: &str, is_the_end: fn(&str) -> bool) -> BTreeMap<&str, Vec<&str>> {
    let mut code = BTreeMap::<&str, Vec<&str>>::new();
    let mut heading = None;
    for line in text.lines().take_while(|line| !is_the_end(line)) {
        match line.trim_start() {
            own if own.starts_with([';', '@']) => {
                heading =
                    own.split_once("; ").map(|(_, comment)| comment).filter(|&comment| comment != "(no line)")
            }
            own if own == line && !own.starts_with("block") => heading = None,
            own => code.entry(heading.unwrap_or_default()).or_default().push(own),
        }
    }
    code.remove("");
    code
}

fn machine_code(assembly: &str) -> BTreeMap<&str, Vec<&str>> {
    // The replay is lowered otherwise, and `--emit passes` does not show how.
    let mut code = by_line(assembly, |line| !line.starts_with(' ') && line.contains("replay"));
    for instruction in code.values_mut().flatten() {
        *instruction = instruction.split_once("  ").expect("an offset").1;
    }
    code
}

/// Whether a line that was lowered to `ir` can have become `instruction`.
fn can_become(ir: &str, instruction: &str) -> bool {
    let (mnemonic, operands) = instruction.split_once(' ').unwrap_or((instruction, ""));
    let is_in_the_frame =
        operands.starts_with("sp,") || operands.starts_with("rsp,") || operands.contains("[sp");
    match (mnemonic, operands.strip_prefix("gfsc_")) {
        ("call" | "bl", Some("replay")) => false,
        ("call" | "bl", Some("fill")) => ir.contains("fill "),
        ("call" | "bl", Some(_)) => ir.contains('('),
        ("call" | "bl", None) => ir.contains("enter "),
        ("nop", _) => false,
        ("mov", _) if operands.starts_with('[') && !operands.starts_with("[rsp") => can_become(ir, "str"),
        _ if is_in_the_frame || ir.contains("fill ") => true,
        _ => CAUSES
            .iter()
            .filter(|(mnemonics, _)| mnemonics.split(' ').any(|own| own == mnemonic))
            .all(|(_, causes)| causes.iter().any(|cause| ir.contains(cause))),
    }
}

#[test]
fn no_example_has_an_instruction_under_a_line_that_cannot_have_become_it() {
    let (mut strays, mut count) = (Vec::new(), 0);
    for language in gfsc::test_support::languages() {
        let files = files_in(&format!("examples/{language}"));
        for program in
            files.iter().filter(|file| file.extension().is_some_and(|own| own != "in" && own != "out"))
        {
            for target in PROCESSORS {
                let passes = emitted(program, "passes", target);
                let lowered = by_line(&passes, |line| line.starts_with(";; ") && line != ";; lower");
                for (line, instructions) in machine_code(&emitted(program, "asm", target)) {
                    let ir = lowered[line].join("\n");
                    count += instructions.len();
                    let wrong = instructions.into_iter().filter(|instruction| !can_become(&ir, instruction));
                    strays.extend(
                        wrong.map(|instruction| format!("{}: {line}: {instruction}", program.display())),
                    );
                }
            }
        }
    }
    assert_eq!(strays, [""; 0]);
    assert!(count > 2000, "{count}");
}

#[test]
fn a_line_keeps_the_instruction_that_cranelift_has_copied_or_rewritten() {
    for (program, line, x86, arm) in [
        ("gfs/factorial.gfs", "add r0 1", "add", "add"),
        ("gfs/hello.gfs", "add r0 1", "add", "add"),
        ("gfs-v2/clock.gfs", "add r1 1", "lea", "add"),
        ("ezasm/roots.ez", "inc $s0", "add", "add"),
        ("tinycpu/power.casm", "CALL POWER", "call", "bl"),
    ] {
        for (target, mnemonic) in PROCESSORS.into_iter().zip([x86, arm]) {
            let assembly = emitted(&project(&format!("examples/{program}")), "asm", target);
            let code = machine_code(&assembly);
            let mut own = code.iter().filter(|(heading, _)| heading.ends_with(line)).flat_map(|(_, own)| own);
            assert!(
                own.any(|instruction| instruction.starts_with(mnemonic)),
                "{program}: {line}\n{assembly}"
            );
        }
    }
}

#[test]
fn a_constant_among_the_code_is_shown_with_its_value() {
    let folder = Folder::with(&[
        ("a.ez", "readf $ft0\nmulf $ft0 $ft0 2.5\nprintf $ft0"),
        ("a.gfs", "add r0 1\nlog r0\njmp -2"),
    ]);
    for (name, value) in
        [("a.ez", "]  ; = 2.5\n"), ("a.gfs", "]  ; = 9223372036854775806 (0x7ffffffffffffffe)\n")]
    {
        let listing = folder.shell(&format!("gfsc {name} --emit asm --target x86_64-unknown-linux-gnu")).out;
        assert!(listing.contains(value), "{listing}");
    }
}

#[test]
fn fuel_is_shown_being_lowered_once() {
    let passes = Folder::with(&[("a.gfs", "add r0 1\nlog r0\njne -2 r0 90\n")])
        .shell("gfsc a.gfs --emit passes --max-steps 50");
    assert_eq!(passes.out.matches(";; lower_fuel").count(), 1, "{}", passes.out);
}
