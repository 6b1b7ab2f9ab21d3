//! Who handed in what, in each site's names and in each kind of archive.

use crate::classes::{LIBRARY, RIGHT, TWICE, WRONG, class, importing, marks, report, summary, zipped};
use crate::support::Folder;

/// The class of these text files.
fn class_of(files: &[(&str, &str)]) -> Folder {
    class(TWICE, &files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>())
}

/// Its marks, which are the same from a folder and from a zip file.
fn marks_of(files: &[(&str, &str)]) -> String {
    let folder = class_of(files);
    let from_folder = marks(&report(&folder, "class"));
    assert_eq!(marks(&report(&folder, "class.zip")), from_folder);
    from_folder
}

/// A zip file of `a.ez`, whose bytes are `packed` by the method with this number.
fn zipped_by(method: u8, plain: &[u8], packed: &[u8]) -> Vec<u8> {
    let mut checksum = flate2::Crc::new();
    checksum.update(plain);
    let mut common = vec![21, 0, 0, 0, method, 0, 0, 0, 33, 0];
    for field in [checksum.sum(), packed.len() as u32, plain.len() as u32, "a.ez".len() as u32] {
        common.extend(field.to_le_bytes());
    }
    let local = [b"PK\x03\x04", &common[..], b"a.ez", packed].concat();
    let central = [b"PK\x01\x02\x15\0", &common[..], &[0; 14], b"a.ez"].concat();
    let [size, offset] = [&central, &local].map(|part| (part.len() as u32).to_le_bytes());
    [&local[..], &central, b"PK\x05\x06\0\0\0\0\x01\0\x01\0", &size, &offset, b"\0\0"].concat()
}

#[test]
fn a_sound_archive_is_read_or_named_and_never_called_damaged() {
    let right = RIGHT.as_bytes();
    // Deflate64 has the same uncompressed block as Deflate.
    let block = [&[1, right.len() as u8, 0, !(right.len() as u8), 255], right].concat();
    let folder = class(
        TWICE,
        &[
            ("deflate64.zip", &zipped_by(9, right, &block)),
            ("lzma.zip", &zipped_by(14, right, b"?")),
            ("seven.7z", b"7z\xbc\xaf\x27\x1c\0\x04"),
        ],
    );
    folder.write("hw/main.ez", importing("lib.ez"));
    folder.write("hw/lib.ez", LIBRARY);
    folder.write("right.ez", RIGHT);
    folder.shell(
        "tar czf class/gnu.tar.gz hw && tar cf class/pax.tar --format pax hw && gzip < right.ez > class/one.gz && \
         head -c 100 class/gnu.tar.gz > class/short.tgz && head -c 70000000 /dev/zero | gzip -1 > class/zeros.gz && \
         tar czf class.tgz -C class .",
    );
    let from_folder = summary(&report(&folder, "class"));
    insta::assert_snapshot!(from_folder);
    assert_eq!(summary(&report(&folder, "class.tgz")), from_folder);
    assert!(folder.shell("gfsc grade a.toml class/seven.7z").err.contains("it is a 7-Zip archive"));
}

#[test]
fn all_of_a_canvas_students_files_were_handed_in_together() {
    let (of_lib, of_twin) = (importing("lib.ez"), importing("lab-1.ez"));
    let files = [
        ("both_1_11_a.ez", RIGHT),
        ("both_1_12_a-1.ez", WRONG),
        ("ninth_2_21_main-3f2b8c1e-7a4d-4e0b-9c55-1d2e3f4a5b6c.ez", &of_lib),
        ("ninth_2_22_lib-a81c0d52-64be-4f7a-8e13-019376654321.ez", LIBRARY),
        ("notepad_3_31_main.ez.txt", &of_lib),
        ("notepad_3_32_lib-1.ez.txt", LIBRARY),
        ("same_4_40_my_lib.ez", LIBRARY),
        ("same_4_41_a.ez", WRONG),
        ("same_4_42_a.ez", &importing("my lib.ez")),
        ("twins_5_51_lab.ez", &of_twin),
        ("twins_5_52_lab-1.ez", LIBRARY),
    ];
    assert_eq!(
        marks_of(&files),
        "both | 1 | 1\nninth | 2 | 1\nnotepad | 3 | 1\nsame | 4 | 1\ntwins | 5 | 1\n"
    );
}

#[test]
fn a_canvas_name_is_read_in_the_light_of_the_others() {
    let main = importing("lib.ez");
    let groups = [
        ("ada_501_9001_2026_lab.ez", RIGHT),
        ("ben_502_9002_2_lab.ez", WRONG),
        ("team_1_503_9003_main.ez", &main),
        ("team_1_503_9004_lib.ez", LIBRARY),
        ("team_2_504_9005_a.ez", WRONG),
        ("team_2026_LATE_505_9006_a.ez", RIGHT),
    ];
    assert_eq!(
        marks_of(&groups),
        "ada | 501 | 1\nben | 502 | 0\nteam_1 | 503 | 1\nteam_2 | 504 | 0\nteam_2026 | 505 | 1\n"
    );
    let anonymous = [
        ("anon_Xk3pQ_9001_main.ez", &*main),
        ("anon_Xk3pQ_9002_lib.ez", LIBRARY),
        ("LATE_anon_7bTz2_9003_a.ez", WRONG),
    ];
    assert_eq!(marks_of(&anonymous), "anon_7bTz2 | 7bTz2 | 0\nanon_Xk3pQ | Xk3pQ | 1\n");
    let numbered = [("ada_48211_7730021_20261234_a.ez", RIGHT), ("_LATE_48212_7730022_20261235_a.ez", WRONG)];
    assert_eq!(marks_of(&numbered), "48212 | 48212 | 0\nada | 48211 | 1\n");
    let shared = [("ada_501_9001_a.ez", RIGHT), ("ben_502_9001_a.ez", RIGHT)];
    assert_eq!(marks_of(&shared), "ada | 501 | 1\nben | 502 | 1\n");
}

#[test]
fn a_teachers_own_names_are_not_taken_for_canvass() {
    for [first, second] in [
        ["lab_2026_10_ada", "lab_2026_10_ben"],
        ["lab_2026_01_ada", "lab_2026_02_ben"],
        ["ada_2026_10_lab", "ben_2026_10_lab"],
    ] {
        let marks = marks_of(&[(&format!("{first}.ez"), RIGHT), (&format!("{second}.ez"), WRONG)]);
        assert_eq!(marks, format!("{first} | none | 1\n{second} | none | 0\n"));
    }
}

#[test]
fn names_are_compared_in_one_form_and_no_two_rows_have_one() {
    let main = importing("biblioth\u{e8}que.ez");
    let files = [
        ("Jos\u{e9}_1_assignsubmission_file/main.ez", &*main),
        ("Jose\u{301}_1_assignsubmission_file/bibliothe\u{300}que.ez", LIBRARY),
        ("Participant_2_assignsubmission_file/a.ez", RIGHT),
        ("Participant_3_assignsubmission_file/a.ez", WRONG),
        ("Zo\u{eb}.ez", WRONG),
        ("Zoe\u{308}.ez", WRONG),
        ("ada.ez", RIGHT),
        ("ada/a.ez", WRONG),
    ];
    let expected = "ada (ada.ez) | none | 1\nada (ada) | none | 0\nJosé | 1 | 1\nParticipant (2) | 2 | 1\nParticipant (3) | 3 | 0\n\
                    Zoë (Zoë.ez) | none | 0\nZoë (Zoë.ez, 2) | none | 0\n";
    assert_eq!(marks_of(&files), expected);
}

#[test]
fn blackboards_users_are_told_from_its_title_and_the_latest_attempt_counts() {
    let main = importing("lib.ez");
    let mut files = vec![
        ("Lab_1_2_a_byron_attempt_2026-10-05-09-12-44_main.ez", &*main),
        ("Lab_1_2_a_byron_attempt_2026-10-05-09-12-44_lib.ez", LIBRARY),
        ("Lab_1_2_b_cole_attempt_2026-09-30-23-00-00_a.ez", RIGHT),
        ("Lab_1_2_b_cole_attempt_2026-10-01-01-00-00_a.ez", WRONG),
    ];
    assert_eq!(marks_of(&files), "a_byron | a_byron | 1\nb_cole | b_cole | 0\n");
    files.push((
        "Lab_1_2_a_byron_attempt_2026-10-05-09-12-44.txt",
        "Name: Ada Byron (a_byron)\r\nAssignment: Lab 1\r\n",
    ));
    assert_eq!(marks_of(&files), "Ada Byron | a_byron | 1\nb_cole | b_cole | 0\n");
    assert!(
        summary(&report(&class_of(&files), "class")).contains("| only the latest of 2 attempts counts\n")
    );
}

#[test]
fn brightspaces_attempts_are_put_in_order_by_their_dates() {
    let main = importing("lib.ez");
    let files = [
        ("index.html", "<html></html>"),
        ("11-90 - Ada - Sep 30, 2026 926 PM/a.ez", WRONG),
        ("11-90 - Ada - Oct 1, 2026 1205 AM/a.ez", WRONG),
        ("11-90 - Ada - Oct 1, 2026 905 AM/a.ez", RIGHT),
        ("12-90 - Ben - Jones - 5 October, 2026 1159 AM - a.ez", RIGHT),
        ("12-90 - Ben - Jones - 5 October, 2026 1201 PM - a - copy.ez", WRONG),
        ("13-90 - Cleo - 2026-10-05 2026 - main.ez", &main),
        ("13-90 - Cleo - 2026-10-05 2026 - lib.ez", LIBRARY),
        ("14-90 - Didier - 5 août 2026 0900/a.ez", RIGHT),
        ("14-90 - Didier - 6 août 2026 0900/a.ez", WRONG),
    ];
    insta::assert_snapshot!(summary(&report(&class_of(&files), "class.zip")));
}

#[test]
fn gradescopes_export_has_the_names_in_its_metadata() {
    let metadata = "---
submission_7:
  :history:
  - :submitters:
    - :name: Somebody Else
  :submitters:
  - :name: \"Zo\\xEB O'Neil\"
    :sid: '0042'
  - :sid:
    :name: Ada
  :results: &same { score: 1.0 }
submission_8:
  :results: *same
  :submitters:
  - :name: Ben
    :sid: 43
";
    let mut files = [
        ("export/submission_metadata.yml", metadata),
        ("export/submission_7/a.ez", RIGHT),
        ("export/submission_8/a.ez", WRONG),
    ];
    assert_eq!(marks_of(&files), "Ada | none | 1\nBen | 43 | 0\nZoë O'Neil | 0042 | 1\n");
    files[0].1 = "a: [";
    assert_eq!(marks_of(&files), "submission_7 | none | 1\nsubmission_8 | none | 0\n");
}

#[test]
fn a_folder_round_a_class_is_opened_and_the_report_says_so() {
    let main = importing("lib.ez");
    let files = [
        ("README.md", "Period 3"),
        ("drive/lab 1/.gitignore", "*.bak"),
        ("drive/lab 1/ada/main.ez", &main),
        ("drive/lab 1/ada/lib.ez", LIBRARY),
        ("drive/lab 1/ben/main.ez", &main),
        ("drive/lab 1/cleo.ez", WRONG),
    ];
    let expected = "ada | none | 1\nben | none | 0\ncleo | none | 0\n";
    assert_eq!(marks_of(&files), expected);
    let folder = class_of(&files);
    folder.write("twice.zip", zipped(&[("class.zip", &folder.read("class.zip"))]));
    folder.shell("mkdir downloads && cp class.zip downloads");
    for handed_in in ["twice.zip", "downloads"] {
        assert_eq!(marks(&report(&folder, handed_in)), expected);
    }
    let said = "each entry of drive/lab 1 was taken as a student";
    assert!(report(&folder, "class")["notes"][0].as_str().unwrap().starts_with(said));
    assert!(folder.shell("gfsc grade a.toml class").out.contains(said));
    assert!(folder.shell("gfsc grade a.toml class --format csv").err.contains(said));
    assert_eq!(marks(&report(&folder, "class.zip --one")), "class | none | 1\n");
}

#[test]
fn one_students_folder_or_file_stays_one_student() {
    let files = [
        ("ada/src/main.ez", &*importing("../lib/lib.ez")),
        ("ada/lib/lib.ez", LIBRARY),
        ("ada/notes.txt", "Done."),
    ];
    assert_eq!(marks_of(&files), "ada | none | 1\n");
    let folder = Folder::with(&[("a.toml", TWICE), ("one.ez", RIGHT)]);
    assert_eq!(marks(&report(&folder, "one.ez")), "one | none | 1\n");
}

#[test]
fn no_class_becomes_one_student_with_its_best_mark() {
    let lost = importing("twice.ez");
    let with_teachers = [
        ("lab/main.ez", WRONG),
        ("lab/ada/twice.ez", RIGHT),
        ("lab/ben/twice.ez", WRONG),
        ("lab/cleo/a.pdf", "%PDF-"),
    ];
    assert_eq!(
        marks_of(&with_teachers),
        "ada | none | 1\nben | none | 0\ncleo | none | 0\nmain | none | 0\n"
    );
    let with_forgetful = [("lab/ada/twice.ez", RIGHT), ("lab/ben/twice.ez", WRONG), ("lab/cleo/a.ez", &lost)];
    assert_eq!(marks_of(&with_forgetful), "ada | none | 1\nben | none | 0\ncleo | none | 0\n");

    let monday = zipped(&[("ada_1_11_a.ez", RIGHT.as_bytes()), ("dan_4_41_a.ez", WRONG.as_bytes())]);
    let sections = [
        ("monday.zip", &*monday),
        ("tuesday/ben_2_21_a.ez", WRONG.as_bytes()),
        ("tuesday/cleo_3_31_a.ez", RIGHT.as_bytes()),
    ];
    for handed_in in ["class", "class.zip"] {
        assert_eq!(
            marks(&report(&class(TWICE, &sections), handed_in)),
            "ada | 1 | 1\nben | 2 | 0\ncleo | 3 | 1\ndan | 4 | 0\n"
        );
    }

    let names: Vec<String> = (0..6).map(|number| format!("cs_101_2026123{number}_s{number}.ez")).collect();
    let course: Vec<(&str, &str)> = names.iter().map(|name| (&**name, RIGHT)).collect();
    assert_eq!(marks_of(&course).lines().count(), 6);
    let too_few_to_tell = report(&class_of(&course[..2]), "class");
    assert!(too_few_to_tell["notes"][0].as_str().unwrap().contains("were read as Canvas's"));
}

#[test]
fn one_odd_name_or_stray_file_changes_no_layout() {
    let beside =
        [("task.pdf", "%PDF-"), ("lab/ada/a.ez", RIGHT), ("lab/ben/a.ez", WRONG), ("lab/cleo/a.ez", WRONG)];
    assert_eq!(marks_of(&beside), "ada | none | 1\nben | none | 0\ncleo | none | 0\n");
    assert_eq!(
        marks_of(&[("ada/a.ez", RIGHT), ("ada/b.ez", WRONG), ("ben.pdf", "%PDF-")]),
        "ada | none | 1\nben | none | 0\n"
    );
    assert_eq!(marks_of(&[("ada/lab.ez", RIGHT), ("ada/test_1_2_in.txt", "4")]), "ada | none | 1\n");
    let by_chance = [("ada/lab_3_10_final.ez", RIGHT), ("ada/draft_2_9_old.ez", WRONG), ("ben/a.ez", WRONG)];
    assert_eq!(marks_of(&by_chance), "ada | none | 1\nben | none | 0\n");
    assert_eq!(
        marks_of(&[("ada_501_9001_a.ez", RIGHT), ("ada_501_9001_a copy.ez", WRONG)]),
        "ada | 501 | 1\n"
    );
}
