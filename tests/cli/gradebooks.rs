//! `gfsc grade --gradebook`.

use crate::classes::{RIGHT, TWICE, class};
use crate::support::{Folder, Ran};

/// Of three cases, this passes one.
const PARTLY: &str = "printi 8";

fn with_class(files: &[(&str, &str)]) -> Folder {
    let assignment = format!("{TWICE}[[case]]\npoints = 2\ninput = \"1\"\noutput = \"2\"");
    class(&assignment, &files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>())
}

fn fill(folder: &Folder, export: impl AsRef<[u8]>, options: &str) -> (Vec<u8>, Ran) {
    folder.write("export.csv", export);
    folder.write("filled.csv", "");
    let result =
        folder.shell(&format!("gfsc grade a.toml class --gradebook export.csv -o filled.csv {options}"));
    (folder.read("filled.csv"), result)
}

/// In `template`, `<mark>` is a cell that starts empty and has to end with that mark. Gives the remarks.
fn check(folder: &Folder, template: &str, options: &str, encode: fn(&str) -> Vec<u8>) -> String {
    let parts: Vec<&str> = template.split(['<', '>']).collect();
    let (filled, result) =
        fill(folder, encode(&parts.iter().copied().step_by(2).collect::<String>()), options);
    assert!(filled == encode(&parts.concat()), "{}\n{result:?}", String::from_utf8_lossy(&filled));
    result.err
}

fn utf8(text: &str) -> Vec<u8> {
    text.into()
}

const CANVAS: &str = "Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (4242),Lab 10 (4243),Current Score\r\n\
                      ,,,,,Manual Posting,,\r\n    Points Possible,,,,,10.00,5.00,(read only)\r\n\
                      \"Byron, Ada\",501,0071,abyron,\"A\nB\",<10>,4.00,=1+1\r\n\
                      \"Kim, Lee\",502,0072,lkim,A,<3.33>,,\r\n\
                      \"Kim, Lee\",503,0073,lkim2,A,,,\r\n\
                      \"Núñez, José\",504,0074,jn,A,<10>,,\r\n\
                      \"Cole, Ben\",505,0075,bcole,A,<10>,,\r\n\
                      \"Diaz, Cleo\",506,0076,cd,A,EX,,\r\n\
                      \"Eng, Dan\",507,0077,de,A,,,";

fn canvas_class() -> Folder {
    with_class(&[
        ("byronada_501_9001_a.ez", RIGHT),
        ("team_red_502_9002_a.ez", PARTLY),
        ("Jose Nunez/a.ez", RIGHT),
        ("bcole.ez", RIGHT),
        ("diazcleo_506_9003_a.ez", RIGHT),
        ("engdan_599_9004_a.ez", RIGHT),
        ("Lee Kim.ez", RIGHT),
    ])
}

#[test]
fn canvass_export_comes_back_with_only_the_marks_changed() {
    insta::assert_snapshot!(check(&canvas_class(), CANVAS, "--column 'lab 1'", utf8));
}

#[test]
fn an_export_may_have_been_through_a_spreadsheet() {
    let folder = canvas_class();
    let with = |separator: &str| CANVAS.replace(", ", "\0").replace(',', separator).replace('\0', ", ");
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect();
    let options = "--column 'Lab 1 (4242)'";
    check(&folder, &with("\t"), options, utf16);
    check(&folder, &format!("sep=;\nPeriod 3\n\n{}", with(";").replace('.', ",")), options, latin1);
    check(
        &folder,
        &format!("\u{feff}{}", CANVAS.replace(",501,", ",501.0,").replace("<3.33>,,", "<3.33>")),
        options,
        utf8,
    );
    check(&folder, &CANVAS.replace("A,<3.33>,,", "A<,3.33>").replace(",501,", ",5.01E+02,"), options, utf8);
}

#[test]
fn moodles_worksheet_is_filled_in_whatever_its_language() {
    let folder = with_class(&[
        ("Participant_11_assignsubmission_file/a.ez", RIGHT),
        ("Participant_12_assignsubmission_file/a.ez", PARTLY),
        ("Team Red_13_assignsubmission_file/a.ez", RIGHT),
    ]);
    let english = "\u{feff}Identifier,Status,Group,Grade,\"Maximum Grade\",\"Last modified (grade)\"\n\
                   \"Participant 12\",Submitted,,<33.33>,100.00,-\n\"Participant 11\",Submitted,,\"<100>\",100.00,-\n\
                   \"Participant 13\",None,,,100.00,-\n\"Participant 14\",Submitted,Team Red,<100>,100.00,-\n";
    assert_eq!(check(&folder, english, "", utf8), "no work was found for (Participant 13) on line 4\n");
    let german = "ID,Name,Status,Bewertung,Bestwertung,Zuletzt geändert (Bewertung)\n\
                  Teilnehmer/in11,Ada,Abgegeben,<20>,\"20,00\",-\nTeilnehmer/in12,Ben,Abgegeben,<\"6,67\">,\"20,00\",-\n";
    check(&folder, german, "", utf8);
}

#[test]
fn what_cannot_be_filled_in_is_an_error_that_names_its_cause() {
    let (folder, export) = (canvas_class(), CANVAS.replace(['<', '>'], ""));
    let mut errors = String::new();
    for (export, options) in [
        (export.clone(), ""),
        (export.clone(), "--column Lab"),
        (export.replace("Lab 10", "Lab 1"), "--column 'Lab 1'"),
        (export.replace("10.00", "1.000"), "--column 'Lab 1'"),
        (export.replace("Points Possible", ""), "--column 'Lab 1'"),
        (export.replace("Dan\"", "Dan"), "--column 'Lab 1'"),
        ("name,mark\nada,".to_owned(), ""),
        ("PK\x03\x04".to_owned(), ""),
    ] {
        let (filled, result) = fill(&folder, export, options);
        assert!(result.status == 1 && filled.is_empty(), "{result:?}");
        errors += &result.err;
    }
    insta::assert_snapshot!(errors);
    folder.write("export.csv", export);
    let over_itself =
        folder.shell("gfsc grade a.toml class --gradebook export.csv --column 'Lab 1' -o export.csv");
    assert!(over_itself.err.contains("would overwrite"));
}

#[test]
fn no_row_gets_a_mark_that_may_be_somebody_elses() {
    let folder = with_class(&[
        ("Ada Byron_11_assignsubmission_file/a.ez", RIGHT),
        ("Ben Cole_12_assignsubmission_file/a.ez", PARTLY),
    ]);
    let worksheet = "Identifier,Full name,Marker,Grade,Maximum Grade\n\
                     Participant 11,Zed Quinn,,<3>,3.00\nParticipant 12,Ben Cole,Ada Byron,<1>,3.00\n";
    assert_eq!(
        check(&folder, worksheet, "", utf8),
        "Zed Quinn (Participant 11) on line 2 has the ID of Ada Byron, but not that name\n"
    );
    for column in ["Marker", "'Maximum Grade'"] {
        let (_, result) = fill(&folder, worksheet.replace(['<', '>'], ""), &format!("--column {column}"));
        assert!(result.err.contains("is not its column of grades"), "{result:?}");
    }
    let twice = with_class(&[
        ("new/ada_1_13_a.ez", RIGHT),
        ("new/ben_2_12_a.ez", RIGHT),
        ("old/ada_1_11_a.ez", PARTLY),
        ("old/cleo_3_10_a.ez", PARTLY),
    ]);
    check(&twice, "Student,ID,Lab (1)\nPoints Possible,,3.00\nAda,1,\nBen,2,<3>\nCleo,3,<1>\n", "", utf8);
}
