//! `--emit remarks`.

use crate::support::Folder;

/// What is said under the heading that starts with `line`.
fn remarks_on(text: &str, line: &str) -> Vec<String> {
    let below = text.lines().skip_while(|heading| !heading.starts_with(line)).skip(1);
    below.map_while(|remark| remark.strip_prefix("    ")).map(str::to_owned).collect()
}

fn remarks(name: &str, program: &str) -> String {
    let result = Folder::with(&[(name, program)]).shell(&format!("gfsc {name} --emit remarks"));
    assert_eq!((result.status, &*result.err), (0, ""));
    result.out
}

#[test]
fn a_loop_is_told_what_was_done_and_what_was_not() {
    let program = |update: &str| {
        format!(
            "alloc $s0 4000\nreadi $s1\nagain:\nload $t0 0($s0)\n{update}\nadd $s0 $s0 4\nblt $s0 $s1 again\nprinti $t1\n"
        )
    };
    let sum = remarks("a.ez", &program("add $t1 $t1 $t0"));
    assert!(remarks_on(&sum, "7: blt").contains(&"this loop is vectorised".into()), "{sum}");
    let recurrence = remarks("a.ez", &program("sub $t1 $t0 $t1"));
    let reason = "this loop is not vectorised: each iteration needs a value from the one before";
    assert!(remarks_on(&recurrence, "7: blt").contains(&reason.into()), "{recurrence}");
}

#[test]
fn a_check_that_stays_is_named_and_one_that_went_is_not() {
    let text =
        remarks("a.gfs", "mem 1 2 0\nload r1 r0\nload r1 r1\nlog r1\nadd r0 1\njne -4 r0 3\nstore -1 0\n");
    assert_eq!(remarks_on(&text, "2: load"), [""; 0], "{text}");
    assert!(remarks_on(&text, "3: load")[0].starts_with("a bounds check stays: the index may be"), "{text}");
}

#[test]
fn a_routine_is_told_how_it_is_called() {
    let text = remarks(
        "a.ez",
        "readi $a0\ncall down\nexit 0\ndown:\nbeq $a0 0 up\nprinti $a0\ndec $a0\ncall down\nup:\nreturn\n",
    );
    assert!(text.contains("this routine is a native function"), "{text}");
    assert_eq!(remarks_on(&text, "2: call"), ["this call's base case is inlined"], "{text}");
    assert!(text.contains("this routine's last call of itself is a jump"), "{text}");
    assert!(!remarks_on(&text, "6: printi").iter().any(|remark| remark.starts_with("this call")), "{text}");
}

#[test]
fn a_reason_names_the_real_obstacle() {
    let sum = remarks(
        "a.gfs",
        &format!(
            "mem{}\nload r1 r0\nadd r2 r1\nadd r3 r2\nstore r3 0\nadd r0 1\njne -5 r0 40\nadd r0 r2\njne -7 r2 5\n",
            " 1".repeat(40)
        ),
    );
    assert!(sum.contains("a check for overflow stays"), "{sum}");
    let search = remarks(
        "a.ez",
        "readi $s0\nreadi $s1\nagain:\nbge $s0 $s1 done\nblt 0($s0) 0 done\nload $t0 0($s0)\nadd $s0 $s0 4\nj again\ndone:\nprinti $t0\n",
    );
    assert!(search.contains("not vectorised: a value from its last iteration is needed"), "{search}");
    let short =
        remarks("a.ez", "readi $r0\nmove $t0 0\nagain:\ninc $r0\ninc $t0\nblt $t0 2 again\nprinti $r0\n");
    assert!(short.contains("not unrolled: it has too few iterations"), "{short}");
    let nan = remarks("a.ez", "again:\nreadf $t0\nftoi $t1 $t0\nprinti $t1\nbne $t1 0 again\n");
    assert!(remarks_on(&nan, "3: ftoi")[0].contains("such as a NaN"), "{nan}");
    assert!(nan.contains("not unrolled: the body has a call, or input or output"), "{nan}");
}
