//! Builds with `-g`, in gdb and as a profiler reads them.

use crate::support::{Folder, is_installed};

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
