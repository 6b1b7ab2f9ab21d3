//! The conversions for Windows' console and command line. They need no Windows to test.

use gfsc_runtime::utf16::{Encoder, decode_typed, first_argument};

fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

#[test]
fn output_is_the_same_however_it_is_cut_into_writes() {
    let pieces: [&[u8]; 8] =
        [b"a", b"\0", "é".as_bytes(), "€".as_bytes(), "🙂".as_bytes(), b"\xe9", b"\xf0\x9f", b"\x80"];
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes: Vec<u8> =
            (0..rng.usize(..600)).flat_map(|_| pieces[rng.usize(..8)]).copied().collect();
        bytes.push(b'.');
        let (mut encoder, mut units, mut rest) = (Encoder::default(), Vec::<u16>::new(), &*bytes);
        while !rest.is_empty() {
            let length = if rng.bool() { 1 } else { rng.usize(1..=rest.len()) };
            rest = &rest[encoder.encode(&rest[..length], |some| units.extend(some))..];
        }
        assert_eq!(units, wide(&String::from_utf8_lossy(&bytes)), "seed {seed}");
    }
}

#[test]
fn a_typed_line_ends_in_one_newline() {
    let mut bytes = [0; 30];
    let length = decode_typed(&[wide("é🙂"), vec![0xd800], wide("\r\n")].concat(), &mut bytes);
    assert_eq!(&bytes[..length], "é🙂\u{fffd}\n".as_bytes());
}

#[test]
fn the_first_argument_follows_the_c_librarys_rules() {
    for (line, expected) in [
        ("prog", None),
        (r#""C:\my folder\"prog.exe  "#, None),
        (r#""C:\my folder\prog.exe"   entrée.txt other"#, Some("entrée.txt")),
        ("prog\t\"a b\"c d", Some("a bc")),
        (r#"prog """#, Some("")),
        (r"prog \\server\a\\b\", Some(r"\\server\a\\b\")),
        (r#"prog "a b\\" c"#, Some(r"a b\")),
        (r#"prog a\\\"b c"#, Some(r#"a\"b"#)),
        (r#"prog "a""b c"#, Some(r#"a"b c"#)),
    ] {
        assert_eq!(first_argument(&wide(line)), expected.map(wide), "{line}");
    }
}
