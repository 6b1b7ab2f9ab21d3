//! The comment with which a file names its own options.

use crate::support::{Folder, ran};

const ROUNDS_DOWN: &str = "set r0 -7\nmod r0 2\nlog r0";

#[test]
fn it_may_be_in_any_style_and_as_a_word_processor_leaves_it() {
    for comment in [
        "-- gfsc: --lang gfs-v2",
        "#gfsc:--lang=gfs-v2",
        ";; GFSC: --lang gfs-v2 ; for this term",
        "\n-- Remainders.\n\t// gfsc: --lang gfs-v2 -- for this term",
        "\u{feff}\u{2013} gfsc:\u{a0}\u{2013}lang gfs\u{2011}v2\r",
    ] {
        let folder = Folder::with(&[("a.gfs", &format!("{comment}\n{ROUNDS_DOWN}"))]);
        assert_eq!(folder.run("a.gfs"), ran(0, "1", ""), "{comment}");
    }
}

#[test]
fn it_wins_over_the_extension_and_loses_to_the_command_line() {
    let folder = Folder::with(&[
        ("a.gfs", "start:\n-- gfsc: --lang ezasm --word-size 8\n; gfsc: --memory 16\nprinti $sp"),
        ("b.ez", &format!("# gfsc: --lang gfs-v2\n{ROUNDS_DOWN}")),
    ]);
    assert_eq!(folder.run("a.gfs"), ran(0, "1048704", ""));
    assert_eq!(folder.run("a.gfs --word-size 4"), ran(0, "524352", ""));
    assert_eq!(folder.run("b.ez --lang gfs"), ran(0, "-1\n", ""));
}

#[test]
fn every_command_and_the_library_obey_it() {
    let source = format!("-- gfsc: --lang gfs-v2\n{ROUNDS_DOWN}");
    let folder = Folder::with(&[("a.ez", &source), ("a.out", "1")]);
    assert_eq!(folder.shell("gfsc check a.ez && gfsc - -o a < a.ez && ./a"), ran(0, "1", ""));
    assert_eq!(folder.shell("gfsc test a.ez").out, "1 passed, 0 failed\n");
    assert_eq!(
        gfsc::interpret("a.ez", source.as_bytes(), b"", &gfsc::Options::default()).unwrap().output,
        b"1"
    );
}

#[test]
fn prose_is_only_a_comment() {
    for prose in ["runs this with --lang gfs", "- a list", "-- nothing", "-1 is fine", ""] {
        let folder = Folder::with(&[("a.gfs", &format!("-- gfsc: {prose}\n{ROUNDS_DOWN}"))]);
        assert_eq!(folder.shell("gfsc run a.gfs"), ran(0, "-1\n", ""), "{prose}");
    }
}

#[test]
fn what_is_wrong_with_it_is_shown_at_its_line() {
    let mut messages = String::new();
    for options in [
        "--dump state.json",
        "-O0",
        "--lang",
        "--lang python",
        "--lang ezasm because it is",
        "--memory lots",
        "--memory 1",
        "--word-size 5",
        "--lang gfs --word-size 8",
    ] {
        let result = Folder::with(&[("a.ez", &format!("\n# gfsc: {options}\n"))]).shell("gfsc run a.ez");
        assert_eq!(result.status, 1, "{options}");
        messages += &result.err;
    }
    let late = Folder::with(&[("a.gfs", &format!("{ROUNDS_DOWN}\n-- gfsc: --lang gfs-v2"))]).run("a.gfs");
    assert_eq!(late.out, "-1\n");
    insta::assert_snapshot!(messages + &late.err);
}

#[test]
fn a_program_that_looks_like_the_second_revision_is_told_once_how_to_say_so() {
    let source = "log 1\nprint 10\nlog 2\nprint 10\n";
    let named = format!("-- gfsc: --lang gfs\n{source}");
    let folder =
        Folder::with(&[("a.gfss", source), ("b.gfs", &named), ("c.gfs", "log 1\nprint 32\nprint 10")]);
    let result = folder.run("a.gfss");
    assert_eq!((&*result.out, result.err.matches("warning: ").count()), ("1\n\n2\n", 1));
    assert!(
        result.err.contains("a.gfss:2:") && result.err.contains("`-- gfsc: --lang gfs-v2`"),
        "{}",
        result.err
    );
    assert_eq!(folder.shell("gfsc check b.gfs c.gfs && gfsc check --lang gfs a.gfss"), ran(0, "", ""));
}
