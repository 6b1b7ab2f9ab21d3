//! Classic mini-MIPS's images and files of data.

use crate::cases::programs;
use crate::support::{Folder, ran};

const SUM: &str = "load r0,2,r2\nload r0,1023,r3\nadd r2,r3,r1\nscall 1\n";

#[test]
fn an_image_has_the_words_of_the_original_assemblers() {
    let source = "sub r3,r4,r5\nadd r6,-2,r7\njmp 12,r31\njmp r31,r0\nbranz r9,17\nscall 1\nstop";
    let words = ["10c00085", "09bfffc7", "7c00019f", "780003e0", "8a400011", "90000001", "00000000"];
    let image: String =
        (0..).zip(words).map(|(address, word)| format!("0x0000000{address} 0x{word}\n")).collect();
    let folder = Folder::with(&[("a.asm", source)]);
    assert_eq!(folder.shell("gfsc a.asm --emit bytecode -o - | tee a.hex").out, image);
    let listing = folder.shell("gfsc a.hex --emit listing").out;
    assert_eq!(listing.lines().map(|line| &line[16..]).collect::<Vec<_>>().join("\n"), source);
}

#[test]
fn every_case_runs_the_same_from_its_image() {
    let folder = Folder::with(&[]);
    for program in programs("tests/cases/minimips-classic") {
        folder.write("input", std::fs::read(program.with_extension("in")).unwrap_or_default());
        if folder.shell(&format!("gfsc '{}' --emit bytecode -o a.bin", program.display())).status == 0 {
            let expected = folder.shell(&format!("gfsc run '{}' input", program.display()));
            let actual = folder.run("a.bin input");
            assert_eq!((actual.status, actual.out), (expected.status, expected.out), "{}", program.display());
        }
    }
}

#[test]
fn an_image_may_be_short_or_in_upper_case_and_its_faults_are_disassembled() {
    let folder = Folder::with(&[("a.txt", "0x0 0x82000E1\r\n0x1 0x90000001 \r\n0X2 0x20400001\r\n")]);
    assert_eq!(
        folder.run("a.txt"),
        ran(70, "7\n", "a.txt: address 2: fault: division of 7 by zero\n    div r1,r0,r1\n")
    );
}

#[test]
fn data_is_in_memory_at_the_start_and_in_the_executable() {
    let folder = Folder::with(&[("a.asm", SUM), ("data", "0x00000002 0x1f  \n\n0x3FF 0xFFFFFFFF # -1")]);
    assert_eq!(folder.run("a.asm"), ran(0, "0\n", ""));
    assert_eq!(folder.run("a.asm --data data"), ran(0, "30\n", ""));
    assert_eq!(folder.run("a.asm --data <(cat data)"), ran(0, "30\n", ""));
    assert_eq!(folder.shell("gfsc a.asm --data data -o data").status, 1);
    assert_eq!(folder.shell("gfsc a.asm --data data && rm data && ./a"), ran(0, "30\n", ""));
}

#[test]
fn what_is_wrong_with_either_file_is_shown_at_its_line() {
    let folder = Folder::with(&[
        ("a.asm", SUM),
        ("own.asm", &format!("; gfsc: --data /etc/passwd\n{SUM}")),
        ("both.asm", "stop"),
        ("bad", "address value\n0x400 0x1\n0x1\n0x1 -0x5\n0x2: 0x3\n0x4 0x100000000\n"),
        ("odd", "2 10\n0x2 0x11\n"),
        ("image.txt", "0x0 0x90000001\n0x2 0x0\n0x3 0xf8000000\n0x4 0x1\nstop\n"),
    ]);
    let commands = [
        "a.asm --data bad",
        "a.asm --data odd",
        "a.asm --data none",
        "a.asm --data /dev/null",
        "own.asm",
        "both.asm --data odd",
        "image.txt",
    ];
    let messages = commands.map(|command| folder.shell(&format!("gfsc check {command}")).err).concat();
    insta::assert_snapshot!(messages);
}

#[test]
fn words_alone_are_an_image_only_if_the_name_or_the_dialect_says_so() {
    let words = "0x08200181\n0x20600041\n0x90000001\n0x00000000\n";
    let folder =
        Folder::with(&[("a.hex", words), ("A.BIN", words), ("a.txt", words), ("bad.txt", "0x0\n0xf8000000")]);
    for arguments in ["a.hex", "A.BIN", "a.txt --lang minimips-classic"] {
        assert_eq!(folder.run(arguments), ran(0, "6\n", ""), "{arguments}");
    }
    assert!(folder.shell("gfsc check a.txt").err.contains("runs as a program of the current dialect"));
    assert!(folder.shell("gfsc check bad.txt --lang minimips-classic").err.contains("is not an instruction"));
    assert!(
        folder.shell("gfsc bad.txt --lang minimips-classic --emit listing").out.contains("f8000000  .word")
    );
}

#[test]
fn other_assemblers_habits_change_no_program_that_was_accepted() {
    let current = "add r20 r0 5 #7 is not added\njmp end #1\nend: scall 1 #2\nstop #3";
    let folder =
        Folder::with(&[("a.asm", current), ("b.asm", "N = 3\nadd r20 r0 N\nstop r0"), ("c.asm", "x = 5")]);
    assert_eq!(folder.run("a.asm").out.trim(), "5");
    assert_eq!(folder.shell("gfsc check b.asm").status, 1);
    assert_eq!(folder.shell("gfsc check c.asm").status, 1);
}

#[test]
fn constants_and_marks_outlast_formatting() {
    let folder = Folder::with(&[("a.asm", "LOW=-2\nadd R0 #7 R9 ; Seven.\nmul r9 LOW r1\nscall #1")]);
    assert_eq!(folder.shell("gfsc fmt a.asm && gfsc run a.asm"), ran(0, "-14\n", ""));
    let text = String::from_utf8(folder.read("a.asm")).unwrap();
    assert!(text.starts_with("LOW = -2\n        add r0,#7,r9 "), "{text}");
}

#[test]
fn a_program_with_data_is_warned_that_system_call_4_writes_no_string() {
    let folder = Folder::with(&[("a.asm", "add r0,65,r1\nscall 4"), ("data", "0x0 0x41")]);
    assert_eq!(folder.run("a.asm"), ran(0, "A", ""));
    assert!(folder.run("a.asm --data data").err.contains("writes one character, and no string"));
}

#[test]
fn a_dialect_that_only_a_habit_has_chosen_gets_a_warning() {
    let twice = "scall 0\nadd r20 r20 r20\nscall 1";
    for source in [format!("x = 5\n{twice}\nstop"), format!("{twice}\nstop r0")] {
        assert!(
            Folder::with(&[("a.asm", &source)])
                .shell("gfsc check a.asm")
                .err
                .contains("runs as classic mini-MIPS")
        );
    }
}

#[test]
fn real_assemblys_habits_are_no_sign_of_a_dialect() {
    let folder = Folder::with(&[
        ("a.asm", ".text\nadd r0,3,r1\nscall 1"),
        ("b.asm", "add r0,3,r9\nsub eax, ebx\nsub $t0, $t1, $t2"),
    ]);
    let said = folder.shell("gfsc check a.asm").err;
    assert!(said.matches("error: ").count() == 1 && said.contains("a.asm:1"), "{said}");
    let said = folder.shell("gfsc check b.asm --lang minimips-classic").err;
    assert!(said.contains("write `sub r1 r2 r1`") && said.contains("write `sub r2 r3 r1`"), "{said}");
}
