//! Programs that were handed in as documents, text entries or links.

use crate::classes::{class, docx, odt, report, summary, zipped};

/// Every character of the right program's string has to come through.
const SPELT: &str = "version = 1\nlang = \"ezasm\"\n[[case]]\noutput = \"a  <é>-7\"\n";

fn marked(files: &[(&str, &[u8])]) -> String {
    summary(&report(&class(SPELT, files), "class --jobs 1"))
}

#[test]
fn a_word_processors_file_is_marked_a_paragraph_to_a_line() {
    let word = docx(
        "<w:p><w:pPr><w:tabs><w:tab w:pos='720'/></w:tabs></w:pPr><w:r><w:t>Pri</w:t></w:r>\n<w:r><w:t>nts</w:t><w:tab/>\
         <w:t xml:space='preserve'>“a \u{a0}&lt;&#233;&gt;”</w:t><w:br/></w:r><w:del><w:r><w:delText>exit</w:delText><w:br/></w:r></w:del>\
         <w:moveFrom><w:r><w:t>exit</w:t></w:r></w:moveFrom></w:p><w:p/>\
         <w:tbl><w:tr><w:tc><w:p><w:r><w:t>printi </w:t><w:noBreakHyphen/><w:t>7</w:t></w:r></w:p></w:tc></w:tr></w:tbl>",
    );
    let open = odt("<text:tracked-changes><text:p>exit</text:p></text:tracked-changes>\
         <text:p>prints<text:tab/>&quot;a<text:s text:c='2'/><text:span>&lt;é</text:span>&gt;\"<text:line-break/>printi\
         <office:annotation><text:p>Is it?</text:p></office:annotation><text:s/>-7</text:p>");
    insta::assert_snapshot!(marked(&[
        ("open.odt", &open),
        ("photo/a.ez", b"printi 1"),
        ("photo/IMG_1.HEIC", b"\0\0\0\x18ftypheic"),
        ("prose.docx", &docx("<w:p><w:r><w:t>See the picture.</w:t></w:r></w:p>")),
        ("scan.pdf", b"%PDF-1.7"),
        ("slides.pptx", &zipped(&[("[Content_Types].xml", b"")])),
        ("word.docx", &word),
    ]));
    let alone = class(SPELT, &[("word.docx", &word)]);
    assert!(summary(&report(&alone, "class/word.docx")).starts_with("word | 1 |"));
}

#[test]
fn a_document_reads_nothing_outside_itself_and_has_limits() {
    let entity = "<!DOCTYPE d [<!ENTITY e SYSTEM \"right.ez\">]><w:p><w:t>&e;</w:t></w:p>";
    let deep = "<w:sdt>".repeat(500_000) + &"</w:sdt>".repeat(500_000);
    insta::assert_snapshot!(marked(&[
        ("deep.docx", &docx(&deep)),
        ("entity.docx", &zipped(&[("word/document.xml", entity.as_bytes())])),
        ("huge.docx", &docx(&" ".repeat(17 << 20))),
        ("spaces.odt", &odt(&"<text:s text:c='99999999999'/>".repeat(30_000))),
    ]));
}

#[test]
fn a_text_entry_is_read_as_a_browser_shows_it() {
    let paragraphs = "<html><head><title>a &lt; b</title><style>p > a {}</style></head><body>\n\
                      <p>prints\n<b>&quot;a</b>&nbsp; &lt;&eacute;>\"</p><p>&nbsp;</p>\n<p>printi -7";
    let breaks = "<div>prints \"a  &lt;é&gt;\"<br />\nprinti &#45;7</div>";
    let block = "<pre><code>prints \"a  &lt;é&gt;\"\nprinti -7</code></pre>";
    let receipt =
        format!("Name: Cleo (c)\r\n\r\nSubmission Field:\r\n{breaks}\r\n\r\nComments:\r\nThanks!\r\n");
    insta::assert_snapshot!(marked(&[
        ("ada_1_text.html", paragraphs.as_bytes()),
        ("Ben_2_assignsubmission_onlinetext/onlinetext.html", block.as_bytes()),
        ("Lab_c_attempt_2026-10-05-09-12-44.txt", receipt.as_bytes()),
    ]));
}

#[test]
fn rich_text_is_marked_whatever_it_is_called() {
    let text_edit = "{\\rtf1\\ansi\\ansicpg1252{\\fonttbl\\f0\\fswiss Helvetica;}\n{\\*\\expandedcolortbl;;}\n\
                     \\pard\\tx566\\f0\\fs24 \\cf0 prints \\'93a  <\\'e9>\\'94\\\nprinti -7}";
    let word_pad = "{\\rtf1\\ansi{\\info{\\title exit}}\\uc1 prints\\tab\\ldblquote a\\~ <\\u233?>\\rdblquote\\par\r\n\
                    {\\deleted exit\\par}pri\r\nnti \\endash 7\\par\r\n}\0";
    insta::assert_snapshot!(marked(&[
        ("cut.rtf", &text_edit.as_bytes()[..60]),
        ("mac.ez", text_edit.as_bytes()),
        ("windows.rtf", word_pad.as_bytes()),
    ]));
}

#[test]
fn a_heading_is_passed_over_but_a_mistyped_instruction_is_not() {
    let mark = |language: &str, first_lines: &str, program: &str| {
        let assignment = format!("version = 1\n{language}\n[[case]]\noutput = \"7\"");
        let report = report(
            &class(&assignment, &[("a.txt", format!("{first_lines}\n{program}").as_bytes())]),
            "class",
        );
        (report["students"][0]["score"] == 1, report["students"][0]["note"].to_string())
    };
    let programs = [
        ("lang = \"ezasm\"", "top:\ninc $t0\nblt $t0 7 top\nprinti $t0"),
        ("lang = \"gfs\"", "set r0 7\nlog r0"),
        ("", "move $t0 7\nprinti $t0"),
    ];
    for (language, program) in programs {
        for heading in [
            "Ada Byron",
            "J Smith",
            "Or Cohen",
            "Homework 2\nada byron\nperiod 3",
            "Name: Ada\nSep 24, 2026\n\nLab 1",
            "Dec 5, 2026\n10/5/2026",
            "Add two numbers\nPut the sum in r0\nMy answer:",
            "Problem set 3 -- loops",
        ] {
            let (has_passed, note) = mark(language, heading, program);
            assert!(has_passed && note.contains("passed over as a heading"), "{language} {heading}: {note}");
        }
    }
    for (language, program) in programs {
        for ending in ["Thanks!", "```", "Output:\n7"] {
            let (has_passed, note) = mark(language, "Ada\n```", &format!("{program}\n{ending}"));
            assert!(has_passed && note.contains("after the program"), "{language} {ending}: {note}");
        }
        assert!(!mark(language, "Ada", &format!("{program}\nhlat r0\nThanks!")).0);
    }
    for typo in ["raedi $t0", "move t0 t1", "Ada\npritns \"hello\"", "clal top", "Pritni 5"] {
        assert!(!mark(programs[0].0, typo, programs[0].1).0, "{typo}");
    }
    for typo in ["ste r1 5", "Mme 3 1 4", "memory 3 1 4", "set 5"] {
        assert!(!mark(programs[1].0, typo, programs[1].1).0, "{typo}");
    }
}

#[test]
fn a_playground_link_is_marked_wherever_it_stands() {
    let fragment = "lang=ezasm&code=import%20%22lib%2Fa.ez%22%0Acall%20f%0Aprinti%20-7&name=b.ez&file=lib%2Fa.ez\
                    &text=f%3A%0Aprints%20%22a%20%20%3C%C3%A9%3E%22%0Areturn";
    let link = format!("https://school.example/playground.html#{fragment}");
    let (escaped, anchor) = (link.replace('&', "&amp;"), fragment.replace('&', "&amp;"));
    let relationships = format!("<Relationships><Relationship Target='{escaped}'/></Relationships>");
    insta::assert_snapshot!(marked(&[
        (
            "anchor.docx",
            &docx(&format!("<w:p><w:hyperlink w:anchor='{anchor}'><w:t>mine</w:t></w:hyperlink></w:p>"))
        ),
        ("canvas_1_link.html", format!("<h1>Lab 1: Ada</h1><a href=\"{escaped}\">Go to it</a>").as_bytes()),
        ("comment.ez", format!("# The example: {link}\nprinti 1").as_bytes()),
        ("field.docx", &docx(&format!("<w:p><w:instrText>HYPERLINK \"{escaped}\"</w:instrText></w:p>"))),
        (
            "field.rtf",
            format!("{{\\rtf1{{\\field{{\\*\\fldinst{{HYPERLINK \"{link}\"}}}}{{\\fldrslt mine}}}}}}")
                .as_bytes()
        ),
        ("mail.txt", b"https://filter.example/?url=p.html%23lang%3Dezasm%26code%3Dprinti%25201&data=5"),
        ("open.odt", &odt(&format!("<text:p><text:a xlink:href='{escaped}'>mine</text:a></text:p>"))),
        (
            "related.docx",
            &zipped(&[
                ("word/document.xml", b"<a/>"),
                ("word/_rels/document.xml.rels", relationships.as_bytes())
            ])
        ),
        ("sentence.txt", format!("Here is my work ({link}).").as_bytes()),
    ]));
}

#[test]
fn every_stored_link_is_read_as_the_page_reads_it() {
    let stored = std::fs::read(crate::support::project("tests/formats/playground-1.json")).unwrap();
    for link in serde_json::from_slice::<serde_json::Value>(&stored).unwrap()["links"].as_array().unwrap() {
        let fragment = link["fragment"].as_str().unwrap();
        let input = if fragment.contains("input=") { "input = \"12\"" } else { "" };
        let assignment = format!("version = 1\n[[case]]\n{input}\noutput = {}", link["output"]);
        let folder = class(&assignment, &[("a.txt", format!("playground.html{fragment}").as_bytes())]);
        assert_eq!(report(&folder, "class")["students"][0]["score"], 1, "{fragment}");
    }
}

#[test]
fn the_note_says_when_a_link_has_been_cut_short() {
    let whole = "p.html#lang=ezasm&size=12&code=printi%208&name=a.ez";
    let cut = whole.split("%20").next().unwrap();
    let report = report(&class(SPELT, &[("a.txt", whole.as_bytes()), ("b.txt", cut.as_bytes())]), "class");
    let is_told =
        |student: usize| report["students"][student]["note"].to_string().contains("has been cut off");
    assert_eq!([is_told(0), is_told(1)], [false, true]);
}

#[test]
fn neither_a_lock_file_nor_a_project_with_xml_is_a_document() {
    let project = zipped(&[("content.xml", b"<a/>"), ("a.ez", "prints \"a  <é>-7\"".as_bytes())]);
    let marks = marked(&[("ada.zip", &project), ("~$ada.docx", b"\x03Ada\0\0")]);
    assert!(marks.starts_with("ada | 1 | ada.zip/a.ez | \nskipped "), "{marks}");
}

#[test]
fn what_a_limit_or_a_repeated_name_hides_is_told() {
    let links: String = (0..11).map(|number| format!("#lang=ezasm&code=printi+{number}\n")).collect();
    let mut repeated = zipped(&[("a.ez", b"printi 1"), ("b.ez", b"printi 2")]);
    for at in 0..repeated.len() {
        if repeated[at..].starts_with(b"b.ez") {
            repeated[at] = b'a';
        }
    }
    let marks = marked(&[("ada.txt", links.as_bytes()), ("ben.zip", &repeated)]);
    let rows: Vec<&str> = marks.lines().collect();
    assert!(
        rows[0].contains("has links past the limit") && rows[1].contains("two files of one name"),
        "{marks}"
    );
}
