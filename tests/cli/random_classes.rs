//! Random classes with known marks. Whatever the site and the container, each person gets their own.

use fastrand::Rng;
use serde_json::Value;

use crate::classes::{LIBRARY, docx, list, odt, report, text, zipped};
use crate::support::Folder;

/// A program that prints N, for N from 0 to 3, gets N points.
const ASSIGNMENT: &str = "version = 1\nlang = \"ezasm\"\n[[case]]\npoints = 1\noutput = \"1\"\n\
                          [[case]]\npoints = 2\noutput = \"2\"\n[[case]]\npoints = 3\noutput = \"3\"";
/// There are few, so that classes have namesakes.
const NAMES: [&str; 7] = ["ada", "kim", "Zoë O'Neil", "Jose\u{301}", "李 明", "team_2", "=de la Cruz-Ng"];
const STEMS: [&str; 5] = ["lab", "2026_10_lab", "lab - copy (1)", "my_attempt_2", "Übung-1"];

struct Person {
    name: &'static str,
    id: u32,
    mark: u8,
    is_late: bool,
    files: Vec<File>,
}

struct File {
    name: String,
    bytes: Vec<u8>,
}

fn file(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> File {
    File { name: name.into(), bytes: bytes.into() }
}

fn archived(files: &[File]) -> Vec<u8> {
    zipped(&files.iter().map(|file| (&*file.name, &*file.bytes)).collect::<Vec<_>>())
}

/// Work that deserves `mark`. The first file, and any `lib.ez`, are what is marked.
fn work(rng: &mut Rng, mark: u8) -> Vec<File> {
    let stem = STEMS[rng.usize(..STEMS.len())];
    let lines = ["Period 3, homework 2".to_owned(), format!("move $t0 {mark}"), "printi $t0".to_owned()];
    let program = lines[1..].join("\n");
    let each = |before: &str, after: &str| {
        lines.iter().map(|line| format!("{before}{line}{after}")).collect::<String>()
    };
    let mut files = vec![match rng.u8(..9) {
        0 => file(format!("{stem}.ez"), program),
        1 => file(format!("{stem}.ez"), format!("import \"lib.ez\"\n{program}")),
        2 => file(format!("{stem}.txt"), each("", "\r\n")),
        3 => file(format!("{stem}.docx"), docx(&each("<w:p><w:t>", "</w:t></w:p>"))),
        4 => file(format!("{stem}.odt"), odt(&each("<text:p>", "</text:p>"))),
        5 => file(format!("{stem}.rtf"), format!("{{\\rtf1 {}}}", each("", "\\par\n"))),
        6 => file(format!("{stem}.html"), each("<p>", "</p>")),
        7 => file(format!("{stem}.txt"), format!("page.html#lang=ezasm&code=printi%20{mark}")),
        _ => file(format!("{stem}.zip"), archived(&[file("hw/a.ez", program)])),
    }];
    if files[0].bytes.starts_with(b"import") {
        files.push(file("lib.ez", LIBRARY));
    }
    for (name, bytes) in
        [("z_draft.ez", "prnti 3"), ("notes.txt", "It took me two hours."), ("scan.pdf", "%PDF-1.4")]
    {
        if rng.u8(..4) == 0 {
            files.push(file(name, bytes));
        }
    }
    files
}

fn people(rng: &mut Rng) -> Vec<Person> {
    let person = |number: u32| {
        let mark = rng.u8(..4);
        Person {
            name: NAMES[rng.usize(..NAMES.len())],
            id: 510 + number,
            mark,
            is_late: rng.bool(),
            files: work(rng, mark),
        }
    };
    (0..6).map(person).collect()
}

const SITES: [&str; 9] = [
    "canvas",
    "anonymous",
    "moodle",
    "flat moodle",
    "blackboard",
    "brightspace",
    "flat brightspace",
    "gradescope",
    "folders",
];

/// What a site calls the file with this number.
fn path(site: &str, person: &Person, number: usize) -> String {
    let (Person { name, id, .. }, own) = (person, &person.files[number].name);
    let (late, file_id) = (if person.is_late { "LATE_" } else { "" }, 90_000 + 10 * *id as usize + number);
    match site {
        "canvas" => {
            format!("{}_{late}{id}_{file_id}_{own}", name.to_lowercase().replace([' ', '\'', '=', '-'], ""))
        }
        "anonymous" => format!("{late}anon_x{id}Q_{file_id}_{own}"),
        "moodle" => format!("{name}_{id}_assignsubmission_file/{own}"),
        "flat moodle" => format!("Participant_{id}_assignsubmission_file_{own}"),
        "blackboard" => format!("Lab_1_2_u{id}_attempt_2026-10-05-09-12-44_{own}"),
        "brightspace" => format!("{id}-77 - {name} - Oct 5, 2026 912 AM/{own}"),
        "flat brightspace" => format!("{id}-77 - {name} - Oct 5, 2026 912 AM - {own}"),
        "gradescope" => format!("submission_{}/{own}", 2 * id),
        _ => format!("{name} {id}/{own}"),
    }
}

fn download(site: &str, people: &[Person]) -> Vec<File> {
    let mut files = Vec::new();
    let mut metadata = String::new();
    for person in people {
        for (number, own) in person.files.iter().enumerate() {
            files.push(file(path(site, person, number), own.bytes.clone()));
        }
        let Person { name, id, .. } = person;
        metadata +=
            &format!("submission_{}:\n  :submitters:\n  - :name: \"{name}\"\n    :sid: '{id}'\n", 2 * id);
    }
    if site == "gradescope" {
        files.push(file("submission_metadata.yml", metadata));
    }
    files
}

fn check(report: &Value, site: &str, people: &[Person], context: &str) {
    let rows = list(report, "students");
    let mut names: Vec<&str> = rows.iter().map(|row| text(row, "name")).collect();
    names.sort_unstable();
    names.dedup();
    assert_eq!(names.len(), people.len(), "{context}");
    for person in people {
        let id = person.id.to_string();
        let is_theirs = |row: &&Value| text(row, if site == "folders" { "name" } else { "id" }).contains(&id);
        let own: Vec<&Value> = rows.iter().filter(is_theirs).collect();
        assert!(own.len() == 1 && own[0]["score"] == person.mark, "{id} deserves {}: {context}", person.mark);
        // Each file is marked, or imported, or else listed.
        for (number, file) in person.files.iter().enumerate() {
            let path = path(site, person, number).replace("e\u{301}", "é");
            let is_used = text(own[0], "program").starts_with(&file.name) || file.name == "lib.ez";
            let is_listed =
                list(report, "skipped").iter().any(|skipped| text(skipped, "path").contains(&path));
            assert!(is_used != is_listed, "{path}: {context}");
        }
    }
}

#[test]
fn each_person_gets_their_own_mark_and_each_file_is_accounted_for() {
    let classes = std::env::var("GFSC_CLASSES").map_or(6, |count| count.parse().unwrap());
    for seed in 0..classes {
        let mut rng = Rng::with_seed(seed);
        let people = people(&mut rng);
        for site in SITES {
            let mut files = download(site, &people);
            rng.shuffle(&mut files);
            let folder = Folder::with(&[("a.toml", ASSIGNMENT)]);
            folder.write("flat.zip", archived(&files));
            for file in &mut files {
                file.name.insert_str(0, "lab 1/");
                folder.write(&format!("drive/{}", file.name), &file.bytes);
            }
            folder.write("twice.zip", archived(&[file("inner.zip", archived(&files))]));
            folder.shell("tar czf class.tar.gz drive");
            for container in ["flat.zip", "twice.zip", "class.tar.gz", "drive", "'drive/lab 1'"] {
                let report = report(&folder, container);
                check(&report, site, &people, &format!("seed {seed}, {site}, {container}\n{report:#}"));
            }
        }
    }
}
