//! What needs no console.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use crate::support::{Folder, eventually, is_running, project, ran};

const COUNT: (&str, &str) = ("déjà vu.gfs", "add r0 1\nlog r0\njne -2 r0 3\n");
const ENDLESS: (&str, &str) = ("endless.gfs", "add r0 1\njmp -1");
const NO_STEP_LIMIT: &str = "--max-steps=999999999999999";

#[test]
fn every_case_and_example_passes() {
    let folder = Folder::with(&[]);
    for cases in fs::read_dir(project("tests/cases")).unwrap().flatten() {
        let (language, path) = (cases.file_name(), cases.path());
        let result =
            folder.run("gfsc", &["test", "--lang", language.to_str().unwrap(), path.to_str().unwrap()]);
        assert!(
            result.status == 0 && result.err.lines().all(|line| line.starts_with("skipped ")),
            "{result:?}"
        );
    }
    let result = folder.run("gfsc", &["test", "--differential", project("examples").to_str().unwrap()]);
    assert!(result.status == 0 && result.err.lines().all(|line| line.starts_with("skipped ")), "{result:?}");
    assert!(folder.temporary_files().is_empty());
}

#[test]
fn an_executable_is_named_so_that_it_can_be_run() {
    let folder = Folder::with(&[COUNT, ("notes.exe", "my notes")]);
    for (options, name) in [(&[][..], "déjà vu.exe"), (&["-o", "out"], "out.exe"), (&["-o", "b.c"], "b.c")]
    {
        assert_eq!(folder.run("gfsc", &[&[COUNT.0], options].concat()), ran(0, "", ""));
        assert_eq!(folder.run(name, &[]), ran(0, "1\n2\n3\n", ""));
    }
    assert_eq!(folder.run("gfsc", &[COUNT.0, "-o", "NUL"]), ran(0, "", ""));
    for precious in ["notes", "DÉJÀ VU.GFS"] {
        assert_eq!(folder.run("gfsc", &[COUNT.0, "-o", precious]).status, 1, "{precious}");
    }
    assert_eq!(fs::read_to_string(folder.path(COUNT.0)).unwrap(), COUNT.1);
}

#[test]
fn run_passes_on_the_input_the_status_and_the_report() {
    let source = "readi $t0\nprinti $t0\nprintc '\\n'\ndiv $t0 $t0 0";
    let folder = Folder::with(&[("à.ez", source), ("entrée 1.txt", "7\r\n")]);
    let compiled = folder.run("gfsc", &["run", "à.ez", "entrée 1.txt"]);
    assert_eq!((compiled.status, &*compiled.out), (70, "7\n"));
    assert!(compiled.err.contains("à.ez:4") && !compiled.err.contains('\r'), "{compiled:?}");
    assert_eq!(folder.run("gfsc", &["run", "--interpret", "à.ez", "entrée 1.txt"]), compiled);
    assert!(folder.temporary_files().is_empty());
}

#[test]
fn wildcards_are_expanded() {
    let result = Folder::with(&[("a.gfs", "ad r0 1"), ("b.gfs", "lg r0")]).run("gfsc", &["check", "*.gfs"]);
    assert!(result.err.contains("a.gfs:1") && result.err.contains("b.gfs:1"), "{result:?}");
}

#[test]
fn a_reader_that_goes_away_ends_the_program_quietly() {
    let folder = Folder::with(&[("a.gfs", "log 1\njmp -1")]);
    for mode in ["-O2", "--interpret"] {
        let mut command = folder.command("gfsc", &["run", mode, "a.gfs"]);
        let mut program = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        program.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        assert_eq!(crate::support::Ran::from(program.wait_with_output().unwrap()), ran(0, "", ""));
    }
}

#[test]
fn building_over_a_running_program_says_so_and_leaves_nothing() {
    let folder = Folder::with(&[ENDLESS]);
    folder.run("gfsc", &[ENDLESS.0]);
    let mut program = folder.command("endless.exe", &[]).spawn().unwrap();
    let again = folder.run("gfsc", &[ENDLESS.0]);
    program.kill().and_then(|()| program.wait()).unwrap();
    assert!(again.status == 1 && again.err.contains("endless.exe: it is still running"), "{again:?}");
    assert_eq!(folder.run("gfsc", &[ENDLESS.0]), ran(0, "", ""));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn the_limits_of_a_test_hold() {
    let folder =
        Folder::with(&[ENDLESS, ("endless.out", ""), ("loud.gfs", "log 1\njmp -1"), ("loud.out", "")]);
    for (arguments, verdict) in [
        (&["test", "endless.gfs", "--max-steps=1000"][..], "step-limit"),
        (&["test", "endless.gfs", NO_STEP_LIMIT, "--timeout=0.2"], "timeout"),
        (&["test", "loud.gfs", NO_STEP_LIMIT], "output-limit"),
    ] {
        let result = folder.run("gfsc", arguments);
        assert!(result.out.contains(&format!(".gfs: {verdict}")), "{result:?}");
        assert!(folder.temporary_files().is_empty());
    }
}

#[test]
fn a_program_does_not_outlive_gfsc() {
    for arguments in [&["run", "endless.gfs"][..], &["test", "endless.gfs", NO_STEP_LIMIT, "--timeout=600"]] {
        let folder = Folder::with(&[ENDLESS, ("endless.out", "")]);
        let mut gfsc =
            folder.command("gfsc", arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let has_a_program = || folder.temporary_files().iter().any(|path| is_running(path));
        eventually("the program to start", has_a_program);
        gfsc.kill().and_then(|()| gfsc.wait()).unwrap();
        eventually("the program to end", || !has_a_program());
    }
}

#[test]
fn without_a_place_for_executables_it_interprets() {
    let folder = Folder::with(&[COUNT]);
    fs::remove_dir(folder.path("temporary")).unwrap();
    let result = folder.run("gfsc", &["run", COUNT.0]);
    assert!(
        result.out == "1\n2\n3\n" && result.err.contains("the interpreter is used instead"),
        "{result:?}"
    );
}

#[test]
fn a_class_is_marked_with_executables_and_leaves_no_files() {
    let assignment =
        "version = 1\r\nmax-steps = 9000000\r\n[[case]]\r\ninput = \"900000\"\r\noutput = \"0\"\r\n";
    let folder = Folder::with(&[("a.toml", assignment)]);
    fs::create_dir_all(folder.path("class/Zoé/lib")).unwrap();
    for (name, text) in [
        ("Zoé/main.ez", "import \"lib\\down.ez\"\nreadi $a0\ncall down\nprinti $a0"),
        ("Zoé/lib/down.ez", "down:\ndec $a0\nbgt $a0 0 down\nreturn"),
        ("endless.ez", "again:\ninc $t0\nj again"),
    ] {
        fs::write(folder.path("class").join(name), text).unwrap();
    }
    let result = folder.run("gfsc", &["grade", "a.toml", "class"]);
    assert!(
        result.out.contains("endless  0/1\nZoé      1/1\n") && result.out.contains("step-limit"),
        "{result:?}"
    );
    assert!(folder.temporary_files().is_empty());
}

#[test]
fn the_server_finds_an_import_from_a_uri_with_a_drive() {
    let folder = Folder::with(&[("lib.ez", "retrun")]);
    let path = folder.path("main.ez").to_str().unwrap().replace('\\', "/");
    let uri = format!(
        "file:///{}",
        path.replace(':', "%3A").replace(' ', "%20").replace('é', "%C3%A9").replace('è', "%C3%A8")
    );
    let messages = [
        serde_json::json!({ "id": 1, "method": "initialize" }),
        serde_json::json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": uri, "text": "import \"lib.ez\"" } } }),
    ];
    let framed = messages
        .map(|message| message.to_string())
        .map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    fs::write(folder.path("messages"), framed.concat()).unwrap();
    let output = folder
        .command("gfsc", &["lsp"])
        .stdin(fs::File::open(folder.path("messages")).unwrap())
        .output()
        .unwrap();
    let said = String::from_utf8(output.stdout).unwrap().to_lowercase();
    assert!(
        said.contains(&uri.replace("main.ez", "lib.ez").to_lowercase()) && said.contains("`retrun`"),
        "{said}"
    );
}

#[test]
fn formatting_replaces_a_file_and_keeps_its_line_ends() {
    let folder = Folder::with(&[("é.gfs", " LOG 1\r\n")]);
    assert_eq!(folder.run("gfsc", &["fmt", "é.gfs"]), ran(0, "", ""));
    assert_eq!(fs::read(folder.path("é.gfs")).unwrap(), b"log 1\r\n");
}
