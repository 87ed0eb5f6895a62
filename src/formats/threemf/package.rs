//! Finding the model in a 3MF's archive.

use quick_xml::events::Event;

use crate::error::Parsed;
use crate::formats::syntax::archive::{Archive, part_name};
use crate::formats::syntax::xml::Attributes;

/// By the package's relationship, or failing that by the usual extension.
pub fn root_part(archive: &mut Archive) -> Parsed<String> {
    let relationships = if archive.has("_rels/.rels") { archive.text("_rels/.rels")? } else { String::new() };
    let mut reader = quick_xml::Reader::from_str(&relationships);
    while let Ok(event) = reader.read_event() {
        match event {
            Event::Start(tag) | Event::Empty(tag) => {
                let attributes = Attributes::of(&tag)?;
                if attributes.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    return Ok(part_name(&attributes.text("Target").unwrap_or_default()));
                }
            }
            Event::Eof => break,
            _ => {}
        }
    }
    let shortest = archive.names().filter(|name| name.ends_with(".model")).min_by_key(|name| name.len());
    shortest.map(str::to_owned).ok_or_else(|| "this ZIP archive holds no 3MF model; unpack it first".into())
}
