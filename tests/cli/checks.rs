//! `--checks`: what it finds, and above all what it leaves alone.

use gfsc::test_support;

use crate::cases::programs;
use crate::support::{Folder, project, shell_in};

/// A name and a program, with `;` between its lines.
const MISTAKES: &[(&str, &str)] = &[
    ("unset.ez", "inc $t0"),
    ("unset_copy.ez", "push $s1;pop $t0;beq $t0 0 end;end:"),
    ("unset_word.ez", "malloc $s0 8;store 1 ($s0);printi 4($s0)"),
    ("unset_local.ez", "call a;call b;exit;a:;push 1;pop $t0;return;b:;sub $sp $sp 4;printi ($sp);exit"),
    ("unset.asm", "add r1 r0 1;add r20 r1 r2;scall 1;stop"),
    ("freed.ez", "malloc $s0 8;move $s1 $s0;free $s0;malloc $s2 8;store 1 ($s1)"),
    ("freed_twice.ez", "malloc $s0 8;free $s0;free $s0"),
    ("overrun.ez", "alloc $s0 8;alloc $s1 8;add $t0 $s0 8;store 1 ($t0)"),
    ("underrun.ez", "malloc $s0 8;malloc $s1 8;load $t0 -4($s1)"),
    ("no_pop.ez", "move $a0 3;call f;exit;f:;push $a0;beq $a0 0 out;dec $a0;call f;pop $a0;out:;return"),
    ("extra_pop.ez", "push 1;call f;exit;f:;pop $t0;return"),
    ("saved.ez", "move $s0 1;move $s1 2;call f;exit;f:;push $s0;push $s1;pop $s0;pop $s1;return"),
    ("saved_float.ez", "call f;exit;f:;move $fs0 1.5;return"),
    ("float.ez", "alloc $s0 4;store 2.5 ($s0);load $t0 ($s0);printi $t0"),
    ("integer.ez", "move $t0 2;push $t0;pop $ft0;mulf $ft0 $ft0 1.5"),
    ("mixed.ez", "move $ft0 1.5;blt $ft0 -5 end;end:"),
    ("endless.ez", "move $t0 0;again:;call f;blt $t0 5 again;exit;f:;xor $t0 $t0 1;return"),
    ("endless.gfs", "mem 0 0;add r1 1;mod r1 3;store r1 1;jne -3 r0 1"),
    ("endless.casm", "LBL again;PUSH 0x1;POP GP_I32_0;JMP again"),
    ("endless_fake.asm", "again:;$0 = 1 - $0;to again"),
    ("endless_mips.asm", "add r1 r0 1;again: xor r1 r1 3;branz r1 again;stop"),
];

/// Each looks like one of those.
const CORRECT: &[(&str, &str)] = &[
    ("saving.ez", "call f;exit 0;f:;push $s0;push $fs0;move $s0 2;pop $fs0;pop $s0;return"),
    ("zeroing.ez", "xor $t0 $t0 $t0;sub $t1 $t1 $t1;add $t2 $t0 $t1;printi $t2"),
    ("zero_is_a_float.ez", "move $ft0 0;addf $ft0 $ft0 1.5;printf $ft0"),
    ("marker.ez", "move $ft0 1.5;beq $ft0 -1 end;seq $t0 -999 $ft0;bgt $ft0 -1 end;end:"),
    ("least_so_far.ez", "move $ft0 1.5;move $t0 2147483647;blt $ft0 $t0 end;end:;sgt $t1 $ft0 -2147483648"),
    ("sign_bit.ez", "move $t0 1.5;xor $t0 $t0 0x80000000;printf $t0"),
    ("end_pointer.ez", "malloc $s0 8;add $t0 $s0 8;store 1 -4($t0);printi 4($s0)"),
    ("reused.ez", "malloc $s0 8;free $s0;malloc $s0 8;store 1 ($s0);free $s0"),
    ("arguments.ez", "push 5;call f;pop $t0;exit 0;f:;printi 8($sp);return"),
    ("growing.ez", "alloc $s0 4;alloc $t0 4;store 1 4($s0)"),
    ("zeros.gfs", "add r0 1;log r1"),
    ("slow_cell.gfs", "mem 0;load r0 0;add r0 1;store r0 0;eq r0 20000;jeq -4 r0 0"),
    ("reading.asm", "again:;read $0 end;to again;end:"),
];

fn checked(name: &str, program: &str) -> crate::support::Ran {
    let folder = Folder::with(&[(name, &program.replace(';', "\n")), ("input", &"0\n".repeat(5000))]);
    folder.shell(&format!("gfsc run --checks --max-steps 1000000 {name} input"))
}

#[test]
fn each_finding_names_where_it_showed_and_what_caused_it() {
    let mut reports = String::new();
    for (name, program) in MISTAKES {
        let result = checked(name, program);
        assert!(result.status == 70 && result.err.contains("\nhelp: "), "{name}: {result:?}");
        reports += &format!("{}\n", result.err);
    }
    insta::assert_snapshot!(reports);
}

#[test]
fn what_only_looks_like_a_mistake_is_left_alone() {
    for (name, program) in CORRECT {
        let result = checked(name, program);
        assert_eq!((result.status, &*result.err), (0, ""), "{name}");
    }
}

#[test]
fn every_example_runs_silently() {
    let result = shell_in(&project(""), "gfsc test --checks examples");
    assert_eq!(result.status, 0, "{}", result.out);
}

/// Many cases rely on zeros, and some break a convention on purpose. The snapshot has those, so that a new alarm is seen.
#[test]
fn a_case_either_acts_as_usual_or_has_a_finding() {
    let mut findings = String::new();
    for language in test_support::languages() {
        let folder = format!("tests/cases/{language}");
        for program in programs(&folder) {
            let (name, input) = (program.file_name().unwrap().display(), program.with_extension("in"));
            let input = if input.exists() { input } else { "/dev/null".into() };
            let [plain, checked] = ["--interpret", "--checks"].map(|mode| {
                shell_in(
                    &project(&folder),
                    &format!("gfsc run {mode} --lang {language} '{name}' < {input:?}"),
                )
            });
            match checked.err.lines().find(|line| line.contains(": fault: ")) {
                Some(fault) if checked.err.contains("\nhelp: ") => {
                    findings.extend((!fault.contains("nothing has set it")).then(|| format!("{fault}\n")))
                }
                _ => assert_eq!((plain.status, plain.out), (checked.status, checked.out), "{name}"),
            }
        }
    }
    insta::assert_snapshot!(findings);
}

#[test]
fn a_fault_that_the_checks_would_explain_says_so() {
    let (name, program) = MISTAKES.iter().find(|(name, _)| *name == "no_pop.ez").unwrap();
    let folder = Folder::with(&[(name, &program.replace(';', "\n"))]);
    assert!(folder.run(name).err.contains("--checks"));
    assert!(!checked(name, program).err.contains("--checks"));
}

#[test]
fn a_bad_address_gives_its_register_and_points_to_the_checks_only_after_an_overrun() {
    for (program, message, has_hint) in [
        ("move $t1 0;load $t0 8($t1)", "cannot read address 8: $t1 is 0, and readable", false),
        (
            "alloc $s0 8;again:;store 1 4($s0);add $s0 $s0 4;j again",
            "address 8912896: $s0 is 8912892, and",
            true,
        ),
        (
            "alloc $s0 8;store 1 -4($s0)",
            "address 524284: $s0 is 524288, and string literals are read-only",
            true,
        ),
        ("move $t0 \"abc\";store 1 ($t0)", "read-only", false),
        ("pop $t0", "(is the stack empty?)", false),
        ("push 1;load $t0 8($sp)", "$sp is 8912892", false),
    ] {
        let report = Folder::with(&[("a.ez", &program.replace(';', "\n"))]).run("a.ez").err;
        assert!(report.contains(message) && report.contains("--checks") == has_hint, "{report}");
    }
}
