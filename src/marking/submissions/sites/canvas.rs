//! Canvas's names, as its `lib/content_zipper.rb` makes them: `NAME[_LATE]_ID_FILEID_original`.

use super::{Label, is_number};

pub fn labels(names: &[&str]) -> Vec<Option<Label>> {
    names.iter().map(|name| label(name)).collect()
}

fn label(name: &str) -> Option<Label> {
    name.match_indices('_').filter(|&(at, _)| at > 0).find_map(|(at, _)| {
        let (id, rest) = name[at + 1..].split_once('_').filter(|(id, _)| is_number(id))?;
        let own_name = match rest.split_once('_') {
            Some((file_id, own_name)) if is_number(file_id) && !own_name.is_empty() => own_name,
            _ if matches!(rest, "text.html" | "link.html") => rest,
            _ => return None,
        };
        let on_time = name[..at].strip_suffix("_LATE").or_else(|| name[..at].strip_suffix("_late"));
        Some(Label {
            student: on_time.unwrap_or(&name[..at]).to_owned(),
            id: Some(id.to_owned()),
            is_late: on_time.is_some(),
            own_name: own_name.to_owned(),
        })
    })
}
