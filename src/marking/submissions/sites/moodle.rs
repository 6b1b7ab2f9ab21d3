//! Moodle's names, as its `mod/assign/classes/downloader.php` makes them.

use super::{Label, Site, is_number};

/// `NAME_ID_assignsubmission_KIND`, and then a file's name if the download has no folders.
pub fn label(name: &str) -> Option<Label> {
    let (person, rest) = name.split_once("_assignsubmission_")?;
    let (student, id) = person.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    let own_name = rest.split_once('_').map_or("", |(_, own_name)| own_name);
    Some(Label {
        student: student.to_owned(),
        id: Some(id.to_owned()),
        own_name: own_name.to_owned(),
        site: Site::Moodle,
        ..Label::default()
    })
}
