//! The comparisons that leave a student's prompts free.

use crate::classes::{class, report, text};

/// What is said of a program that prints `actual`. Nothing, if it passes.
fn complaint(keys: &str, expected: &str, actual: &str) -> String {
    let assignment = format!("version = 1\n[[case]]\n{keys}\noutput = {expected:?}");
    let program = format!("prints {actual:?}");
    let report = report(&class(&assignment, &[("a.ez", program.as_bytes())]), "class");
    text(&report["students"][0]["cases"][0], "detail").to_owned()
}

#[test]
fn only_the_numbers_count() {
    let numbers = "compare = \"numbers\"";
    for (expected, right, wrong) in [
        ("0.3", "Number? 0.30000001", "0.31"),
        ("1 -2", "a: 1, b: -2.", "1 2"),
        ("42", "Sum42", "42 42"),
        ("5", "n1? r0 = 5", "none"),
        ("3", "wait...3.0", "3.0000001"),
        ("0.5", "(.5)", "5"),
        ("15000000000.0", "1.5E10", "1.5E-10"),
        ("10000000", "+010000000", "10000001.0"),
        ("100000000000000000000001", "100000000000000000000001", "100000000000000000000000"),
        ("NaN -Infinity", "NaN, -Infinity", "NaN Infinity"),
    ] {
        assert_eq!(complaint(numbers, expected, right), "", "{right}");
        assert!(complaint(numbers, expected, wrong).starts_with("only the numbers count"), "{wrong}");
    }
    let loose = format!("{numbers}\ntolerance = 0.1");
    assert_eq!(complaint(&loose, "0.3", "0.31"), "");
    assert!(complaint(&loose, "1 100", "1 101").contains("number 2 is `101` in place of `100`"));
}

#[test]
fn contained_words_are_whole_together_and_in_order() {
    let contains = "compare = \"contains\"";
    for (expected, right, wrong) in [
        ("42", "Sum=42.", "142 -42 42.5 421 42,000 1,42"),
        ("8", "it is '8'", "(.8)"),
        ("8", "wait...8", "0.8"),
        ("is prime", "7 is\n prime!", "7 is not prime"),
        ("1 1", "11 1 1", "1 2 1"),
    ] {
        assert_eq!(complaint(contains, expected, right), "", "{right}");
        assert!(complaint(contains, expected, wrong).starts_with("the expected words are not"), "{wrong}");
    }
}
