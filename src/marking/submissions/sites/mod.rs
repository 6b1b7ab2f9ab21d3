//! What the names in a course site's download say about whose work each entry is.

pub mod blackboard;
mod brightspace;
mod canvas;
mod gradescope;
mod moodle;

use super::handed_in::Entry;
use crate::base::source;
use crate::marking::host::Storage;

/// A file or a folder at the top of a download.
pub struct Top<'a> {
    pub name: &'a str,
    pub is_folder: bool,
    /// Itself, and all that an archive lists in it.
    pub entries: Vec<&'a Entry>,
}

/// One student's claim to a [`Top`].
#[derive(Clone, Default)]
pub struct Label {
    pub student: String,
    /// The site's name or number for them.
    pub id: Option<String>,
    pub site: Site,
    pub is_late: bool,
    /// The name that the student gave it. It is empty for a folder that the site made.
    pub own_name: String,
    /// For a site whose download may hold earlier attempts too.
    pub attempt: Option<Attempt>,
}

/// Whose numbering an ID belongs to. The same number means different people on different sites.
#[derive(Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Site {
    Canvas,
    Moodle,
    Brightspace,
    /// A login or a school's own number, if there is an ID at all.
    #[default]
    Other,
}

/// When something was handed in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Attempt {
    /// The year, the month, the day, and the time as the number HHMMSS.
    At([u32; 4]),
    /// The date is in a language or a form that is not known.
    Undated,
}

/// Whose a [`Top`] is.
pub enum Owner {
    Student(Label),
    /// Each of them gets the mark.
    Group(Vec<Label>),
    /// It is the site's own, for this reason.
    Site(&'static str),
    /// No site has named it.
    Unknown,
}

impl Top<'_> {
    /// `None` if it is no text file within the limit.
    fn text(&self, storage: &dyn Storage, limit: u64) -> Option<String> {
        let mut bytes = Vec::new();
        self.entries[0].read(storage, limit + 1, &mut bytes).ok()?;
        if bytes.len() as u64 > limit { None } else { source::characters(&bytes) }
    }
}

/// The owner of each of the `tops`.
pub fn owners(tops: &[Top<'_>], storage: &dyn Storage) -> Vec<Owner> {
    if let Some(owners) = gradescope::owners(tops, storage) {
        return owners;
    }
    let mut labels = blackboard::labels(tops, storage);
    let mut is_brightspaces = false;
    for (top, label) in tops.iter().zip(&mut labels) {
        let of_brightspace = brightspace::label(top.name);
        is_brightspaces |= of_brightspace.is_some();
        *label = moodle::label(top.name).or(label.take()).or(of_brightspace);
    }
    // Canvas's names are the least telling, so it is asked last.
    let unlabelled: Vec<&str> =
        tops.iter().zip(&labels).map(|(top, label)| if label.is_none() { top.name } else { "" }).collect();
    let mut owners = Vec::new();
    for ((top, label), of_canvas) in tops.iter().zip(labels).zip(canvas::labels(&unlabelled)) {
        owners.push(match label.or(of_canvas) {
            Some(label) if !top.is_folder && label.own_name.is_empty() => {
                Owner::Student(Label { own_name: top.name.to_owned(), ..label })
            }
            Some(label) => Owner::Student(label),
            None if is_brightspaces && top.name == "index.html" => {
                Owner::Site("it is Brightspace's list of the download")
            }
            None => Owner::Unknown,
        });
    }
    owners
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
