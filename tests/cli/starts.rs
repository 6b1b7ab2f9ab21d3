//! `--set`, `--call` and `--input-text`, which act the same compiled and interpreted.

use crate::support::{Folder, ran};

fn output(name: &str, program: &str, options: &str) -> String {
    let result = Folder::with(&[(name, &program.replace(';', "\n"))]).run(&format!("{name} {options}"));
    assert_eq!(result.err, "", "{name} {options}");
    result.out.trim().replace('\n', " ")
}

#[test]
fn a_starter_files_own_data_takes_the_given_values() {
    let program = "mem 1 2;set r0 3;set r0 r0;log r0;log r1;log @;load r2 1;log r2;set r0 4;log r0";
    assert_eq!(output("a.gfs", program, "--set r0=7 --set r1=8 --set 'memory=[9, 5, 2]'"), "7 8 3 5 4");
    assert_eq!(output("a.gfs", program, "--set 'memory[3]=6'"), "3 0 4 2 4");
    assert_eq!(output("a.gfs", "load r0 1;log r0;mem 0;log @", "--set memory=9,5"), "5 1");
    let steps =
        Folder::with(&[("a.gfs", "mem 1\nset r0 1")]).shell("gfsc run a.gfs --set r0=2 --set r1=3 --dump -");
    assert!(steps.out.contains("\"steps\":2,"), "{steps:?}");
}

#[test]
fn only_the_first_touch_on_the_straight_run_takes_a_given_value() {
    for (program, expected) in [
        ("set r1 r0;set r0 0;log r0;log r1", "0 5"),
        ("add r1 2;set r0 3;mul r0 r1;log r0", "10"),
        ("set r1 2;set r0 r1;log r0", "2"),
        ("set r0 1;log r0;add r1 1;jne -3 r1 2", "1 1"),
        ("jmp 1;set r0 1;log r0", "1"),
        ("log 1;mem 0;log @", "1 3"),
        ("set r1 @;mem 0;log @;log r1", "1 3"),
    ] {
        assert_eq!(output("a.gfs", program, "--set r0=5 --set memory=7,8,9"), expected, "{program}");
    }
}

#[test]
fn a_start_outlasts_a_replay_in_exact_integers() {
    let program = "add r0 1;log r0;load r1 0;mul r1 r1;log r1;log r2";
    let options = "--set r0=9223372036854775807 --set memory=-10000000000 --set r2=-9223372036854775808";
    assert_eq!(
        output("a.gfs", program, options),
        "9223372036854775808 100000000000000000000 -9223372036854775808"
    );
    let wide = "--set r0=-99999999999999999999 --set memory=100000000000000000000";
    assert_eq!(output("a.gfs", program, wide), format!("-99999999999999999998 1{} 0", "0".repeat(40)));
    assert_eq!(output("a.gfs", "", wide), "");
}

#[test]
fn every_language_has_registers_or_memory_to_set() {
    let ezasm = "printi $a0;printf $ft0;prints $a1;printi ($sp);call f;exit;f:;return";
    let options = "--set '$a0=-5' --set ft0=2.5 --set a1=524288 --set \"memory='h',' ',0x69,0\" --set sp=8912892 --set 'memory[8912892]=7'";
    assert_eq!(output("a.ez", ezasm, options), "-52.5h i7");
    let routine = "call f;printi 4($a1);exit;f:;push $a0;pop $a0;return";
    assert_eq!(output("a.ez", routine, "--set a1=600000 --set 'memory[600000]=1,2'"), "2");
    assert_eq!(output("a.ez", routine, "--set a1=8900000 --set 'memory[8900000]=1,2'"), "2");
    let minimips = "load r2 r0 100;load r3 r0 word;add r20 r1 r2;add r20 r20 r3;scall 1;stop;word: 1";
    assert_eq!(output("a.asm", minimips, "--set r1=40 --set 'memory[100]=2' --set 'memory[6]=100'"), "142");
    let classic = "load r0, 3, r2;add r2, r5, r1;scall 1;stop";
    assert_eq!(output("a.asm", classic, "--lang minimips-classic --set r5=40 --set 'memory[3]=2'"), "42");
    assert_eq!(
        output("a.asm", "write $0;write $7", "--lang fake --set memory=4 --set '$7=5'"),
        "$ [ 0 ] 4 $ [ 7 ] 5"
    );
    let tinycpu = output("a.casm", "MEM_READ GP_I32_1 0x2;HALT", "--set GP_I32_0=3 --set memory=0,0,9");
    assert!(tinycpu.starts_with("GP_I32_0 = 3 GP_I32_1 = 9"), "{tinycpu}");
}

#[test]
fn a_call_runs_one_routine_of_any_file() {
    let library = "down:\nprinti $a0\nbeq $a0 0 out\npush $a0\ndec $a0\ncall down\npop $r0\nout:\nreturn";
    let folder = Folder::with(&[
        ("a.ez", "import \"b.ez\"\nprints \"main\"\nexit\none:\nmove $r0 1\nreturn"),
        ("b.ez", library),
    ]);
    assert_eq!(folder.run("a.ez --call down --set a0=3"), ran(3, "3210", ""));
    assert_eq!(folder.run("a.ez --call one"), ran(1, "", ""));
    assert_eq!(folder.shell("gfsc a.ez --call down --set a0=2 && ./a"), ran(2, "210", ""));
}

#[test]
fn a_start_that_the_machine_cannot_have_is_refused() {
    let folder = Folder::with(&[("a.gfs", "halt"), ("a.ez", "exit")]);
    for (arguments, message) in [
        ("a.gfs --set r4=1", "`r4` is no register"),
        ("a.gfs --set r0=1,2", "takes one value"),
        ("a.gfs --set r0=1.5", "`1.5` is not a number"),
        ("a.gfs --set 'memory[99999999999]=1'", "up to 1,000,000 cells"),
        ("a.gfs --call f", "only an EzASM program"),
        ("a.ez --call f", "`f` is not defined"),
        ("a.ez --set t0=4294967296", "does not fit in 32 bits"),
        ("a.ez --set zero=1", "$zero cannot be set"),
        ("a.ez --set 'memory[8]=1'", "memory[8]: there is no cell"),
    ] {
        let result = folder.run(arguments);
        assert!(result.status == 1 && result.err.contains(message), "{arguments}: {result:?}");
    }
}

#[test]
fn input_can_be_given_as_text() {
    let program = "readi $t0;alloc $s0 80;readln $s0;printi $t0;prints $s0";
    assert_eq!(output("a.ez", program, r"--input-text '-5\na\u{27}\\\n'"), r"-5a'\");
    assert_eq!(output("a.ez", program, &format!("--input-text '{}7 x'", " ".repeat(9000))), "7x");
}
