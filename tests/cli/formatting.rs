//! `gfsc fmt`. `tests/differential/editing.rs` has its properties.

use crate::support::{Folder, project, ran, shell_in};

#[test]
fn each_language_gets_the_layout_of_its_examples() {
    let programs = [
        (
            "gfs",
            "-- Top.\n  SET R0,\t–5 # five\n                   // more\n\n   -- inner\n\tLog r0;done  \njmp 1 -- a\n      -- b",
        ),
        ("ezasm", " Move $T0, 4( $SP )\n  Top :  prints “a#\"b” # text\n      # about x\nx:y:\nJ Top"),
        ("minimips", "ADDI R1,r0,Word ; set\nstop\n Word: 5\n\"a, b\""),
        ("minimips-classic", "top: ADD r1 1 R1\n  a_long_label: jmp top r0"),
        ("fake", "$0=-5\nIF:\n&1=$0--3#x\nTO IF IF $+0<=-1&&&1!=2\nWrite -7"),
        ("tinycpu", "  call Go\nhalt\n   lbl Go ;here\nsetreg gp_i32_0, 0xFf\nret"),
    ];
    let mut all = String::new();
    for (language, program) in programs {
        let result = Folder::with(&[("a", program)]).shell(&format!("gfsc fmt --lang {language} - < a"));
        assert_eq!((result.status, &*result.err), (0, ""));
        all += &format!("{}\n", result.out);
    }
    insta::assert_snapshot!(all);
}

#[test]
fn the_examples_are_laid_out() {
    let script = r"find examples -regex '.*\.\(gfss?\|ez\|asm\|casm\)' -exec gfsc fmt --check {} +";
    assert_eq!(shell_in(&project(""), script), ran(0, "", ""));
}

#[test]
fn the_encoding_and_each_lines_end_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|character| character as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with(&[]);
        folder.write("a.gfs", encode("-- é \r\n LOG 1\n\r HALT\r\nhalt"));
        assert_eq!(folder.shell("gfsc fmt a.gfs"), ran(0, "", ""));
        assert_eq!(folder.read("a.gfs"), encode("-- é\r\nlog 1\n\rhalt\r\nhalt\r\n"));
    }
}

/// Read as Windows-1252, a word in CP866 or Shift-JIS may end in a blank.
#[test]
fn text_in_an_unknown_encoding_keeps_every_byte() {
    let folder = Folder::with(&[]);
    for comment in [&b"\xe1\xe3\xac\xac\xa0"[..], b"\x82\xa0", b"x \xa0", b"\xa0\xa0"] {
        folder.write("a.gfs", [b"-- ", comment, b" \n LOG 1\n"].concat());
        assert_eq!(folder.shell("gfsc fmt a.gfs"), ran(0, "", ""));
        assert_eq!(folder.read("a.gfs"), [b"-- ", comment, b"\nlog 1\n"].concat());
    }
    let with_a_label = b"J \xe2\xa0\n\xe2\xa0:\nprinti 1\n";
    folder.write("a.ez", with_a_label);
    let result = folder.shell("gfsc fmt a.ez");
    assert!(result.status == 1 && result.err.contains("left alone"), "{result:?}");
    assert_eq!(folder.read("a.ez"), with_a_label);
}

#[test]
fn a_file_with_errors_is_left_alone_and_check_changes_nothing() {
    let folder = Folder::with(&[("bad.gfs", " ad r0 1"), ("good.gfs", " halt")]);
    assert_eq!(folder.shell("gfsc fmt --check good.gfs && false"), ran(1, "good.gfs would change\n", ""));
    assert_eq!(folder.read("good.gfs"), b" halt");
    let result = folder.shell("chmod 640 good.gfs; gfsc fmt bad.gfs good.gfs");
    assert!(result.status == 1 && result.err.contains("unknown instruction"), "{result:?}");
    assert_eq!(
        folder.shell("cat bad.gfs good.gfs; stat -c %a good.gfs; gfsc fmt --lang gfs - < bad.gfs").out,
        " ad r0 1halt\n640\n ad r0 1"
    );
}
