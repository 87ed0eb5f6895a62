//! The labels that a file holds in one of its properties.

use std::collections::{HashMap, HashSet};

use super::colors;
use crate::formats::syntax::palette_notes::PaletteNotes;
use crate::labels::{Color, Domain, Label, LabelInfo, Labelling, Palette, Rgba};
use crate::mesh::{Draft, Property, find_property};

/// In any letter case. The first that a cloud has holds its labels.
pub const CLOUD_LABEL_NAMES: [&str; 4] = ["label", "class", "classification", "scalar_classification"];

/// Either list may be empty.
pub struct OwnColors {
    pub per_vertex: Vec<Rgba>,
    pub per_triangle: Vec<Rgba>,
}

/// Sets the draft's labelling and its colours. The draft has its triangles and properties already.
pub fn attach(draft: &mut Draft, notes: PaletteNotes, mut own: OwnColors) {
    let is_cloud = draft.is_cloud();
    if is_cloud {
        draft.properties.retain(|property| property.domain == Domain::Vertex);
        draft.fields.retain(|field| field.domain == Domain::Vertex);
    }
    draft.properties.iter_mut().for_each(Property::settle_nan);
    let usual_names = if is_cloud { &CLOUD_LABEL_NAMES[..] } else { &["label"] };
    let named = notes
        .property
        .as_deref()
        .and_then(|name| find_property(&draft.properties, name));
    if let Some(place) = named.or_else(|| {
        usual_names
            .iter()
            .find_map(|name| find_property(&draft.properties, name))
    }) {
        match labelling(draft, place, notes.palette, &mut own) {
            Ok(labelling) => {
                draft.labelling = Some(labelling);
                draft.label_property = Some(place);
            }
            Err(cause) => {
                let name = &draft.properties[place].name;
                draft
                    .file
                    .warnings
                    .push(format!("the property '{name}' is not shown as labels: {cause}"));
            }
        }
    }
    draft.layer_palettes = notes.layers;
    draft.colors = colors::choose(own.per_vertex, own.per_triangle);
}

fn labelling(draft: &Draft, place: usize, stored: Option<Palette>, own: &mut OwnColors) -> Result<Labelling, String> {
    let property = &draft.properties[place];
    let is_stored = stored.is_some();
    let mut palette = stored.unwrap_or_default();
    // A class that the header calls -1 makes 0 a class too, so that is settled before either is read.
    if !is_stored && draft.class_names.contains_key(&-1) {
        palette.set_value(Label::NONE, -1);
    }
    let labels = palette.labels_for_each(property.values.len(), |place| property.values.at(place).unwrap_or(0))?;
    let per_triangle = draft.per_element(property.domain, &labels);
    if !is_stored {
        palette.name_values(&draft.class_names)?;
    }
    let (labels, colors) = match property.domain {
        Domain::Vertex => (&labels, &mut own.per_vertex),
        Domain::Face | Domain::Triangle => (&per_triangle, &mut own.per_triangle),
    };
    take_label_colors(labels, colors, &mut palette, is_stored);
    if palette == Palette::default() {
        palette = Palette::starter();
    }
    Ok(Labelling::new(per_triangle, palette))
}

/// Colours that only show the labels move to the palette, so that erasing a label shows the plain surface.
fn take_label_colors(labels: &[Label], colors: &mut [Rgba], palette: &mut Palette, is_stored: bool) {
    let mut color_of = HashMap::new();
    let mut last = None;
    for (&label, &color) in labels.iter().zip(&*colors).filter(|(label, _)| **label != Label::NONE) {
        if last.replace((label, color)) != Some((label, color)) && *color_of.entry(label).or_insert(color) != color {
            return;
        }
    }
    if is_stored {
        if color_of
            .iter()
            .any(|(&label, &color)| palette.info(label).color.opaque() != color)
        {
            return;
        }
    } else {
        let distinct: HashSet<Rgba> = color_of.values().copied().collect();
        let is_filler = |(label, color): (&Label, &Rgba)| *label == Label::NONE && distinct.contains(color);
        if distinct.len() < color_of.len() || labels.iter().zip(&*colors).take(1 << 16).any(is_filler) {
            return;
        }
        for (label, color) in color_of {
            palette.set(
                label,
                Some(LabelInfo {
                    color: Color::from_rgba(color),
                    ..palette.info(label)
                }),
            );
        }
    }
    for (_, color) in labels.iter().zip(colors).filter(|(label, _)| **label != Label::NONE) {
        *color = Color::PLAIN.opaque();
    }
}
