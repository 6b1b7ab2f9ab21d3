//! Builds with `-g`, in gdb and as a profiler reads them.

use crate::support::{Folder, is_installed, ran};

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
        let commands = "-ex 'catch syscall write' -ex run -ex 'set backtrace past-main' -ex backtrace";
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

/// What gdb prints of lines, frames and values, without addresses. It is the same with either linker.
fn session(name: &str, source: &str, commands: &[&str]) -> Vec<String> {
    let folder = Folder::with(&[(name, source), ("commands", &commands.join("\n"))]);
    let [builtin, cc] = ["builtin", "cc"].map(|linker| {
        let result = folder
            .shell(&format!("gfsc -g {name} -o a --linker {linker} && gdb -q -nx -batch -x commands ./a"));
        let mut seen = Vec::new();
        for line in result.out.lines() {
            let words: Vec<&str> = line.split_whitespace().collect();
            match words[..] {
                [frame, .., routine, "()", "at", place] if frame.starts_with('#') => {
                    seen.push(format!("{routine} {place}"))
                }
                [value, "=", ..] if value.starts_with('$') => seen.push(words[2..].join(" ")),
                [number, ..] if line.contains('\t') && !line.contains(".c") => {
                    seen.push(format!("line {number}"))
                }
                _ => {}
            }
        }
        seen
    });
    assert_eq!(builtin, cc);
    builtin
}

const FACTORIAL: &str = "move $a0 2\ncall factorial\ndiv $t0 $r0 $t1\nexit\nfactorial:\nmove $r0 1\nbeq $a0 0 done\n\
                         push $a0\ndec $a0\ncall factorial\npop $a0\nmul $r0 $r0 $a0\ndone:\nreturn";

#[test]
fn gdb_stops_at_a_label_and_shows_the_programs_calls() {
    if !is_installed("gdb") {
        return;
    }
    let commands =
        ["break done", "run", "backtrace", "print word(sp + 8)", "delete", "finish", "next", "backtrace"];
    let inner = "factorial a.ez:10";
    let expected = ["line 14", "factorial a.ez:14", inner, inner, "program a.ez:2", "1"];
    let after = ["line 10", "line 11", "factorial a.ez:11", inner, "program a.ez:2"];
    assert_eq!(session("a.ez", FACTORIAL, &commands), [&expected[..], &after].concat());
    let over = session("a.ez", FACTORIAL, &["start", "next", "next", "print r0"]);
    assert_eq!(over, ["line 1", "line 2", "line 3", "2"]);
    assert_eq!(session("a.ez", FACTORIAL, &["start", "step", "step"]), ["line 1", "line 2", "line 6"]);
}

#[test]
fn gdb_shows_the_calls_and_the_memory_of_the_other_languages() {
    if !is_installed("gdb") {
        return;
    }
    for (name, source) in [
        ("a.casm", "CALL F\nHALT\nLBL F\nSETREG GP_I32_0 0x7\nMEM_WRITE GP_I32_0 0x9\nRET"),
        ("a.asm", "jmp r31 F\nstop\nF:\nadd r1 r0 7\nstore r1 r0 9\njmp r0 r31"),
        ("a.asm", "jmp F,r31\nstop\nF:\nadd r0,7,r1\nstore r0,9,r1\njmp r31,r0"),
    ] {
        let seen = session(name, source, &["break F", "run", "until 6", "print memory[9]", "backtrace"]);
        assert_eq!(
            seen[1..],
            ["line 6", "7", &format!("F {name}:6"), &format!("program {name}:1")],
            "{source}"
        );
    }
    let commands = ["break 2", "run", "print memory[0]@2"];
    assert_eq!(session("a.gfs", "mem 4 5 6\nlog 1\nload r0 r1", &commands), ["line 2", "{4, 5}"]);
    assert_eq!(session("a.asm", "$1 = 5\nwrite $1", &commands), ["line 2", "{0, 5}"]);
}

#[test]
fn gdb_stops_at_a_fault_and_nothing_else_does() {
    let folder = Folder::with(&[("a.ez", FACTORIAL)]);
    let report = "a.ez:3: fault: division of 2 by zero\n    div $t0 $r0 $t1\n";
    assert_eq!(folder.shell("gfsc -g a.ez && ./a"), ran(70, "", report));
    if is_installed("gdb") {
        assert_eq!(session("a.ez", FACTORIAL, &["run", "backtrace", "print r0"]), ["program a.ez:3", "2"]);
    }
}

/// Such a build keeps a record of its calls, which must change nothing that the program does.
#[test]
fn every_case_acts_the_same_with_debug_information() {
    let folder = Folder::with(&[]);
    for language in gfsc::test_support::languages() {
        for program in crate::cases::programs(&format!("tests/cases/{language}")) {
            folder.write("input", std::fs::read(program.with_extension("in")).unwrap_or_default());
            let run = |flag: &str| {
                let build = format!(
                    "gfsc --lang {language} '{}' -o built {flag} --max-steps 50000000",
                    program.display()
                );
                folder.shell(&format!("{build} && ./built < input"))
            };
            assert_eq!(run("-g"), run("-O0"), "{}", program.display());
        }
    }
}

#[test]
fn gdb_steps_into_a_call_through_a_register_and_out_of_a_loop() {
    if !is_installed("gdb") {
        return;
    }
    let source = "move $t0 hi\ncall $t0\nagain:\ninc $t1\nblt $t1 9 again\nexit\nhi:\nmul $t2 6 7\nreturn";
    let commands = ["start", "step", "step", "print hi", "finish", "until", "until", "until", "print t1"];
    let seen = session("a.ez", source, &commands);
    assert_eq!(seen, ["line 1", "line 2", "line 8", "0", "line 2", "line 4", "line 5", "line 6", "9"]);
    assert_eq!(session("a.casm", "CALL work\nHALT\nLBL work\nRET", &["break work", "run"]), ["line 3"]);
}
