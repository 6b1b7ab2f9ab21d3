//! What a student reads. Each file in `tests/diagnostics` has a snapshot of its messages.

use crate::support::{Folder, files_in, project, shell_in};

#[test]
fn messages() {
    for path in files_in("tests/diagnostics") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let result = shell_in(&project("tests/diagnostics"), &format!("gfsc check {name}"));
        assert_eq!((result.status, &*result.out), (i32::from(!name.contains("warnings")), ""), "{name}");
        insta::assert_snapshot!(name, result.err);
    }
}

#[test]
fn faults() {
    let mut reports = String::new();
    for language in gfsc::test_support::detected_languages() {
        let folder = format!("tests/cases/{language}");
        for path in files_in(&folder).iter().filter(|path| {
            path.extension().is_some_and(|extension| matches!(extension.to_str(), Some("gfs" | "ez" | "asm")))
        }) {
            let name = path.file_name().unwrap().to_str().unwrap();
            if name.starts_with("fault_") {
                let input = std::fs::read(path.with_extension("in")).unwrap_or_default();
                let options = gfsc::Options::default().language(language);
                reports +=
                    &gfsc::interpret(name, &std::fs::read(path).unwrap(), &input, &options).unwrap().report;
            }
        }
    }
    insta::assert_snapshot!(reports);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let folder = Folder::with(&[("flood.gfs", &format!("log {}x\n", "1".repeat(5000)).repeat(3000))]);
    let result = folder.shell("gfsc check flood.gfs");
    assert_eq!(result.err.matches("error: ").count(), 20);
    assert!(result.err.ends_with("3000 errors in all; the first 20 are shown\n"));
    assert!(result.err.lines().all(|line| line.len() < 120));
}

#[test]
fn a_missing_import_is_not_blamed_on_the_labels_that_it_would_define() {
    let result = Folder::with(&[("a.ez", "import \"sqrt.ez\"\ncall sqrt")]).shell("gfsc check a.ez");
    assert!(result.err.starts_with("error: cannot find the file `sqrt.ez`"), "{}", result.err);
    assert!(!result.err.contains("warning"), "{}", result.err);
}

#[test]
fn a_label_in_two_files_is_one_mistake() {
    let library = |name: &str| format!("{name}:\nloop:\nblt $t0 0 loop\nreturn");
    let main = "import \"a.ez\"\nimport \"b.ez\"\ncall a\ncall b\nexit";
    let said = Folder::with(&[("main.ez", main), ("a.ez", &library("a")), ("b.ez", &library("b"))])
        .shell("gfsc check main.ez")
        .err;
    assert!(said.matches("error: ").count() == 1 && said.contains("share their labels"), "{said}");
}

#[test]
fn json_for_editors() {
    let folder = Folder::with(&[("a.ez", "prints \"é\" $t10\ndiv $t0 1 0"), ("fine.gfs", "halt")]);
    let result = folder.shell("gfsc check --format json a.ez fine.gfs missing.gfs");
    assert_eq!((result.status, &*result.err), (1, ""));
    insta::assert_snapshot!(result.out);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::with(&[("a.gfs", &format!("{}\x1b[2Jlog \x07\u{9b}1", "-- padding\n".repeat(9)))]);
    let result = folder.shell("gfsc check a.gfs");
    assert!(
        result.err.contains("␛[2Jlog")
            && result.err.contains("colour codes")
            && !result.err.contains(['\x1b', '\x07', '\u{9b}']),
        "{}",
        result.err
    );
}

#[cfg(target_os = "linux")]
#[test]
fn colour_is_for_terminals_only() {
    let folder = Folder::with(&[("a.gfs", "ad r0 1")]);
    let on_terminal = |setting: &str| {
        folder
            .shell(&format!("env -u NO_COLOR TERM=xterm {setting} script -qc 'gfsc check a.gfs' /dev/null"))
            .out
    };
    assert!(on_terminal("").contains('\x1b'));
    assert!(on_terminal("NO_COLOR=1").starts_with("error: unknown"));
    assert!(folder.shell("gfsc check a.gfs").err.starts_with("error: unknown"));
}

#[cfg(target_os = "linux")]
fn on_a_terminal(folder: &Folder, command: &str) -> String {
    folder.write("command", command);
    folder.shell("NO_COLOR=1 script -qc 'bash command' /dev/null").out.replace('\r', "")
}

#[cfg(target_os = "linux")]
#[test]
fn only_a_terminal_is_told_that_all_went_well() {
    let folder = Folder::with(&[("a.gfs", "log 1")]);
    for (command, said) in [
        ("gfsc a.gfs", "wrote a; run it with ./a\n"),
        ("gfsc a.gfs -o \"it's\"", "wrote it's; run it with './it'\\''s'\n"),
        ("gfsc a.gfs --emit ir -o a.ir", "wrote a.ir\n"),
        ("gfsc check a.gfs", "a.gfs: all is well; no errors or warnings in this GFSsembly program\n"),
        ("gfsc run a.gfs", "1\n"),
        ("gfsc a.gfs | cat; gfsc check a.gfs | cat; gfsc a.gfs -o /dev/null", ""),
    ] {
        assert_eq!(on_a_terminal(&folder, command), said);
    }
    assert_eq!(folder.shell("gfsc a.gfs && gfsc check a.gfs").err, "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_trace_or_a_fault_starts_a_line_of_its_own_beside_the_output() {
    let folder =
        Folder::with(&[("a.ez", "printi 5\nprintc 10\nprinti 6\nreturn"), ("b.gfs", "log 5\nload r0 0")]);
    let starts = |text: String| {
        text.lines().map(|line| line.trim().chars().take(4).collect::<String>() + "|").collect::<String>()
    };
    let traced = "5|1:  ||2:  |6|3:  |4:  |a.ez|retu|";
    assert_eq!(starts(on_a_terminal(&folder, "gfsc run --trace a.ez")), traced);
    assert_eq!(starts(folder.shell("gfsc run --trace a.ez 2>&1").out), traced);
    assert_eq!(starts(folder.shell("gfsc run --trace a.ez").err), "1:  |2:  |3:  |4:  |a.ez|retu|");
    for mode in ["", "--interpret"] {
        assert_eq!(starts(on_a_terminal(&folder, &format!("gfsc run {mode} a.ez"))), "5|6|a.ez|retu|");
        assert_eq!(starts(on_a_terminal(&folder, &format!("gfsc run {mode} b.gfs"))), "5|b.gf|load|");
    }
}

#[test]
fn what_may_be_deliberate_gets_no_warning() {
    for (name, source) in [
        ("a.ez", "push 1\npop $zero\nreadi $zero\nmul $zero $t0 $t1\nsll $zero $zero 0\nalloc $zero 8"),
        (
            "a.ez",
            "addf $ft0 $ft0 0\nmulf $ft0 $ft0 0x40000000\nblt $ft0 2.5 end\nxor $ft0 $ft0 -0.0\nadd $t0 $t0 0.0\nend:",
        ),
        ("a.ez", "alloc $s0 4\nstore $t0 ($s0)\nstore $s0 5\nprinti 1.5\nand $t0 $t0 0xFFFFFFFF"),
        ("a.ez", "call main\nf:\nreturn\nmain:\ncall f\ninc $t0"),
        ("a.ez", "beq $t0 0 fine\ncall fail\nfine:\nexit 0\nfail:\nprints \"no\""),
        ("a.ez", "call f\nexit 0\nf:\nbne $a0 0 bad\nreturn\nbad:\nprints \"no\"\nmove $r0 1"),
        ("a.ez", "call f\nexit 0\nf:\nbeq $a0 0 end\nreturn\nend:"),
        ("a.ez", "call f\nexit 0\ndie:\nexit 1\nf:\ncall die"),
        ("a.asm", "add r0 r0 0\nload r1 r0 donor\nstore r1 r0 patch\npatch: jmp r0 patch\ndonor: stop"),
        ("a.asm", "jmp over,r5\nadd r0,1,r1\nover: add r0,2,r1"),
        ("a.casm", "CALL F\nHALT\nLBL A\nHALT\nLBL F\nCMP GP_I32_0 0\nJMP_EQ A\nJMP_NEQ A"),
        ("a.casm", "CALL F\nINC GP_I32_0\nLBL F2\nHALT\nLBL F\nSETREG FLAGS_0 1"),
    ] {
        assert_eq!(Folder::with(&[(name, source)]).shell(&format!("gfsc check {name}")).err, "", "{source}");
    }
}
