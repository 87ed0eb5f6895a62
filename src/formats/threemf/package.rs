//! Finding the models in a 3MF's archive.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use quick_xml::events::Event;

use super::model::{Model, Purpose};
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::syntax::archive::{Archive, part_name};
use crate::formats::syntax::xml::Attributes;

/// By the package's relationship, or failing that by the usual extension.
pub fn root_part(archive: &mut Archive) -> Parsed<String> {
    let relationships = if archive.has("_rels/.rels") {
        archive.text("_rels/.rels")?
    } else {
        String::new()
    };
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
    let shortest = archive
        .names()
        .filter(|name| name.ends_with(".model"))
        .min_by_key(|name| name.len());
    shortest
        .map(str::to_owned)
        .ok_or_else(|| "this ZIP archive holds no 3MF model; unpack it first".into())
}

/// The root, and every part that it refers to.
pub fn read_models(
    archive: &mut Archive,
    root: &str,
    purpose: Purpose,
    progress: &Progress,
) -> Parsed<BTreeMap<String, Model>> {
    let mut models = BTreeMap::new();
    let mut pending = vec![root.to_owned()];
    while let Some(part) = pending.pop() {
        let Entry::Vacant(place) = models.entry(part) else {
            continue;
        };
        let part = place.key();
        let model =
            Model::parse(archive.text(part)?, part, purpose, progress).map_err(|cause| format!("{part}, {cause}"))?;
        let references = model
            .objects
            .iter()
            .flat_map(|object| &object.components)
            .chain(&model.build);
        pending.extend(
            references
                .map(|reference| &reference.part)
                .filter(|other| *other != part)
                .cloned(),
        );
        place.insert(model);
    }
    Ok(models)
}
