//! `gfsc handout`.

use serde_json::Value;

use crate::classes::{list, text};
use crate::support::Folder;
use crate::units::folder;

const UNIT: &str = "# The answer is in secret.gfs.;version = 1;title = 'Loops';lang = 'gfs';max-steps = 500;\
    rules = { forbid = ['div'], at-most = { log = 1 }, require = ['add'], max-instructions = 9 };\
    [[problem]];name = 'Sum it';statement-file = 'sum.md';starter = 'start.gfss';solution = 'secret.gfs';\
    [[problem.case]];name = 'small';points = 0.5;start = { memory = [4, 7] };like-solution = ['r0', 'output'];\
    [[problem.case]];name = 'unseen';hidden = true;start = { memory = [86421, 0] };like-solution = ['r0'];\
    [[problem]];name = '../con';starter = 'start.gfss';[[problem.case]];hidden = true;end = { r0 = 86421 }";
const SOLUTION: &str = "mem 1 2;read r0 0;read r3 1;add r0 r3;log r0";

fn unit() -> Folder {
    folder(&[
        ("a.toml", UNIT),
        ("sum.md", "Add \"both\" **cells**."),
        ("start.gfss", "mem 1 2;"),
        ("secret.gfs", SOLUTION),
    ])
}

/// Each case's problem, name, verdict and points, for one student.
fn cases(folder: &Folder, arguments: &str) -> Vec<String> {
    let ran = folder.shell(&format!("gfsc grade --one --format json {arguments}"));
    let report: Value = serde_json::from_str(&ran.out).expect(&ran.err);
    let case = |case: &Value| format!("{} {} {}", text(case, "name"), text(case, "verdict"), case["points"]);
    list(&report["students"][0], "cases").iter().map(case).collect()
}

#[test]
fn it_has_the_visible_cases_and_no_secret() {
    let folder = unit();
    assert_eq!(folder.shell("gfsc handout a.toml -o out").status, 0);
    let all = folder.shell("cd out && LC_ALL=C tail -n +1 $(LC_ALL=C ls)").out;
    for secret in ["86421", "secret", "unseen", "r3"] {
        assert!(!all.contains(secret), "{secret}");
    }
    insta::assert_snapshot!(all);
}

#[test]
fn a_student_checks_their_work_as_the_teacher_will() {
    let folder = unit();
    folder.shell("gfsc handout a.toml -o out");
    // The cell that is added to the starter's has to be kept, although the starter's own file is now the answer.
    folder.write("out/Sum_it.gfss", "mem 1 2 0\nread r0 0\nread r1 1\nadd r0 r1\nstore r0 2\nlog r0");
    assert_eq!(cases(&folder, "out/assignment.toml out"), ["small pass 0.5"]);
    assert_eq!(cases(&folder, "a.toml out")[0], "small pass 0.5");
}

#[test]
fn a_hand_out_of_a_hand_out_is_the_same() {
    let assignment = "version = 1;lang = 'ezasm';word-size = 8;checks = true;timeout = 2.5;max-output = 99;\
        starter = 'given/s.ez';solution = 'secret.ez';\
        [[case]];call = 'f';start = { '$ft0' = 0.1, '$a0' = \"'a'\" };like-solution = ['$ft0'];\
        [[case]];input = \"1\\r\\n\";output = '1.5';compare = 'numbers';tolerance = 0.5;\
        [[case]];output-file = 'bytes';compare = 'exact';status = 'fault';[[case]];status = 'any'";
    let folder = folder(&[
        ("a.toml", assignment),
        ("given/s.ez", "import \"lib/u.ez\";gap"),
        ("given/lib/u.ez", "g:;return"),
        ("secret.ez", "f:;mulf $ft0 $ft0 3.0;return"),
    ]);
    folder.write("bytes", b"\xff\x00\x01");
    let ran = folder.shell(
        "gfsc handout a.toml -o one && gfsc handout one/assignment.toml -o two && cat one/assignment.toml",
    );
    insta::assert_snapshot!(ran.out + &ran.err);
    assert_eq!(folder.shell("diff -r -x s.ez -x starter.ez one two && cat two/lib/u.ez").out, "g:\nreturn");
}

#[test]
fn it_is_refused_where_it_would_give_something_away() {
    let folder = unit();
    let error = |script: &str| folder.shell(script).err;
    assert_eq!(error("gfsc handout a.toml -o ."), "error: . has a.toml in it; choose another folder\n");
    folder.write("a.toml", "version = 1\nstarter = 's.ez'\nsolution = 'right.ez'\n[[case]]\nstatus = 0");
    folder.write("s.ez", "import \"right.ez\"");
    folder.write("right.ez", "exit");
    assert_eq!(
        error("gfsc handout a.toml -o out"),
        "error: the starter s.ez would give away the solution right.ez\n"
    );
    assert!(
        folder.shell("gfsc grade a.toml").out.contains("it cannot be handed out: the starter s.ez would")
    );
    assert!(!folder.path().join("out").exists());
}

#[test]
fn a_new_unit_goes_the_whole_way_in_each_language() {
    for language in ["gfs", "gfs-v2", "ezasm", "minimips", "minimips-classic", "fake", "tinycpu"] {
        let folder = Folder::with(&[]);
        let check =
            folder.shell(&format!("gfsc new unit --lang {language} && gfsc grade unit/assignment.toml"));
        assert!(
            check.status == 0 && check.out.contains("=5050") && !check.out.contains("reaches"),
            "{check:?}"
        );
        assert_eq!(folder.shell(&format!("gfsc check --lang {language} unit/solutions/sum.*")).err, "");
        folder.shell("gfsc handout unit/assignment.toml -o out && cp unit/solutions/sum.* out");
        assert_eq!(
            cases(&folder, "out/assignment.toml out"),
            ["four wrong-state 0", "four pass 1"],
            "{language}"
        );
        assert_eq!(folder.shell("head -n 1 out/README.md").out, "# unit\n");
        let again = folder.shell("gfsc new unit");
        assert_eq!(again.err, "error: unit/assignment.toml is there already; choose another folder\n");
    }
}

#[test]
fn a_page_has_no_secret_and_nothing_in_it_is_markup() {
    let folder = unit();
    folder.write("sum.md", "</script><!-- <b>");
    folder.write(
        "p.html",
        r#"<p><script id="unit" type="application/json">last week's</script><script>1</script>"#,
    );
    let page = folder.shell("gfsc handout a.toml -o out.html --page p.html && cat out.html").out;
    for secret in ["86421", "secret", "unseen", "r3", "last week"] {
        assert!(!page.contains(secret), "{secret}");
    }
    assert!(page.contains(r"\u003c/script>") && page.contains("Sum_it.gfss"), "{page}");
    assert_eq!(page.matches('<').count(), 5);
}

#[test]
fn a_page_needs_a_playground_with_room_and_does_not_replace_it() {
    let folder = unit();
    folder.write("p.html", "<p>");
    let error = |options: &str| folder.shell(&format!("gfsc handout a.toml {options}")).err;
    assert!(error("-o out.html").contains("add `--page playground.html`"));
    assert!(error("-o out.html --page p.html").contains("is not the playground"));
    assert!(error("-o p.html --page p.html").contains("p.html"));
    assert_eq!(folder.shell("cat p.html *.html").out, "<p><p>");
}

#[test]
fn only_an_earlier_hand_out_that_nobody_has_worked_in_is_written_over() {
    let folder = Folder::with(&[]);
    let error =
        |script: &str| folder.shell(&format!("{script} && gfsc handout one/assignment.toml -o out")).err;
    assert_eq!(
        error("gfsc new one && gfsc new out"),
        "error: out/assignment.toml would be written over; choose another folder\n"
    );
    assert_eq!(error("rm -r out"), "");
    assert_eq!(error("echo '-- mended' >> one/starters/sum.gfs"), "");
    assert!(folder.shell("cat out/sum.gfs").out.contains("mended"));
    assert!(error("echo 'log 1' >> out/sum.gfs").starts_with("error: out/sum.gfs would be written over"));
    assert!(error("cp one/solutions/sum.gfs one/starters").contains("is a copy of the solution"));
}

#[test]
fn a_new_starter_runs_in_its_units_revision() {
    let script =
        "gfsc new unit --lang gfs-v2 && printf 'set r0 -7\\ndiv r0 2\\nlog r0\\n' >> unit/starters/sum.gfs";
    let run = Folder::with(&[]).shell(&format!("{script} && gfsc run unit/starters/sum.gfs"));
    assert!(run.out.ends_with("-4"), "{run:?}");
}

#[test]
fn a_teachers_slips_are_pointed_out() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.shell("gfsc new unit && gfsc handout unit/assignment.toml -o sound").err, "");
    assert_eq!(
        folder.shell("gfsc grade unit").err,
        "error: unit is a folder; did you mean unit/assignment.toml?\n"
    );
    let zipped = folder.shell("gfsc handout unit/assignment.toml -o unit.zip");
    assert_eq!(zipped.err, "warning: unit.zip will be a folder, and not an archive\n");
    folder.write("unit/solutions/double.gfs", "mul r0 3\n");
    let broken = folder.shell("gfsc handout unit/assignment.toml -o broken");
    assert!(
        broken.status == 0 && broken.err.starts_with("warning: the unit fails its own check"),
        "{broken:?}"
    );
}
