//! What the names in a course site's download say about whose work each entry is.

mod canvas;
mod moodle;

use super::handed_in::Entry;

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
    pub is_late: bool,
    /// The name that the student gave it. It is empty for a folder that the site made.
    pub own_name: String,
}

/// The label of each of the `tops`, if a site has named it.
pub fn labels(tops: &[Top<'_>]) -> Vec<Option<Label>> {
    let names: Vec<&str> = tops.iter().map(|top| top.name).collect();
    let mut labels = Vec::new();
    for (top, of_canvas) in tops.iter().zip(canvas::labels(&names)) {
        let mut label = moodle::label(top.name).or(of_canvas);
        if let Some(label) = &mut label
            && !top.is_folder
            && label.own_name.is_empty()
        {
            label.own_name = top.name.to_owned();
        }
        labels.push(label);
    }
    labels
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
