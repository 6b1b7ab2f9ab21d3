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
    for language in ["gfs", "ezasm", "minimips", "minimips-classic", "fake", "tinycpu"] {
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
