//! What `-o` and `--dump` do to the file that they name: streams, links, modes and closed folders.

use crate::support::{Folder, ran};

const DUMP: &str =
    r#"{"status":0,"steps":1,"registers":{"r0":0,"r1":0,"r2":0,"r3":0},"memory":[{"start":0,"values":[]}]}"#;

fn folder() -> Folder {
    Folder::with(&[("a.gfs", "log 7")])
}

#[test]
fn a_stream_is_written_where_it_stands() {
    for target in ["/dev/stdout", "/dev/fd/1", "link", "log", "/dev/stderr 2>&1", "/dev/fd/5 5>&1"] {
        let script = format!(
            "ln -s /dev/stdout link; echo old > log; (gfsc run a.gfs --dump {target}; echo end) >> log; cat log"
        );
        let expected = format!("7\n{DUMP}\nend\n");
        assert_eq!(folder().shell(&script), ran(0, &format!("old\n{expected}"), ""), "{target}");
        assert_eq!(folder().shell(&script.replace(">>", ">")), ran(0, &expected, ""), "{target}");
    }
}

/// The link stands in for `/dev/stdout`, which a failure of this test would replace.
#[test]
fn a_stream_whose_file_is_gone_is_not_replaced() {
    let script = "ln -s /dev/fd/1 stdout; exec 5> gone 6< gone; rm gone
                  gfsc a.gfs -o stdout >&5; test -L stdout && head -c 4 <&6 | tail -c 3";
    assert_eq!(folder().shell(script), ran(0, "ELF", ""));
}

#[test]
fn a_stream_may_be_a_pipe_or_a_new_executable() {
    assert_eq!(folder().shell("gfsc a.gfs -o /dev/stdout > out && ./out"), ran(0, "7\n", ""));
    assert_eq!(folder().shell("gfsc run a.gfs --dump /dev/stdout | cat").out, format!("7\n{DUMP}\n"));
}

#[test]
fn a_descriptor_that_is_for_reading_keeps_its_file() {
    let result = folder().shell("echo old > data; gfsc a.gfs -o /dev/fd/5 5< data; echo $?; cat data");
    assert_eq!(result.out, "1\nold\n");
}

#[test]
fn a_link_is_followed_even_if_it_leads_to_nothing_yet() {
    let script = "mkdir in; ln -s ../second in/first; ln -s in/real second
                  gfsc a.gfs -o in/first && test -L in/first -a -L second && in/real";
    assert_eq!(folder().shell(script), ran(0, "7\n", ""));
    let result = folder().shell("ln -s loop loop; gfsc a.gfs -o loop; test -L loop");
    assert_eq!(result, ran(0, "", "error: cannot write loop: too many levels of symbolic links\n"));
}

#[test]
fn a_file_keeps_its_mode() {
    let script = "umask 022; touch private shared built; chmod 600 private built; chmod 664 shared
                  for file in private shared new; do gfsc a.gfs --emit ir -o $file; done
                  gfsc a.gfs -o built; ls -l built new private shared | cut -c 2-10";
    assert_eq!(folder().shell(script).out, "rwx------\nrw-r--r--\nrw-------\nrw-rw-r--\n");
}

#[test]
fn a_writable_file_in_a_closed_folder_is_written() {
    let script = "mkdir closed; seq 100000 > closed/long; echo old > closed/short; chmod 555 closed
                  gfsc run a.gfs --dump closed/long > /dev/null; cat closed/long
                  (ulimit -f 1; gfsc a.gfs -o closed/short); cat closed/short
                  gfsc a.gfs -o closed/short; closed/short
                  gfsc a.gfs -o closed/new; chmod 755 closed";
    let errors = "error: cannot write closed/short: file too large\nerror: cannot write closed/new: permission denied\n";
    assert_eq!(folder().shell_unprivileged(script), ran(0, &format!("{DUMP}\nold\n7\n"), errors));
}
