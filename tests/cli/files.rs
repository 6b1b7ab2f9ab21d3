//! Source as editors and word processors leave it.

use crate::support::{Folder, ran};

/// A program in each language, and its output. `-` is a minus sign everywhere but in the first comment.
const PROGRAMS: [(&str, &str, &str); 5] = [
    ("gfs", "-- café\nset r0 -4 -- minus four\nlog r0\n", "-4\n"),
    ("ezasm", "# café\nmove $t0 -4\nprinti $t0\nprintc 'é'\nprints \"ok\"\n", "-4éok"),
    ("minimips", "# café\nadd r20 r0 -4\nscall 1\nadd r20 r0 text\nscall 4\nstop\ntext: \"ok\"\n", "-4\nok"),
    ("fake", "# café\n$0 = -1 - 3\nwrite $0\n", "$ [ 0 ] -4\n"),
    (
        "tinycpu",
        "; café\nSETREG GP_I32_0 -4\nHALT\n",
        "GP_I32_0 = -4\nGP_I32_1 = 0\nGP_I32_2 = 0\nGP_I32_3 = 0\n",
    ),
];

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let minus = |dash: &str| text.replace("--", "\0").replace('-', dash).replace('\0', "--");
    let curly = text.replace("\"ok\"", "“ok”").replace("'é'", "‘é’");
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&curly.replace("--", "–")).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\x1a").into()),
        ("tabs and trailing spaces", text.replace(' ', "\t").replace('\n', "  \n\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        (
            "zero-width spaces",
            text.replace(' ', "\u{200b} \u{200b}").replace('\n', "\u{200b}\n\u{feff}").into(),
        ),
        ("a minus sign", minus("−").into()),
        ("an en dash", minus("–").into()),
        ("-- as an em dash", text.replace("--", "—").into()),
        ("curly quotes", curly.into()),
    ]
}

#[test]
fn every_variant_gives_the_same_result_with_or_without_the_language() {
    for (language, text, expected) in PROGRAMS {
        for (change, bytes) in variants(text) {
            for options in [gfsc::Options::default(), gfsc::Options::default().language(language)] {
                let outcome = gfsc::interpret("program.txt", &bytes, b"", &options)
                    .unwrap_or_else(|error| panic!("{language}, {change}: {error}"));
                assert_eq!(String::from_utf8_lossy(&outcome.output), expected, "{language}, {change}");
            }
        }
    }
}

#[test]
fn text_inside_literals_is_left_as_typed() {
    let inside = "a\u{a0}–1 “b” — \u{200b}it’s # −";
    assert_eq!(Folder::with(&[("a.ez", &format!("prints \"{inside}\""))]).run("a.ez").out, inside);
}

#[test]
fn any_path_will_do() {
    for name in ["LOUD.GFS", "my café/one two.gfs", "-dash.gfs"] {
        let folder = Folder::with(&[(name, "halt")]);
        assert_eq!(
            folder.shell(&format!("gfsc -o '-o ut' -- '{name}' && './-o ut' && gfsc -- '{name}'")),
            ran(0, "", "")
        );
    }
}

#[test]
fn numeric_input_may_be_saved_in_any_way() {
    let folder = Folder::with(&[
        ("a.ez", "readi $t0\nreadf $t1\nprinti $t0\nprintf $t1"),
        ("m.asm", "scall 0\nscall 1\nscall 0\nscall 1\nstop"),
        ("f.asm", "read $0\nread $1\n$0 = $0 + $1\nwrite $0"),
        ("input", "\u{feff}\r\n1\r\n\r\n2"),
    ]);
    assert_eq!(
        ["a.ez", "m.asm", "f.asm"].map(|name| folder.run(&format!("{name} < input")).out),
        ["12.0", "1\n2\n", "$ [ 0 ] 3\n"]
    );
}

#[test]
fn a_byte_order_mark_is_not_read_as_characters() {
    let show = "\nload $t0 0($s0)\nprinti $t0\nreadc $t0\nprintc 32\nprinti $t0";
    let folder = Folder::with(&[
        ("character.ez", &format!("malloc $s0 64\nreadc $t0\nstore $t0 0($s0){show}")),
        ("word.ez", &format!("malloc $s0 64\nreads $s0{show}")),
        ("line.ez", &format!("malloc $s0 64\nreadln $s0{show}")),
        ("marked", "\u{feff}A\nB"),
        ("alike", "\u{fefb}\nB"),
    ]);
    folder.write("wide", b"\xff\xfeA\0\n\0B\0");
    for name in ["character.ez", "word.ez", "line.ez"] {
        assert_eq!(folder.run(&format!("{name} < marked")), ran(0, "65 66", ""));
        assert_eq!(folder.run(&format!("{name} < alike")), ran(0, "65275 66", ""));
        let wide = folder.run(&format!("{name} < wide"));
        assert!(wide.status == 70 && wide.err.contains("UTF-16"), "{wide:?}");
    }
}

#[test]
fn what_is_no_program_is_named_in_one_line() {
    let folder = Folder::with(&[
        ("a.gfs", "{\\rtf1\\ansi log 1}"),
        ("b.asm", "PK\x03\x04word/"),
        ("c.ez", "%PDF-1.7"),
        ("d.gfs", "\0\x01\x02"),
        ("e.txt", "\x01\x7f\0\0\x7f"),
        ("f.gfs/x", ""),
        ("g.asm", "add r1 r0 1\nadd r1\0 r0 1\nstop"),
        ("h.asm", "\n"),
    ]);
    folder.shell("ln -s loop.gfs loop.gfs");
    insta::assert_snapshot!(
        folder.shell("gfsc check a.gfs b.asm c.ez d.gfs e.txt f.gfs g.asm h.asm loop.gfs missing.gfs").err
    );
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let half = "inc $t0\n".repeat(100_001);
    let folder = Folder::with(&[
        ("long.gfs", &"halt\n".repeat(200_001)),
        ("most.gfs", &"halt\n".repeat(200_000)),
        ("labels.asm", &"a:\n".repeat(400_001).replacen("a:", "write 1\na:", 1)),
        ("main.ez", &format!("import \"half.ez\"\n{half}")),
        ("half.ez", &half),
        ("heavy.ez", "import \"blank.ez\""),
        ("blank.ez", &" ".repeat(16 << 20)),
        ("number.gfs", &format!("log {}", "9".repeat(400_000))),
        ("condition.asm", &format!("a:\nto a if $0 == 0{}", " && $0 == 0".repeat(1000))),
        ("words.asm", &"stop\n".repeat(2049)),
        ("noops.bin", &"\0".repeat(200_001)),
    ]);
    for (arguments, limit) in [
        ("/dev/zero", "16 MiB"),
        ("heavy.ez", "16 MiB"),
        ("long.gfs", "200,000 instructions"),
        ("main.ez", "200,000 instructions"),
        ("noops.bin --lang tinycpu", "200,000 instructions"),
        ("labels.asm", "400,000 labels"),
        ("number.gfs", "1048576 bits"),
        ("condition.asm", "1,000 comparisons"),
        ("words.asm", "2048 words"),
        ("half.ez --memory 999999999999", "1 GiB"),
    ] {
        let result = folder.shell(&format!("gfsc check {arguments}"));
        assert!(result.status == 1 && result.err.contains(limit), "{arguments}: {result:?}");
    }
    assert_eq!(folder.shell("gfsc check most.gfs blank.ez"), ran(0, "", ""));
}

#[test]
fn a_utf8_mark_does_not_make_a_latin1_byte_binary() {
    let folder = Folder::with(&[]);
    folder.write("a.ez", b"\xef\xbb\xbfprints   \"caf\xe9\"\n");
    folder.write("mixed.ez", b"\xef\xbb\xbfprints \"\xe9\xc3\xa9\"\n");
    assert_eq!(folder.run("a.ez").out, "café");
    assert_eq!(folder.run("mixed.ez").out, "éé");
    assert_eq!(folder.shell("gfsc fmt a.ez").status, 0);
    assert_eq!(folder.read("a.ez"), b"\xef\xbb\xbfprints \"caf\xe9\"\n");
}

#[test]
fn a_name_that_notepad_has_added_to_is_suggested() {
    let run = Folder::with(&[("a.gfs.txt", "log 1")]).shell("gfsc run a.gfs");
    assert!(run.err.ends_with("; did you mean a.gfs.txt?\n"), "{run:?}");
}
