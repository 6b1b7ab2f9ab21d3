//! The trace, the dump, the step limit and gdb.

use crate::support::{Folder, is_installed, ran};

#[test]
fn a_trace_has_a_line_for_each_step() {
    let folder = Folder::with(&[
        ("a.gfs", "mem 4 5\nload r1 1\nlog r1\nstore r1 r1"),
        ("a.ez", "push 7\nhere:\npop $t0\nprints \"\\33a\\n\""),
        ("m.asm", "add r1 r0 9\nstore r1 r0 100\nstop"),
        ("f.asm", "$3 = 2 * 4\nwrite $3"),
        ("t.casm", "PUSH 0x5\nCMP GP_I32_0 0x0\nHALT"),
    ]);
    insta::assert_snapshot!(
        folder.shell("for program in a.gfs a.ez m.asm f.asm t.casm; do gfsc run --trace $program; done").err
    );
}

#[test]
fn the_dump_is_written_however_the_run_ends() {
    let folder = Folder::with(&[("a.gfs", "mem 3 99999999999999999999\nset r2 -1\nlog r2\nload r0 r2")]);
    let dump = |status, steps, r2| {
        format!(
            r#"{{"status":{status},"steps":{steps},"registers":{{"r0":0,"r1":0,"r2":{r2},"r3":0}},"memory":[{{"start":0,"values":[3,99999999999999999999]}}]}}"#
        ) + "\n"
    };
    let result = folder.shell("gfsc run a.gfs --dump -");
    assert_eq!((result.status, result.out), (70, format!("-1\n{}", dump(70, 4, -1))));
    let result = folder.shell("gfsc run a.gfs --max-steps 1 --dump state.json");
    assert_eq!((result.status, folder.read("state.json")), (124, dump(124, 1, 0).into()));
}

#[test]
fn a_dump_of_bytes_has_runs_of_words_on_a_line_of_its_own() {
    let folder = Folder::with(&[("a.ez", "alloc $t0 400\nmove 8($t0) 5\nmove 16($t0) 6\npush 0\nprinti 1")]);
    let out = folder.shell("gfsc run a.ez --dump -").out;
    let dump: serde_json::Value = serde_json::from_str(out.strip_prefix("1\n").unwrap()).unwrap();
    assert_eq!(
        dump["memory"].to_string(),
        r#"[{"start":524296,"values":[5,0,6]},{"start":8912892,"values":[0]}]"#
    );
}

#[test]
fn the_step_limit_stops_before_the_next_step() {
    let folder = Folder::with(&[("a.gfs", "log 1\nlog 2")]);
    assert_eq!(folder.run("a.gfs --max-steps 2"), ran(0, "1\n2\n", ""));
    assert_eq!(folder.run("a.gfs --max-steps 18446744073709551615"), ran(0, "1\n2\n", ""));
    assert_eq!(
        folder.run("a.gfs --max-steps 1"),
        ran(124, "1\n", "a.gfs:2: stopped: reached the limit of 1 step\n    log 2\n")
    );
    assert!(!folder.shell("gfsc a.gfs --emit ir").out.contains("step"));
}

#[test]
fn without_a_terminal_the_debugger_points_to_the_trace() {
    let result = Folder::with(&[("a.gfs", "halt")]).shell("gfsc debug a.gfs");
    assert!(result.status == 1 && result.err.contains("gfsc run --trace a.gfs"), "{result:?}");
}

#[test]
fn gdb_stops_at_lines_and_shows_registers() {
    let source = "-- Doubles.\nset r1 21\njmp 2\nhalt\nmul r1 2\nlog r1\nset r2 1\njmp r2\nhalt\n";
    let folder = Folder::with(&[("prog.gfs", source)]);
    if !is_installed("gdb") {
        return;
    }
    for linker in ["", "--linker cc"] {
        let commands = "-ex 'break prog.gfs:3' -ex run -ex next -ex 'print r1' -ex next -ex 'print r1' -ex next -ex next -ex next";
        let result =
            folder.shell(&format!("gfsc -g prog.gfs {linker} && gdb -q -nx -batch {commands} ./prog"));
        let seen: Vec<&str> =
            result.out.lines().filter(|line| line.starts_with('$') || line.contains('\t')).collect();
        assert_eq!(
            seen,
            [
                "3\tjmp 2",
                "5\tmul r1 2",
                "$1 = 21",
                "6\tlog r1",
                "$2 = 42",
                "7\tset r2 1",
                "8\tjmp r2",
                "9\thalt"
            ],
            "{result:?}"
        );
    }
}

/// The program is stopped deep inside the runtime, as it writes a wide number.
#[cfg(target_os = "linux")]
#[test]
fn gdb_finds_its_way_out_of_the_runtime() {
    let folder = Folder::with(&[("prog.gfs", "set r1 9223372036854775807\nadd r1 1\nlog r1")]);
    if !is_installed("gdb") {
        return;
    }
    for linker in ["", "--linker cc"] {
        let commands = "-ex 'catch syscall write' -ex run -ex backtrace";
        let result =
            folder.shell(&format!("gfsc -g prog.gfs {linker} && gdb -q -nx -batch {commands} ./prog"));
        let frames: Vec<&str> = result.out.lines().filter(|line| line.starts_with('#')).collect();
        let has = |name: &str| frames.iter().any(|frame| frame.contains(name));
        assert!(has("gfsc_interpret") && has("at prog.gfs:2") && has("start") && !has("??"), "{result:?}");
        assert!(!result.out.contains("Backtrace stopped"), "{result:?}");
    }
}

/// perf looks a function up in the index, where gdb reads the tables from the start.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn every_function_can_be_found_in_the_unwind_index() {
    use gimli::UnwindSection;
    use object::{Object, ObjectSection, ObjectSymbol};

    let folder = Folder::with(&[("prog.gfs", "log 1\njmp r0")]);
    folder.shell("gfsc -g prog.gfs");
    let bytes = folder.read("prog");
    let file = object::File::parse(&*bytes).unwrap();
    let [frames, index] = [".eh_frame", ".eh_frame_hdr"].map(|name| file.section_by_name(name).unwrap());
    let bases =
        gimli::BaseAddresses::default().set_eh_frame(frames.address()).set_eh_frame_hdr(index.address());
    let frames = gimli::EhFrame::new(frames.data().unwrap(), gimli::LittleEndian);
    let index = gimli::EhFrameHdr::new(index.data().unwrap(), gimli::LittleEndian).parse(&bases, 8).unwrap();
    let is_described = |symbol: &object::Symbol<'_, '_>| {
        index
            .table()
            .unwrap()
            .fde_for_address(&frames, &bases, symbol.address(), gimli::EhFrame::cie_from_offset)
            .is_ok()
    };
    let missing: Vec<&str> =
        file.symbols().filter(|symbol| !is_described(symbol)).map(|symbol| symbol.name().unwrap()).collect();
    // Debuggers know the return from a signal handler by its bytes.
    assert!(
        file.symbols().count() > 100 && missing.iter().all(|name| name.contains("return_from_handler")),
        "{missing:?}"
    );
}
