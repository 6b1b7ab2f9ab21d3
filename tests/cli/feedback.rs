//! `gfsc grade --feedback`.

use crate::classes::{RIGHT, TWICE, class};

#[test]
fn each_student_gets_a_file_with_no_secret_and_no_other_student() {
    let assignment =
        format!("{TWICE}[[case]]\nname = \"large\"\nhidden = true\ninput = \"31337\"\noutput = \"62674\"");
    let long = format!("{}.ez", "é".repeat(120));
    let files: &[(&str, &[u8])] = &[
        ("lab/kim_1_11_a.ez", RIGHT.as_bytes()),
        ("lab/kim_2_21_echo.ez", b"readi $t0\nprinti $t0"),
        ("lab/A:b.ez", b"raedi $t0"),
        ("lab/a*B.pdf", b"%PDF-"),
        (&format!("lab/{long}"), RIGHT.as_bytes()),
    ];
    let folder = class(&assignment, files);
    let result = folder.shell("gfsc grade a.toml class.zip --feedback out/letters");
    assert!(result.status == 0 && result.out.contains("62674"), "{result:?}");
    let letters = folder.shell("cd out/letters && LC_ALL=C && tail -n +1 *").out;
    assert!(!letters.contains("31337") && !letters.contains("62674") && !letters.contains("class.zip"));
    insta::assert_snapshot!(letters);
    let inside = folder.shell("gfsc grade a.toml class --feedback class/new");
    assert!(
        inside.status == 1
            && inside.err.contains("inside what was handed in")
            && !folder.path().join("class/new").exists()
    );
}

#[test]
fn a_hidden_start_that_is_refused_stays_hidden() {
    let assignment = "version = 1\n[[case]]\nhidden = true\nstart = { \"memory[600000]\" = 1 }\nstatus = 0";
    let folder = class(assignment, &[("a.ez", b"# gfsc: --memory 1000\nexit")]);
    let letter = folder.shell("gfsc grade a.toml class --feedback out >/dev/null && cat out/*").out;
    assert!(letter.contains("rejected") && !letter.contains("600000"), "{letter}");
}
