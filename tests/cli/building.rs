//! Outputs, linkers and the stages that can be emitted.

use crate::support::{Folder, ran};

const COUNT: (&str, &str) = ("count.gfs", "-- Counts.\nadd r0 1\nlog r0\njne -2 r0 3\n");

#[test]
fn the_output_is_named_after_the_source() {
    let folder = Folder::with(&[COUNT]);
    assert_eq!(
        folder.shell("gfsc count.gfs && ./count && gfsc - < count.gfs && ./a.out"),
        ran(0, "1\n2\n3\n1\n2\n3\n", "")
    );
    assert_eq!(folder.shell("TMPDIR=. gfsc run count.gfs").out, "1\n2\n3\n");
    assert_eq!(folder.names(), "a.out count count.gfs");
}

#[test]
fn nothing_of_the_users_is_overwritten() {
    let folder =
        Folder::with(&[COUNT, ("count", "my notes"), ("main.ez", "import \"lib.ez\""), ("lib.ez", "exit")]);
    folder.shell("ln -s count.gfs link; ln count.gfs hard");
    for command in [
        "gfsc count.gfs -o ./count.gfs",
        "gfsc count.gfs -o link",
        "gfsc count.gfs -o hard",
        "gfsc - -o count.gfs < count.gfs",
        "gfsc count.gfs",
        "gfsc main.ez --emit ir -o lib.ez",
        "gfsc run count.gfs --dump count.gfs",
    ] {
        assert_eq!(folder.shell(command).status, 1, "{command}");
    }
    assert_eq!(folder.shell("cat count.gfs count lib.ez").out, format!("{}my notesexit", COUNT.1));
}

#[test]
fn a_failed_build_leaves_the_old_output_and_nothing_else() {
    let folder = Folder::with(&[COUNT, ("bad.gfs", "ad"), ("out", "old")]);
    assert_eq!(folder.shell("gfsc bad.gfs -o out").status, 1);
    assert!(
        folder
            .shell("TMPDIR=. CC=false gfsc count.gfs --linker cc -o out")
            .err
            .contains("the linker `false` failed")
    );
    assert!(folder.shell("CC=no-such-cc gfsc count.gfs --linker cc -o out").err.contains("apt install gcc"));
    assert_eq!((folder.read("out"), folder.names()), (b"old".to_vec(), "bad.gfs count.gfs out".to_owned()));
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn the_builtin_linker_needs_nothing_and_writes_a_small_safe_file() {
    use object::read::elf::{ElfFile64, ProgramHeader};
    use object::{LittleEndian, Object, ObjectSymbol, elf};

    let folder =
        Folder::with(&[("wide.gfs", "add r0 1\nmul r0 r0\nlog r0\njmp -3"), COUNT, ("big.ez", "printi 1")]);
    let gfsc = crate::support::GFSC;
    for source in ["wide.gfs", "count.gfs", "big.ez --memory 200000000"] {
        assert_eq!(
            folder.shell(&format!("env -i PATH=/nonexistent '{gfsc}' {source} -o out")),
            ran(0, "", "")
        );
        let bytes = folder.read("out");
        let file = ElfFile64::<LittleEndian>::parse(&*bytes).unwrap();
        let flags = |kind| {
            file.elf_program_headers()
                .iter()
                .filter(move |header| header.p_type(LittleEndian) == kind)
                .map(|header| header.p_flags(LittleEndian))
        };
        assert!(flags(elf::PT_LOAD).all(|flags| flags & (elf::PF_W | elf::PF_X) != elf::PF_W | elf::PF_X));
        assert!(flags(elf::PT_GNU_STACK).eq([elf::PF_R | elf::PF_W]));
        let has = |name: &str| file.symbols().any(|symbol| symbol.name() == Ok(name));
        assert_eq!(
            (has("gfsc_wide_step"), has("gfsc_ez_print_float")),
            (source == "wide.gfs", false),
            "{source}"
        );
        assert!(bytes.len() <= 64 << 10, "{source} takes {} bytes", bytes.len());
    }
    assert_eq!(folder.shell("./out").out, "1");
}

#[test]
fn emitted_text_shows_each_source_line() {
    let folder = Folder::with(&[COUNT]);
    insta::assert_snapshot!("ir", folder.shell("gfsc count.gfs --emit ir").out);
    for stage in
        ["ir", "clif", "asm"].into_iter().filter(|&stage| stage != "asm" || cfg!(target_arch = "x86_64"))
    {
        let text = folder.shell(&format!("gfsc count.gfs -O0 --emit {stage}")).out;
        assert!(
            ["; 2: add r0 1\n", "; 3: log r0\n", "; 4: jne -2 r0 3\n"].iter().all(|line| text.contains(line)),
            "{text}"
        );
    }
    assert!(folder.shell("gfsc count.gfs --emit obj -o count.o && nm count.o").out.contains("gfsc_main"));
}

#[test]
fn data_is_no_block_of_the_graph() {
    let folder =
        Folder::with(&[("a.asm", "add r20 r0 text\nscall 4\nstop\ntext: \"Hello, world\"\ncount: 7\n")]);
    for command in ["gfsc a.asm --emit dot", "gfsc a.asm --emit bytecode -o a.bin && gfsc a.bin --emit dot"] {
        let graph = folder.shell(command).out;
        assert_eq!(graph.matches("[label=").count(), 1, "{graph}");
    }
}

#[test]
fn the_graph_has_source_in_its_blocks() {
    let folder = Folder::with(&[(
        "a.ez",
        "again:\nprints \"\\\"a\\\" &lt;\"\ncall f\nbne $t0 0 again\nexit\nf:\nreturn",
    )]);
    insta::assert_snapshot!(folder.shell("gfsc a.ez --emit dot").out);
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::with(&[COUNT]);
    for arguments in [
        "",
        "count.gfs -O1",
        "count.gfs --lang basic",
        "count.gfs --emit obj",
        "-O0 run count.gfs",
        "run count.gfs --max-steps=-1",
    ] {
        let result = folder.shell(&format!("gfsc {arguments}"));
        assert!(
            result.status == 2 && result.out.is_empty() && !result.err.is_empty(),
            "{arguments}: {result:?}"
        );
    }
    assert!(folder.shell("gfsc count.gfs --emit listing").err.contains("GFSsembly has no bytecode"));
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::with(&[]);
    assert!(folder.shell("gfsc --help").out.contains("Examples:"));
    assert_eq!(folder.shell("gfsc --version").out, format!("gfsc {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.shell("source <(gfsc completions bash) && complete -p gfsc").out.contains("_gfsc"));
}

#[cfg(target_arch = "x86_64")]
#[test]
fn an_overflow_check_is_one_jump() {
    let folder = Folder::with(&[("a.gfs", "set r0 1\nadd r0 1\nmul r0 r0\nlog r0\njne -3 r0 676")]);
    let code = folder.shell("gfsc a.gfs --emit asm").out;
    assert!(code.contains(" jo ") && !code.contains("seto"), "{code}");
}

#[test]
fn each_pass_that_changes_a_program_is_shown_under_its_name() {
    let folder = Folder::with(&[COUNT]);
    let text = folder.shell("gfsc count.gfs --emit passes").out;
    let names: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix(";; ")).collect();
    assert!(
        names.starts_with(&["lower", "split", "simplify_cfg"])
            && names.contains(&"check_elimination")
            && !names.contains(&"vectorise"),
        "{names:?}"
    );
    assert!(text.ends_with(&folder.shell("gfsc count.gfs --emit ir").out), "{text}");
}

#[test]
fn an_object_links_with_the_runtime() {
    let folder = Folder::with(&[("a.ez", "readi $t0\nmulf $ft0 1.5 3.0\nprintf $ft0\ndiv $t0 1 $t0")]);
    let script =
        "gfsc a.ez --emit obj -o prog.o && gfsc --emit runtime -o rt.o && cc prog.o rt.o && echo 0 | ./a.out";
    assert_eq!(
        folder.shell(script),
        ran(70, "4.5", "a.ez:4: fault: division of 1 by zero\n    div $t0 1 $t0\n")
    );
    for wrong in ["--emit runtime", "a.ez --emit runtime -o rt.o", "--emit asm"] {
        assert_eq!(folder.shell(&format!("gfsc {wrong}")).status, 2, "{wrong}");
    }
}
