//! A hand-out inside the playground's page.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Handout, Opening, STATEMENTS};

/// Where `playground/src/page.html` has room for it.
const SLOT_START: &str = r#"<script id="unit" type="application/json">"#;
const SLOT_END: &str = "</script>";
const MOST_BYTES: usize = 16 << 20;

/// A page has the code that reads it, so this is no stored format. Text stays text, so that a teacher can search it.
#[derive(Serialize, Deserialize)]
struct Embedded {
    name: String,
    openings: Vec<Opening>,
    texts: BTreeMap<String, String>,
    data: BTreeMap<String, Vec<u8>>,
}

impl Handout {
    /// `playground` may be another hand-out, whose unit is then left out.
    pub fn in_page(self, playground: &[u8]) -> Result<String, String> {
        let slot = str::from_utf8(playground).ok().and_then(|page| {
            let (before, rest) = page.split_once(SLOT_START)?;
            Some((before, rest.split_once(SLOT_END)?.1))
        });
        let (before, after) = slot.ok_or("that page is not the playground, or is too old to hold a unit")?;
        let mut embedded = Embedded {
            name: self.name,
            openings: self.openings,
            texts: BTreeMap::new(),
            data: BTreeMap::new(),
        };
        for (name, bytes) in self.files.into_iter().filter(|(name, _)| name != STATEMENTS) {
            match String::from_utf8(bytes) {
                Ok(text) => _ = embedded.texts.insert(name, text),
                Err(error) => _ = embedded.data.insert(name, error.into_bytes()),
            }
        }
        // With no `<`, nothing in a unit can end the element or start another.
        let json = serde_json::to_string(&embedded).expect("every key is a string").replace('<', "\\u003c");
        if json.len() > MOST_BYTES {
            return Err(
                "the visible cases, statements and starters pass 16 MiB, the limit for a page".to_owned()
            );
        }
        Ok([before, SLOT_START, &json, SLOT_END, after].concat())
    }

    /// From the text of the page's element.
    pub fn embedded_as(json: &str) -> serde_json::Result<Self> {
        let Embedded { name, openings, texts, data: mut files } = serde_json::from_str(json)?;
        files.extend(texts.into_iter().map(|(name, text)| (name, text.into_bytes())));
        Ok(Self { name, openings, files })
    }
}
