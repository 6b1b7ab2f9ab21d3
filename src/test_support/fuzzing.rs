//! What the fuzz targets call. Each function panics if it finds a bug.

use std::path::Path;

use super::printed;
use crate::api::{Error, Options};
use crate::base::source::SourceFile;
use crate::compiler::{self, Watcher};
use crate::ir::text::parse;
use crate::ir::verify;
use crate::marking::assignment::Assignment;
use crate::marking::class::Marker;
use crate::marking::documents::{html, link, office, rtf};
use crate::marking::gradebook::Gradebook;
use crate::marking::reports::class::Report;
use crate::marking::reports::feedback;
use crate::marking::submissions::handed_in::HandedIn;
use crate::marking::submissions::roster::Roster;
use crate::os::build::default_options;
use crate::os::files::Disk;
use crate::os::processor::ThisMachine;

/// Takes a program as far as the verified IR.
pub fn verify(name: &str, source: &[u8], options: &Options) -> Result<(), Error> {
    let loaded = options.load(Path::new(name), source)?;
    compiler::module(&loaded, &options.build(), Watcher(None)).expect("an accepted program verifies");
    Ok(())
}

/// Parses IR. What the verifier accepts has to print as valid IR.
pub fn reprint(text: &str) {
    let Ok(program) = parse::program(text) else { return };
    if verify::program(program.view()).is_ok() {
        let text = printed(program.view());
        let again = parse::program(&text).and_then(|parsed| verify::program(parsed.view()));
        assert_eq!(again, Ok(()), "{text}");
    }
}

/// Gives `markup` to the reader of each kind of document. No text may be out of proportion to it.
pub fn read_document(markup: &str) {
    const MOST_GROWTH: usize = 8;
    let of_office = office::DIALECTS.iter().filter_map(|dialect| dialect.read(markup));
    for document in of_office.chain(rtf::read(markup)).chain([html::read(markup)]) {
        assert!(document.text.len() + document.targets.len() <= MOST_GROWTH * markup.len());
        link::all_in(&(document.text + &document.targets));
    }
}

/// Marks a class. Gives its report in each format, its feedback, and what is said on filling in `gradebook`.
pub fn reports(assignment: &Path, handed_in: &Path, gradebook: &[u8]) -> Vec<String> {
    let Ok(assignment) = Assignment::read(assignment, &Disk, &ThisMachine { linker: None }) else {
        panic!("the assignment is not valid")
    };
    let handed_in = HandedIn::open(&Disk, handed_in).expect("the zip file is well formed");
    let roster = Roster::of_class(&handed_in, &assignment.files);
    let marker = Marker::new(&assignment, default_options(), &Disk, &ThisMachine { linker: None });
    let students = marker.mark(&handed_in, &roster, 1, || ());
    let report = Report::new(&assignment, students, roster);
    let csv = String::from_utf8(report.csv().expect("any name fits in CSV")).expect("the CSV is UTF-8");
    let mut texts = vec![report.text(), csv, report.json(), report.junit()];
    for letter in feedback::letters(&assignment, &report.students) {
        assert!(letter.file_name.len() <= 255 && !letter.file_name.contains(['/', '\\', ':']));
        texts.push(letter.text);
    }
    match Gradebook::read(&SourceFile { name: String::new(), path: None, bytes: gradebook.to_vec() }, None) {
        Ok(gradebook) => texts.extend(gradebook.filled(&assignment, &report.students).remarks),
        Err(problem) => texts.push(problem),
    }
    texts
}
