//! Which programs leave their optimised code. One that does so without need still prints the right output.

use gfsc_runtime::slow_path::{GENERAL_COPY, INTERPRETER, REPLAY, VARIABLE};

use gfsc::test_support;

use crate::cases::programs;
use crate::support::{Folder, project, ran, shell_in};

#[test]
fn each_slow_path_is_named_once_and_only_when_asked() {
    let folder = Folder::with(&[
        ("a.gfs", "set r0 9223372036854775807\nadd r0 1"),
        ("a.ez", "again:\nreadi $t0\nj $t0\nprinti 1\nprinti 2\nj again"),
        ("a.asm", "scall 0\nstore r0 r20 -3\nstop"),
    ]);
    for (source, note) in
        [("a.gfs", REPLAY), ("a.gfs -O0", INTERPRETER), ("a.ez", GENERAL_COPY), ("a.asm", REPLAY)]
    {
        for linker in ["", "--linker cc"] {
            let run = format!("gfsc run {source} {linker} <<< '3 3 5'");
            assert_eq!(folder.shell(&format!("{VARIABLE}=1 {run}")).err, note);
            assert_eq!(folder.shell(&run).err, "");
        }
    }
}

/// A new line in this list is a program that has become many times slower.
#[test]
fn the_cases_and_examples_that_take_one() {
    let mut list = String::new();
    for language in test_support::languages() {
        for folder in [format!("tests/cases/{language}"), format!("examples/{language}")] {
            for program in project(&folder).is_dir().then(|| programs(&folder)).into_iter().flatten() {
                let input = Some(program.with_extension("in")).filter(|input| input.exists());
                let input = input.unwrap_or_else(|| "/dev/null".into());
                let script = format!(
                    "{VARIABLE}=1 gfsc run --lang {language} '{}' < '{}'",
                    program.display(),
                    input.display()
                );
                for note in
                    shell_in(&project(""), &script).err.lines().filter(|line| line.starts_with("slow path"))
                {
                    list += &format!("{folder}/{}: {note}\n", program.file_name().unwrap().display());
                }
            }
        }
    }
    insta::assert_snapshot!(list);
}

/// Nothing reaches each table until the one before it has been understood.
#[test]
fn a_row_of_jump_tables_is_foreseen() {
    let table = "set r1 r0\nmod r1 2\nadd r1 2\njmp r1\nlog 0\nadd r0 1\nadd r0 1\n";
    let folder = Folder::with(&[("a.gfs", &(table.repeat(8) + "log r0"))]);
    assert_eq!(folder.shell(&format!("{VARIABLE}=1 gfsc run a.gfs")), ran(0, "16\n", ""));
}

/// The first iteration's target is the table's last, and nothing else reaches its first.
#[test]
fn the_middle_of_a_jump_table_is_foreseen() {
    let source = "set r0 8\nset r1 r0\nmod r1 3\nadd r1 3\njmp r1\n".to_owned() + &"add r2 1\n".repeat(5);
    let folder = Folder::with(&[("a.gfs", &(source + "sub r0 1\nset r1 r0\nlt r1 0\njeq -12 r1 0\nlog r2"))]);
    assert_eq!(folder.shell(&format!("{VARIABLE}=1 gfsc run a.gfs")), ran(0, "18\n", ""));
}

/// Only the optimiser can tell that the jumps never leave the fast copy, which by then can be re-entered.
#[test]
fn a_fast_copy_that_is_left_alone_starts_at_its_start() {
    let source = "mem 3 4 5 -1 4 0 0 0 3 6 6 r1 1 r3 8 -6 -524288 1 4 7 4 0 1 0 6 3 1 10 1\njmp 6\nadd r0 2\n\
                  jne -1 r0 22\nload r2 27\nsub r2 6\njmp r2\nstore 9 27\njmp -6\nadd r3 3\njne -1 r3 27\n\
                  jmp r1\nset r0 0";
    let report = "a.gfs:12: stopped: reached the limit of 1000 steps\n    jmp r1\n";
    let run = Folder::with(&[("a.gfs", source)]).shell("gfsc run --max-steps 1000 a.gfs 2>&1 | tail -2");
    assert_eq!(run.out, report);
}

#[test]
fn asking_for_them_changes_no_verdict() {
    let folder = Folder::with(&[
        ("a.gfs", "set r0 9223372036854775807\nadd r0 1\nlog r0\n"),
        ("a.out", "9223372036854775808\n"),
    ]);
    let run = folder.shell("GFSC_SLOW_PATHS=1 gfsc test a.gfs");
    assert_eq!(run.status, 0, "{run:?}");
}
