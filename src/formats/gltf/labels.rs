//! The labels of a GLB that we wrote.
//!
//! A label's material has `label` among its extras. A primitive of mixed paint has `labels` among its own, an accessor
//! with one for each triangle. The asset's extras hold the palette.

use serde_json::Value;

use super::buffers::Buffers;
use super::document::{Document, Primitive};
use crate::error::Parsed;
use crate::formats::syntax::palette_notes;
use crate::labels::{Color, Label, LabelInfo, Labelling, Palette, rgba_from_linear};
use crate::mesh::{Draft, Material};

pub const GENERATOR: &str = "Facepaint";

fn is_ours(document: &Document) -> bool {
    document
        .asset
        .as_ref()
        .is_some_and(|asset| asset.generator == GENERATOR)
}

/// Empty unless the primitive lists its labels.
pub fn baked(buffers: &Buffers, primitive: &Primitive) -> Parsed<Vec<u32>> {
    let accessor = if is_ours(buffers.document) {
        primitive.extras["labels"].as_u64()
    } else {
        None
    };
    accessor.map_or(Ok(Vec::new()), |accessor| buffers.indices(accessor as usize))
}

/// The labels' colours move to the palette, so that erasing a label shows the plain surface.
pub fn attach(document: &Document, baked: Vec<u32>, draft: &mut Draft) {
    if !is_ours(document) {
        return;
    }
    let Some(asset) = &document.asset else { return };
    let lines = asset.extras["facepaint"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    let stored = palette_notes::from_lines(lines).palette;
    let mut palette = stored.clone().unwrap_or_else(Palette::starter);

    let mut labels: Vec<Label> = baked.into_iter().map(|label| Label(label as u16)).collect();
    labels.resize(draft.triangles.len(), Label::NONE);
    clear_baked_colors(&labels, draft);
    let label_of = |material: usize| {
        u16::try_from(document.materials.get(material)?.extras["label"].as_u64()?)
            .ok()
            .map(Label)
    };
    for (triangles, material) in draft.material_runs.within(0..labels.len()) {
        if let Some(label) = material.and_then(|material| label_of(material as usize)) {
            labels[triangles].fill(label);
        }
    }
    for (place, material) in draft.materials.iter_mut().enumerate() {
        let Some(label) = label_of(place) else { continue };
        let Material { name, color, .. } = std::mem::take(material);
        if stored.is_none()
            && let Some(color) = color
        {
            palette.set(
                label,
                Some(LabelInfo::new(name, Color::from_rgba(rgba_from_linear(color)))),
            );
        }
    }
    draft.labelling = Some(Labelling::new(labels, palette));
}

fn clear_baked_colors(labels: &[Label], draft: &mut Draft) {
    let Some(colors) = &mut draft.colors else { return };
    let mut is_paint = vec![false; colors.values.len()];
    // A vertex that an unpainted triangle uses too keeps its colour.
    for painted in [true, false] {
        for (corners, _) in draft
            .triangles
            .iter()
            .zip(labels)
            .filter(|(_, label)| (**label != Label::NONE) == painted)
        {
            for &vertex in corners {
                is_paint[vertex as usize] = painted;
            }
        }
    }
    for (color, _) in colors.values.iter_mut().zip(is_paint).filter(|(_, is_paint)| *is_paint) {
        *color = Color::PLAIN.opaque();
    }
}
