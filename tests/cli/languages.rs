//! Behaviour that needs more than a case file can say: options, several files, or the text of a report.

use crate::support::{Folder, ran};

#[test]
fn integers_are_exact_up_to_their_limit() {
    let folder = Folder::with(&[("a.gfs", "log 7\nset r0 2\nmul r0 r0\njmp -1")]);
    let report =
        "a.gfs:3: fault: the result has more than 1048576 bits, the limit for one integer\n    mul r0 r0\n";
    assert_eq!(folder.run("a.gfs"), ran(70, "7\n", report));
    // 2 to the 524288, squared by way of its predecessor and successor, has exactly 1048576 bits.
    let source = "set r0 2\nmul r0 r0\nadd r1 1\njne -2 r1 19\nset r1 r0\nsub r0 1\nadd r1 1\nmul r0 r1\n\
                  set r1 r0\nmod r1 1000\nlog r1\nadd r0 1";
    folder.write("b.gfs", source);
    let result = folder.run("b.gfs");
    assert_eq!((&*result.out, result.err.starts_with("b.gfs:12: fault")), ("135\n", true));
}

#[test]
fn wide_values_have_a_limit_in_total() {
    let source = format!(
        "mem {}\nset r0 2\nmul r0 r0\nadd r1 1\njne -2 r1 19\nstore r0 r2\nadd r2 1\njmp -2",
        "0 ".repeat(3000)
    );
    assert!(
        Folder::with(&[("a.gfs", &source)])
            .run("a.gfs")
            .err
            .starts_with("a.gfs:6: fault: the integers beyond 64 bits take more than 128 MiB")
    );
}

/// Each cell is wide only for a moment. Compiled code forgets to tell its table so, and that fills up.
#[test]
fn wide_values_that_were_overwritten_do_not_count() {
    let start = "set r0 2\nmul r0 r0\nadd r1 1\njne -2 r1 19\nlog 1";
    let source =
        format!("mem {}\n{start}\nstore r0 r2\nstore 0 r2\nadd r2 1\njne -3 r2 @\nlog r2", "0 ".repeat(3000));
    assert_eq!(Folder::with(&[("a.gfs", &source)]).run("a.gfs"), ran(0, "1\n3000\n", ""));
}

#[test]
fn output_is_not_repeated_after_an_overflow() {
    let folder =
        Folder::with(&[("a.gfs", "add r0 1\nlog r0\njne -2 r0 30000\nmul r0 9223372036854775807\nlog r0")]);
    let expected: String = (1..=30_000).map(|number| format!("{number}\n")).collect();
    assert_eq!(folder.run("a.gfs").out, expected + "276701161105643274210000\n");
}

#[test]
fn a_fault_in_a_library_names_it() {
    let folder = Folder::with(&[
        ("main.ez", "import \"lib/a.ez\"\nimport \"./lib/../lib/a.ez\"\ncall inner"),
        ("lib/a.ez", "import \"b.ez\"\nimport \"main.ez\""),
        ("lib/b.ez", "inner:\nprinti $fid\ndiv $t0 1 $t0"),
    ]);
    assert_eq!(
        folder.run("main.ez"),
        ran(70, "2", "lib/b.ez:3: fault: division of 1 by zero\n    div $t0 1 $t0\n")
    );
}

#[test]
fn words_may_have_eight_bytes() {
    let folder = Folder::with(&[(
        "a.ez",
        "mul $t0 4294967296 3\nprinti $t0\nprintc ' '\naddf $t1 0.1 0.2\nprintf $t1\nprintc ' '\nprinti $sp",
    )]);
    assert_eq!(folder.run("a.ez --word-size 8").out, "12884901888 0.30000000000000004 17825792");
    assert_eq!(folder.run("a.ez --memory 100").out, "0 0.30000001192092896 524688");
}

#[test]
fn a_hundred_thousand_blocks_are_freed_and_reused() {
    let source = "more:\nmalloc $t0 8\nmalloc $t1 8\npush $t0\ninc $s0\nblt $s0 100000 more\n\
                  fewer:\npop $t0\nfree $t0\ndec $s0\nbgt $s0 0 fewer\n\
                  again:\nmalloc $t1 9\nmalloc $t0 8\ninc $s0\nblt $s0 100000 again\nprinti $t0\nmalloc $t0 99999999";
    let result = Folder::with(&[("a.ez", source)]).run("a.ez");
    assert_eq!(
        (result.out, result.err.contains("out of memory")),
        ((524_288 + 16 * 99_999).to_string(), true)
    );
}

#[test]
fn fake_assembly_reads_a_named_file() {
    let folder = Folder::with(&[("a.asm", "read $0\nwrite $0"), ("input.txt", "8")]);
    assert_eq!(folder.run("a.asm input.txt").out, "$ [ 0 ] 8\n");
    assert_eq!(
        folder.shell("gfsc a.asm && ./a input.txt && ./a gone"),
        ran(1, "$ [ 0 ] 8\n", "error: cannot read gone: there is no such file\n")
    );
}

#[test]
fn a_bad_address_in_minimips_gives_what_its_registers_hold() {
    // The last store rewrites the load after it, so that the runtime has to run that.
    let rewritten =
        "add r3 r0 4000;load r1 r0 other;store r1 r0 next;next: add r1 r1 1;stop;other: load r2 r3 5";
    for (language, program, ending) in [
        ("minimips", "load r1 r0 2048", "address 2048 is outside memory (0 to 2047)"),
        ("minimips", "add r3 r0 -2;store r1 r3 -5", "address -7 is outside memory (0 to 2047): r3 is -2"),
        ("minimips", "again: load r1 r2 100;add r2 r2 1;jmp again", "(0 to 2047): r2 is 1948"),
        (
            "minimips",
            "add r1 r0 1;shl r1 r1 31;load r1 r1 -1",
            "2147483647 is outside memory (0 to 2047): r1 is -2147483648",
        ),
        ("minimips", rewritten, "address 4005 is outside memory (0 to 2047): r3 is 4000"),
        ("minimips-classic", "add r0,1000,r1;load r1,30,r2", "(0 to 1023): r1 is 1000"),
        ("minimips-classic", "add r0,-1,r1;load r0,r1,r2", "(0 to 1023): r1 is -1"),
        ("minimips-classic", "add r0,600,r1;store r1,r1,r2", "(0 to 1023): r1 is 600"),
        (
            "minimips-classic",
            "add r0,9,r1;again: store r1,r2,r2;add r2,1,r2;jmp again,r0",
            "r1 is 9, and r2 is 1015",
        ),
    ] {
        let folder = Folder::with(&[("a.asm", &format!("{program};stop").replace(';', "\n"))]);
        let report = folder.run(&format!("--lang {language} a.asm")).err;
        assert!(report.contains(&format!("{ending}\n")), "{report}");
    }
}

#[test]
fn binaries_are_listed_and_their_faults_name_an_address() {
    let folder = Folder::with(&[
        ("t.casm", "CALL f\nHALT\nLBL f\nDIV GP_I32_0 GP_I32_1"),
        ("m.asm", "load r1 r0 3\nload r2 r1 -8\nstop\n7"),
    ]);
    folder.shell("gfsc t.casm --emit bytecode -o t.HEC; gfsc m.asm --emit bytecode -o m.bin");
    assert_eq!(folder.read("t.HEC")[..13], *b"\xfa\xdd\xed\xd0\x67\0\0\0\x0c\0\0\0\xa3");
    assert_eq!(
        folder.run("t.HEC").err,
        "t.HEC: address 0x07: fault: division of 0 by zero\n    DIV GP_I32_0 GP_I32_1\n"
    );
    assert_eq!(
        folder.run("m.bin").err,
        "m.bin: address 1: fault: address -1 is outside memory (0 to 2047): r1 is 7\n    load r2 r1 -8\n"
    );
    insta::assert_snapshot!(
        folder.shell("for file in t.casm t.HEC m.asm m.bin; do gfsc $file --emit listing; done").out
    );
}

#[test]
fn a_comparison_and_its_jump_become_one_branch() {
    let ir = Folder::with(&[(
        "a.casm",
        "LBL top\nMUL GP_I32_0 GP_I32_0\nINC GP_I32_0\nCMP GP_I32_0 0x7000000\nJMP_LES top\nHALT",
    )])
    .shell("gfsc a.casm --emit ir")
    .out;
    assert!(ir.contains(" < 117440512, block") && !ir.contains("LES ="), "{ir}");
}

#[test]
fn data_between_instructions_stays_native() {
    let folder = Folder::with(&[(
        "a.asm",
        "jmp r0 go\nn: 987654321\ngo: load r20 r0 n\nadd r20 r20 1\nstore r20 r0 n\nscall 1\nstop",
    )]);
    assert!(!folder.shell("gfsc a.asm --emit ir").out.contains("hand_over"));
    assert_eq!(folder.run("a.asm").out, "987654322\n");
}

/// Thousands of calls of one routine: several functions, and too many return sites for a switch.
#[test]
fn a_large_program_with_register_jumps() {
    let calls: String =
        (0..3000).map(|call| format!("set r2 {}\njmp {}\n", 6 + 2 * call, -4 - 2 * call)).collect();
    assert_eq!(
        Folder::with(&[("a.gfs", &format!("jmp 4\nadd r1 7\nsub r2 3\njmp r2\n{calls}log r1"))]).run("a.gfs"),
        ran(0, "21000\n", "")
    );
}

/// The fault names the store that ran, not the word that it left in its place.
#[test]
fn the_last_word_may_overwrite_itself() {
    // The first of these runs it natively, and the second after a store to code has ended native execution.
    for first in ["add r1 r0 0", "store r0 r0 0"] {
        let source = format!("{first}\njmp r0 2047\n{}store r0 r0 2047", "0\n".repeat(2045));
        let report = "a.asm:2048: fault: cannot continue at address 2048, which is outside memory (0 to 2047)\n    \
                      store r0 r0 2047\n";
        assert_eq!(Folder::with(&[("a.asm", &source)]).run("a.asm"), ran(70, "", report));
    }
}

#[test]
fn a_backslash_in_an_import_separates_folders() {
    let folder = Folder::with(&[
        (
            "a.ez",
            "import \"lib\\new\\math.ez\"\nimport \"lib\\\\text.ez\"\nimport \"my\\sown.ez\"\ncall f\ncall g\ncall h",
        ),
        ("lib/new/math.ez", "f:\nprinti 1\nreturn"),
        ("lib/text.ez", "g:\nprinti 2\nreturn"),
        ("my own.ez", "h:\nprinti 3\nreturn"),
    ]);
    assert_eq!(folder.run("a.ez"), ran(0, "123", ""));
}

#[test]
fn spaces_in_brackets_do_not_join_two_words() {
    let folder = Folder::with(&[
        (
            "a.ez",
            "push 7\nadd ( $sp) 0($sp\t) 0(\u{a0}$sp )# twice\nprinti ($sp)\nprintc \u{2018}\u{2019}\u{2019}",
        ),
        ("b.ez", "printi ( $s p )"),
        ("c.ez", "printi ($s p)"),
    ]);
    assert_eq!(folder.run("a.ez"), ran(0, "14'", ""));
    assert_eq!(["b.ez", "c.ez"].map(|name| folder.run(name).status), [1, 1]);
}

#[test]
fn ezasm_reads_text_as_it_stores_literals() {
    let units = "alloc $s0 400\nreadc $t0\nprinti $t0\nreadln $s0\nprintc '|'\nprints $s0\nreads $s0 4\nprints $s0\n\
                 readln $s0 2\nprints $s0";
    let folder = Folder::with(&[("a.ez", units)]);
    for (input, output) in [
        (&b"\xc3\xa9\r\nna\xc3\xafve\r\nab\r\nxyz"[..], "233|naïve\nabxy"),
        (b"\xef\xbb\xbfy n\n\xf0\x9f\x99\x82bc\n\n", "121| n\n🙂b\n"),
        (b"\x80\n\n\xe9\xa9t\xe9 \xf0\x9f\x99!", "8364|\né©tðŸ"),
        (b"\xef\xbb\ra\rb\n\xed\xa0\x80 \xc3", "239|»\ra\rb\ní\u{a0}€Ã"),
        (b"\xf0\x9f\x99\x82\nx y", "55357|?\nxy"),
    ] {
        folder.write("input", input);
        assert_eq!(folder.run("a.ez input"), ran(0, output, ""), "{}", input.escape_ascii());
    }
}
