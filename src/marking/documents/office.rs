//! Word's `.docx` (ECMA-376) and OpenDocument's `.odt`, which are both zip files of XML.

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Document;

/// OpenDocument writes a run of spaces as a number, which could be any size.
const LONGEST_RUN_OF_SPACES: usize = 80;

/// The member of a `.docx` that has the addresses of its hyperlinks.
pub const RELATIONSHIPS: &str = "word/_rels/document.xml.rels";

pub struct Dialect {
    /// The member of the zip file that has the text.
    pub body: &'static str,
    /// The elements whose characters are the text.
    texts: &'static [&'static str],
    /// Those whose whole content is not: what was deleted, comments, settings, and a copy for older readers.
    asides: &'static [&'static str],
}

pub const DIALECTS: [Dialect; 2] = [
    Dialect { body: "word/document.xml", texts: &["t"], asides: &["del", "moveFrom", "pPr", "Fallback"] },
    Dialect {
        body: "content.xml",
        texts: &["p", "h"],
        asides: &["tracked-changes", "annotation", "note", "binary-data"],
    },
];

impl Dialect {
    /// `None` if the XML is damaged.
    pub fn read(&self, xml: &str) -> Option<Document> {
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let mut document = Document::default();
        let mut open_texts = 0_usize;
        loop {
            match reader.read_event().ok()? {
                Event::Start(element) => match element.local_name().into_inner() {
                    name if self.asides.contains(&name) => _ = reader.read_to_end(element.name()).ok()?,
                    name if self.texts.contains(&name) => open_texts += 1,
                    "br" | "cr" | "line-break" => document.break_line(),
                    "tab" => document.push("\t"),
                    "noBreakHyphen" => document.push("-"),
                    "a" => document.add_target(attribute(&element, "href")),
                    "Relationship" => document.add_target(attribute(&element, "Target")),
                    // Word keeps the part after the `#` apart from the rest of an address.
                    "hyperlink" => document.add_target(attribute(&element, "anchor")),
                    "fldSimple" => document.add_target(attribute(&element, "instr")),
                    "instrText" => {
                        let field = reader.read_text(element.name()).ok()?;
                        document.targets += &unescape(&field).ok()?;
                    }
                    "s" => {
                        let count = attribute(&element, "c").and_then(|count| count.parse().ok());
                        document.push(&" ".repeat(count.unwrap_or(1).min(LONGEST_RUN_OF_SPACES)));
                    }
                    _ => {}
                },
                Event::End(element) => {
                    let name = element.local_name().into_inner();
                    if self.texts.contains(&name) {
                        open_texts = open_texts.saturating_sub(1);
                    }
                    if matches!(name, "p" | "h") {
                        document.break_line();
                    }
                }
                Event::Text(text) if open_texts > 0 => document.push(&text),
                Event::CData(text) if open_texts > 0 => document.push(&text),
                Event::GeneralRef(reference) if open_texts > 0 => match reference.resolve_char_ref().ok()? {
                    Some(character) => document.push(&character.to_string()),
                    None => document.push(resolve_xml_entity(&reference)?),
                },
                Event::Eof => return Some(document),
                _ => {}
            }
        }
    }
}

/// `name` is without its namespace.
fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    // The check for duplicates takes quadratic time.
    attributes.with_checks(false);
    let found =
        attributes.map_while(Result::ok).find(|attribute| attribute.key.local_name().into_inner() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
