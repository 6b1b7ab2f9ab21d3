//! `--emit source`, listings of what is no instruction, and `gfsc explain` of a word.

use fastrand::Rng;

use crate::support::{Folder, files_in};

fn round_trip(language: &str, extension: &str, image: &[u8]) {
    let folder = Folder::with(&[]);
    folder.write(&format!("a.{extension}"), image);
    let ran = folder.shell(&format!(
        "gfsc --lang {language} a.{extension} --emit source -o b.txt && gfsc b.txt --emit bytecode -o b.{extension} && cmp a.{extension} b.{extension}; \
         status=$?; cat b.txt; exit $status"
    ));
    assert_eq!(ran.status, 0, "{image:02x?}\n{}\n{}", ran.out, ran.err);
}

#[test]
fn every_case_with_bytecode_assembles_to_the_same_bytes_again() {
    let (folder, mut images) = (Folder::with(&[]), 0);
    for (language, extension) in [("minimips", "bin"), ("minimips-classic", "img"), ("tinycpu", "bin")] {
        for case in files_in(&format!("tests/cases/{language}")) {
            let is_program = ["asm", "casm", "bin", "hec"]
                .iter()
                .any(|own| case.extension().is_some_and(|its| its == *own));
            if is_program
                && folder
                    .shell(&format!("gfsc --lang {language} '{}' --emit bytecode -o image", case.display()))
                    .status
                    == 0
            {
                round_trip(language, extension, &std::fs::read(folder.path().join("image")).unwrap());
                images += 1;
            }
        }
    }
    assert!(images > 60, "{images}");
}

/// Its fields are often zero or small, so that many are instructions whose targets are in the program.
fn random_word(random: &mut Rng) -> u32 {
    let mask = [u32::MAX, 0xffe0_001f, 0xfc00_03e0, 0xffff_f800, 0xfff0_0007, 0xfc00_0000][random.usize(..6)];
    random.u32(..) & mask
}

#[test]
fn so_does_a_random_image() {
    round_trip("minimips", "bin", b"6\xca\xbf$");
    let mut random = Rng::with_seed(1);
    for _ in 0..40 {
        let words: Vec<u32> = (0..random.usize(1..200)).map(|_| random_word(&mut random)).collect();
        round_trip("minimips", "bin", &words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>());
        let lines = words.iter().enumerate().map(|(address, word)| format!("0x{address:08x} 0x{word:08x}\n"));
        round_trip("minimips-classic", "img", lines.collect::<String>().as_bytes());
        let byte = |_| [0, random.u8(..16), random.u8(0xa0..0xc0), random.u8(..), 0][random.usize(..5)];
        let bytes: Vec<u8> = (0..words.len() + 8).map(byte).collect();
        round_trip("tinycpu", "bin", &bytes);
    }
}

#[test]
fn source_has_labels_and_a_listing_goes_on_past_a_bad_word() {
    let folder = Folder::with(&[
        ("a.asm", "again: load r1 r0 n\nbraz r1 again\nstop\nn: 7"),
        ("a.casm", "LBL A\nJMP A\nJMP 0x1"),
        ("a.img", "0x0 0x08200025\n0x1 0xffffffff\n0x2 0x88000001\n"),
    ]);
    let ran = folder
        .shell("for one in a.asm a.casm a.img; do gfsc $one --emit source; done; gfsc a.img --emit listing");
    insta::assert_snapshot!(ran.out);
    assert!(ran.err.contains("warning: the word 0xffffffff is not an instruction"), "{}", ran.err);
    assert!(folder.shell("gfsc run a.img").err.starts_with("error: the word 0xffffffff"));
}

#[test]
fn a_word_is_taken_apart() {
    let ran = Folder::with(&[]).shell(
        "gfsc explain 0x08200025; gfsc explain 0x6c22ffff --lang minimips; gfsc explain 0xffffffff --lang minimips; \
         gfsc explain 0x123456789; gfsc explain 0x1 --lang gfs",
    );
    insta::assert_snapshot!(ran.out + &ran.err);
}

#[test]
fn one_pass_shows_as_a_diff() {
    let folder = Folder::with(&[("a.gfs", "mem 1 2\nset r1 1\nload r0 r1\nlog r0")]);
    let shown = |pass: &str| folder.shell(&format!("gfsc a.gfs --emit passes --pass {pass}"));
    let diff = shown("dead_code").out;
    assert!(
        diff.starts_with("--- before dead_code\n+++ after dead_code\n@@") && diff.contains("\n-    r1 = 1\n"),
        "{diff}"
    );
    assert_eq!(shown("vectorise").out, ";; vectorise changes nothing in this program\n");
    let unknown = shown("inline");
    assert!(
        unknown.status == 2 && unknown.err.contains("there is no pass `inline`; they are "),
        "{unknown:?}"
    );
}
