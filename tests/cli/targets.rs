//! `--target`. A test that needs another runtime or an emulator is skipped without it; `.ci/run` has them all.

use std::fs;

use gfsc_runtime::host::RUNTIMES;

use gfsc::test_support;

use crate::cases::programs;
use crate::support::{Folder, is_installed, ran, skip};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MSVC: &str = "x86_64-pc-windows-msvc";
const ARM: &str = "aarch64-unknown-linux-gnu";
const MAC: &str = "aarch64-apple-darwin";

const COUNT: (&str, &str) = ("count.gfs", "-- Counts.\nadd r0 1\nlog r0\njne -2 r0 3\n");

fn has_runtime(target: &str) -> bool {
    RUNTIMES.iter().any(|runtime| runtime.target == target) || skip(&format!("the runtime for {target}"))
}

/// What starts the target's executables here, if they can be made and started.
fn emulator(target: &str) -> Option<&'static str> {
    let (tool, command) =
        if target == ARM { ("qemu-aarch64", "qemu-aarch64") } else { ("wine", "WINEDEBUG=-all wine") };
    (has_runtime(target) && is_installed(tool)).then_some(command)
}

/// The output, the report and the status must all be those of this machine's own executable.
fn every_case_acts_the_same_on(target: &str) {
    let (Some(emulator), folder) = (emulator(target), Folder::with(&[])) else { return };
    for language in test_support::languages() {
        for program in programs(&format!("tests/cases/{language}")) {
            folder.write("input", fs::read(program.with_extension("in")).unwrap_or_default());
            let build = format!("gfsc --lang {language} '{}' -o built.exe", program.display());
            let here = folder.shell(&format!("{build} && ./built.exe < input > here"));
            let there =
                folder.shell(&format!("{build} --target {target} && {emulator} ./built.exe < input > there"));
            assert_eq!(there, here, "{}", program.display());
            assert_eq!(folder.shell("touch here there; cmp here there").status, 0, "{}", program.display());
        }
    }
}

#[test]
fn every_case_acts_the_same_on_windows() {
    every_case_acts_the_same_on(WINDOWS);
}

#[test]
fn every_case_acts_the_same_with_the_runtime_that_msvcs_toolchain_builds() {
    every_case_acts_the_same_on(MSVC);
}

#[test]
fn every_case_acts_the_same_on_aarch64() {
    every_case_acts_the_same_on(ARM);
}

#[test]
fn the_largest_memory_a_deep_recursion_and_an_input_file_work_everywhere() {
    let recursion = "move $a0 200000\ncall sum\nprinti $r1\nexit\n\
                     sum:\nbne $a0 0 more\nmove $r1 0\nreturn\n\
                     more:\npush $a0\ndec $a0\ncall sum\npop $a0\nxor $r1 $r1 $a0\nreturn";
    let folder =
        Folder::with(&[("deep.ez", recursion), ("echo.asm", "read $0\nwrite $0"), ("é t.txt", "42")]);
    for target in [WINDOWS, MSVC, ARM] {
        let Some(emulator) = emulator(target) else { continue };
        for (source, argument) in [
            ("deep.ez --memory 268435456", ""),
            ("deep.ez -g", ""),
            ("echo.asm", "'é t.txt'"),
            ("echo.asm", "'no é.txt'"),
        ] {
            let here = folder.shell(&format!("gfsc {source} -o a.exe && ./a.exe {argument}"));
            assert!(!here.out.is_empty() || here.err.contains("no such file"), "{here:?}");
            let there = format!(
                "gfsc {source} --target {target} -o a.exe && LC_ALL=C.UTF-8 {emulator} ./a.exe {argument}"
            );
            assert_eq!(folder.shell(&there), here, "{target} {source}");
        }
    }
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn a_processor_without_the_vector_instructions_runs_the_replay() {
    if !is_installed("qemu-x86_64") {
        return;
    }
    let program =
        "readi $s0\nagain:\nmul $t1 $t0 $t0\nadd $t2 $t2 $t1\ninc $t0\nblt $t0 $s0 again\nprinti $t2\n";
    let folder = Folder::with(&[("a.ez", program)]);
    assert!(folder.shell("gfsc a.ez --emit asm").out.contains("pmulld"));
    for processor in ["Opteron_G2", "core2duo", "Nehalem"] {
        let result = folder
            .shell(&format!("gfsc a.ez -o a && echo 100 | qemu-x86_64 -cpu {processor} ./a 2> warnings"));
        assert_eq!(result, ran(0, "328350", ""), "{processor}");
    }
}

#[test]
fn a_signal_keeps_the_output_on_aarch64() {
    let Some(emulator) = emulator(ARM) else { return };
    // The program is known to be running once the first of its output has come.
    let folder = Folder::with(&[("a.gfs", "add r0 1\nlog r0\njne -2 r0 20000\njmp 0")]);
    let script = format!(
        "gfsc a.gfs --target {ARM}; {emulator} ./a > out & until [ -s out ]; do sleep 0.05; done; kill $!; wait $!; echo $?
         seq $(wc -l < out) | cmp - out"
    );
    let result = folder.shell(&script);
    assert_eq!((result.status, &*result.out), (0, "143\n"));
}

#[test]
fn the_systems_own_linkers_take_the_same_objects() {
    for (target, compiler) in [(WINDOWS, "x86_64-w64-mingw32-gcc"), (ARM, "aarch64-linux-gnu-gcc")] {
        let Some(emulator) = emulator(target).filter(|_| is_installed(compiler)) else { continue };
        let script = format!("gfsc count.gfs --target {target} --linker cc -o a.exe && {emulator} ./a.exe");
        assert_eq!(Folder::with(&[COUNT]).shell(&script), ran(0, "1\n2\n3\n", ""));
    }
}

#[test]
fn an_executable_for_windows_is_named_for_it_and_may_replace_an_earlier_one() {
    let folder = Folder::with(&[COUNT]);
    if has_runtime(WINDOWS) {
        let build = format!("gfsc --target {WINDOWS}");
        assert_eq!(
            folder.shell(&format!("{build} count.gfs && {build} count.gfs && {build} - < count.gfs")).status,
            0
        );
        assert_eq!(folder.names(), "a.exe count.exe count.gfs");
    }
}

#[test]
fn a_missing_runtime_comes_with_the_way_to_get_it() {
    let (folder, target) = (Folder::with(&[COUNT]), "x86_64-apple-darwin");
    if !RUNTIMES.iter().any(|runtime| runtime.target == target) {
        let message = folder.shell(&format!("gfsc count.gfs --target {target}")).err;
        assert!(message.contains(&format!("rustup target add {target}")), "{message}");
        assert!(message.contains(&format!("GFSC_TARGETS={target}")), "{message}");
        assert_eq!(folder.shell(&format!("gfsc count.gfs --target {target} --emit obj -o a.o")).status, 0);
        assert_eq!(folder.shell(&format!("gfsc count.gfs --target {target} --target-cpu native")).status, 2);
    }
    assert_eq!(folder.shell("gfsc count.gfs --target sparc").status, 2);
}

#[test]
fn assembly_for_aarch64_has_source_lines_and_names() {
    let listing = Folder::with(&[COUNT]).shell(&format!("gfsc count.gfs -O0 --target {ARM} --emit asm")).out;
    let after_log = listing.split_once("; 3: log r0\n").expect(&listing).1;
    assert!(after_log.split("; 4: jne").next().unwrap().contains("bl gfsc_log"), "{listing}");
    assert!(!listing.contains('$'), "{listing}");
}

#[test]
fn llvm_reads_the_debug_information_of_every_format() {
    if !is_installed("llvm-dwarfdump") {
        return;
    }
    for target in [WINDOWS, MSVC, ARM].into_iter().filter(|target| has_runtime(target)) {
        let script = format!("gfsc count.gfs -g --target {target} -o a.exe && llvm-dwarfdump --verify a.exe");
        let folder = Folder::with(&[COUNT]);
        assert_eq!(folder.shell(&script).status, 0, "{target}");
        let main =
            "0x$(llvm-nm a.exe | awk '/ (gfsc_main|function0)$/ { address = $1 } END { print address }')";
        let line = folder.shell(&format!("llvm-dwarfdump --lookup {main} a.exe")).out;
        assert!(line.contains("Line info: file 'count.gfs'"), "{target}: {line}");
    }
}

/// LLVM's linker stands in for Apple's, and leaves the C library's functions for the loader to find.
#[test]
fn a_build_for_macos_links_and_has_its_debug_information_beside_it() {
    if !(has_runtime(MAC) && ["clang", "lld", "dsymutil", "llvm-dwarfdump"].into_iter().all(is_installed)) {
        return;
    }
    let folder = Folder::with(&[COUNT]);
    let cc = "clang --target=arm64-apple-macos11 -fuse-ld=lld -nostdlib -Wl,-undefined,dynamic_lookup";
    assert_eq!(folder.shell(&format!("CC='{cc}' gfsc count.gfs -g --target {MAC}")), ran(0, "", ""));
    assert_eq!(folder.shell("llvm-dwarfdump --verify count.dSYM").status, 0);
    let debug = folder.shell("llvm-dwarfdump --debug-info --debug-line count.dSYM").out;
    assert!(debug.contains("(\"r0\")") && debug.contains("name: \"count.gfs\""), "{debug}");
    assert_eq!(
        folder.shell("llvm-dwarfdump --uuid count count.dSYM | cut -d' ' -f2 | uniq | wc -l").out,
        "1\n"
    );
    let undefined = folder.shell("llvm-nm --undefined-only count").out;
    assert!(undefined.contains("_write") && !undefined.contains("gfsc"), "{undefined}");

    folder.write("cc", format!("echo \"$@\" > arguments; {cc} \"$@\""));
    assert_eq!(folder.shell(&format!("CC='sh cc' gfsc count.gfs --target {MAC}")).status, 0);
    assert!(String::from_utf8_lossy(&folder.read("arguments")).contains("-arch arm64"));

    // A Mac without Apple's tools is never asked to run its `cc`.
    let script = format!(
        "mkdir bin; echo 'exit 2' > bin/xcode-select; sed -i '1i #!/bin/sh' bin/*; chmod +x bin/*
         CC= PATH=$PWD/bin:$PATH gfsc count.gfs --target {MAC}"
    );
    assert!(folder.shell(&script).err.contains("Apple's tools are not installed"));
}
