//! PrusaSlicer 3 keeps its paint in a JSON file beside the model: for each volume, the codes of its triangles.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::paint_code::ObjectPaint;
use crate::error::Parsed;
use crate::formats::syntax::piece_code::{self, COMMON_SLOTS, Family};
use crate::labels::{Label, Pieces};

pub const PART: &str = "Metadata/Slic3r_facets_annotation.json";

const CONTENT_TYPE: &str = r#"<Default Extension="json" ContentType="application/json"/>"#;
/// Version 2 of its codes has room for this many.
pub const MOST_SLOTS: u16 = 255;

#[derive(Default, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Volume {
    /// Of the object that is the volume. Its mesh may be in a component.
    id: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    mm_segmentation_facets_version: Option<u32>,
    /// In the order of the triangles, once it has been read.
    #[serde(default)]
    mm_segmentation_facets: Vec<Facet>,
    /// Such as painted supports.
    #[serde(flatten)]
    other: Map<String, Value>,
}

#[derive(Deserialize, Serialize)]
struct Facet {
    triangle: usize,
    dividing: String,
}

#[derive(Default)]
pub struct Annotation(BTreeMap<u32, Volume>);

impl Annotation {
    pub fn parse(json: &str) -> Parsed<Self> {
        let mut volumes: Vec<Volume> = serde_json::from_str(json).map_err(|error| error.to_string())?;
        for volume in &mut volumes {
            if let Some(version @ 3..) = volume.mm_segmentation_facets_version {
                return Err(format!("its paint is of version {version}, and only 1 and 2 are read"));
            }
            volume.mm_segmentation_facets.sort_by_key(|facet| facet.triangle);
            volume.mm_segmentation_facets.dedup_by_key(|facet| facet.triangle);
        }
        Ok(Self(volumes.into_iter().map(|volume| (volume.id, volume)).collect()))
    }

    pub fn has(&self, volume: u32) -> bool {
        self.0.contains_key(&volume)
    }

    pub fn has_other_paint(&self) -> bool {
        self.0
            .values()
            .flat_map(|volume| volume.other.values())
            .any(|value| value.as_array().is_some_and(|list| !list.is_empty()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `slots` has the paint of each of the volume's triangles.
    pub fn set_paint(&mut self, id: u32, slots: impl Iterator<Item = Pieces>) {
        let mut facets = Vec::new();
        let mut version = 1;
        for (triangle, pieces) in slots
            .enumerate()
            .filter(|(_, pieces)| *pieces != Pieces::Whole(Label::NONE))
        {
            if pieces.labels().any(|slot| slot.0 > COMMON_SLOTS) {
                version = 2;
            }
            facets.push(Facet {
                triangle,
                dividing: piece_code::encode(&pieces, Family::Prusa),
            });
        }
        if !facets.is_empty() || self.has(id) {
            let volume = self.0.entry(id).or_insert(Volume {
                id,
                ..Volume::default()
            });
            volume.mm_segmentation_facets_version = Some(version);
            volume.mm_segmentation_facets = facets;
        }
    }

    pub fn to_json(&self) -> Vec<u8> {
        serde_json::to_vec(&self.0.values().collect::<Vec<_>>())
            .expect("what was JSON, strings and integers always serialise")
    }

    /// `None` if the file has no annotation, so that the triangles' own codes count.
    pub fn paint_of(&self, volume: u32, triangle_count: usize) -> Option<ObjectPaint> {
        if self.is_empty() {
            return None;
        }
        let mut paint = ObjectPaint::default();
        for facet in self
            .0
            .get(&volume)
            .into_iter()
            .flat_map(|volume| &volume.mm_segmentation_facets)
            .take_while(|facet| facet.triangle < triangle_count)
        {
            paint.add_code(facet.triangle, &facet.dividing, Family::Prusa);
        }
        Some(paint)
    }
}

/// The text of a package's `[Content_Types].xml`, so that it may hold JSON.
pub fn with_content_type(types: &str) -> String {
    if types.to_lowercase().contains(r#"extension="json""#) {
        types.to_owned()
    } else {
        types.replace("</Types>", &format!("{CONTENT_TYPE}\n</Types>"))
    }
}
