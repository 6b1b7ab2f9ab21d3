//! Keeps the text of a student's documents in place of their bytes.

use super::Unpacker;
use crate::base::source;
use crate::marking::documents::{Document, html, office, rtf};
use crate::marking::submissions::archive::Archive;
use crate::marking::submissions::handed_in::{self, Entry};
use crate::marking::submissions::sites::blackboard;
use crate::marking::submissions::work::{Concern, File};

/// A document's markup, which is far larger than its text.
const LARGEST_MARKUP: u64 = 16 << 20;
const TEXT_ENTRY: &str = "a text entry";
/// The playground and each hand-out have this.
const IN_OUR_PAGE: &str = r#"<script id="compiler" type="application/gzip">"#;
const OUR_PAGE: &str = "it is gfsc's own page, which holds no work; ask for the file that Hand in saves";

/// There are too many formats to know each by its first bytes.
fn picture_named(path: &str) -> Option<&'static str> {
    let extension = path.rsplit_once('.')?.1.to_lowercase();
    ["heic", "heif", "webp", "avif", "bmp", "tif", "tiff"].contains(&&*extension).then_some("a picture")
}

impl Unpacker<'_> {
    /// `None` if it is neither a document nor a picture. `start` is its first bytes.
    pub(super) fn add_if_a_document(
        &mut self,
        entry: &Entry,
        own_path: &str,
        start: &[u8],
    ) -> Option<Result<(), String>> {
        if rtf::is_rtf(start) {
            return Some(self.add_rich_text(entry, own_path));
        }
        if own_path == blackboard::RECEIPT {
            return Some(self.add_receipt(entry, own_path));
        }
        if html::is_html(own_path, start) {
            return Some(self.add_html(entry, own_path));
        }
        let format = source::foreign_format(start).or_else(|| picture_named(own_path))?;
        self.leave_to_a_person(entry, own_path, format);
        Some(Ok(()))
    }

    fn add_rich_text(&mut self, entry: &Entry, own_path: &str) -> Result<(), String> {
        let document = rtf::read(&self.markup(entry)?).ok_or("it is an RTF document, but is damaged")?;
        self.keep_document(entry, own_path, "an RTF document", document)
    }

    fn add_html(&mut self, entry: &Entry, own_path: &str) -> Result<(), String> {
        let markup = self.markup(entry)?;
        if markup.contains(IN_OUR_PAGE) {
            self.leave_out(entry, own_path, OUR_PAGE, Concern::IfMarksAreLost);
            return Ok(());
        }
        let document = html::read(&markup);
        self.keep_document(entry, own_path, TEXT_ENTRY, document)
    }

    fn add_receipt(&mut self, entry: &Entry, own_path: &str) -> Result<(), String> {
        match blackboard::text_entry(&self.markup(entry)?) {
            Some(typed) => self.keep_document(entry, own_path, TEXT_ENTRY, html::read(typed))?,
            None => self.leave_out(entry, own_path, "it is Blackboard's receipt", Concern::None),
        }
        Ok(())
    }

    pub(super) fn add_office_document(
        &mut self,
        entry: &Entry,
        own_path: &str,
        title: &'static str,
        archive: Archive,
    ) -> Result<(), String> {
        let members = handed_in::in_archive(archive, "");
        let member = |path: &str| members.iter().find(|member| member.path == path);
        let Some((dialect, body)) =
            office::DIALECTS.iter().find_map(|dialect| Some((dialect, member(dialect.body)?)))
        else {
            self.leave_to_a_person(entry, own_path, title);
            return Ok(());
        };
        let mut document =
            dialect.read(&self.markup(body)?).ok_or_else(|| format!("it is {title}, but is damaged"))?;
        if let Some(relationships) = member(office::RELATIONSHIPS) {
            document.targets += &dialect.read(&self.markup(relationships)?).unwrap_or_default().targets;
        }
        self.keep_document(entry, own_path, title, document)
    }

    /// The text of a document's markup, or of one member of its zip file.
    fn markup(&mut self, entry: &Entry) -> Result<String, String> {
        let bytes = self.read(entry, LARGEST_MARKUP + 1)?;
        if bytes.len() as u64 > LARGEST_MARKUP {
            return Err("it is larger than 16 MiB, the limit on a document's markup".to_owned());
        }
        Ok(source::characters(&bytes).unwrap_or_else(|| String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn leave_to_a_person(&mut self, entry: &Entry, own_path: &str, format: &str) {
        self.leave_out(
            entry,
            own_path,
            &format!("it is {format}, which a person should look at"),
            Concern::IfMarksAreLost,
        );
    }

    fn keep_document(
        &mut self,
        entry: &Entry,
        own_path: &str,
        title: &'static str,
        document: Document,
    ) -> Result<(), String> {
        let file = File {
            handed_in_as: entry.path.clone(),
            bytes: document.text.into_bytes(),
            found_in: Some(title),
            targets: document.targets,
            ..File::default()
        };
        self.keep(own_path, file)
    }
}
