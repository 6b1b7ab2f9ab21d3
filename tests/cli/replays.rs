//! A program that is started again has to look as if it had run once.

use gfsc_runtime::slow_path::{REPLAY, VARIABLE};

use crate::support::{Folder, ran};

/// It echoes numbers up to a 0, returns to the wrong place, and echoes one more.
const ASTRAY: &str = "again:\nreadi $t0\nprinti $t0\nbne $t0 0 again\ncall late\nprinti 8\nreadi $t0\nprinti $t0\nexit 3\nlate:\ninc $ra\nreturn";

#[test]
fn input_is_given_again_and_output_is_not() {
    let folder = Folder::with(&[("a.ez", ASTRAY)]);
    // Several buffers of each.
    folder.write("input", "123456 ".repeat(50_000) + "0 9");
    let expected = ran(3, &("123456".repeat(50_000) + "09"), REPLAY);
    assert_eq!(folder.shell(&format!("cat input | {VARIABLE}=1 gfsc run a.ez")), expected);
}

#[test]
fn only_so_much_input_is_kept() {
    let source =
        "call first\nreadi $t0\nprinti $t0\nexit 0\nfirst:\nreadi $t0\nprinti $t0\npush $t0\npop $ra\nreturn";
    let folder = Folder::with(&[("a.ez", source)]);
    let script = |spaces: u32| {
        format!(
            "gfsc a.ez -o a && (echo 0; head -c {spaces}M /dev/zero | tr '\\0' ' '; echo 7) | {VARIABLE}=1 ./a"
        )
    };
    assert_eq!(folder.shell(&script(1)), ran(0, "07", ""));
    assert_eq!(folder.shell(&script(70)), ran(0, "07", REPLAY));
}

#[test]
fn a_recursion_may_be_deeper_than_the_native_stack() {
    // Without the `and`, the recursion would become a loop.
    let source = "readi $a0\ncall down\nprinti $r0\nexit 0\ndown:\nbeq $a0 0 done\ndec $a0\ncall down\ninc $r0\nand $r0 $r0 0xfffff\ndone:\nreturn";
    let folder = Folder::with(&[("a.ez", source)]);
    assert_eq!(folder.shell("gfsc a.ez -o a"), ran(0, "", ""));
    let run = |depth: u32| folder.shell(&format!("ulimit -s 128; {VARIABLE}=1 ./a <<< {depth}"));
    assert_eq!(run(100), ran(0, "100", ""));
    assert_eq!(run(100_000), ran(0, "100000", REPLAY));
}

/// No language that opens a file replays, so this is IR. It prints the sum of its input.
#[test]
#[cfg(target_os = "linux")]
fn a_file_of_input_is_not_opened_again() {
    let start = "function0(%0) i64:\nblock0:\nopen_input()\n";
    let speculative = format!("{start}more = next_integer(0)\nstop replay()");
    let replay = format!(
        "{start}sum = 0\njump block1\nblock1:\nmore = next_integer(0)\nx = latest_integer()\nsum = add sum, x\n\
         branch more != 0, block1, block2\nblock2:\nwrite_integer(sum)\nstop exit(0)"
    );
    let folder = Folder::with(&[("input", "1 2 3 ")]);
    folder.write("a", gfsc::test_support::executable(&speculative, &replay).expect("it compiles"));
    assert_eq!(folder.shell("chmod +x a && ./a input"), ran(0, "6", ""));
}
