//! The XML of one model part, with some triangles' tags and our metadata written anew.

use std::collections::HashMap;
use std::ops::Range;

use super::changes::Repainted;
use crate::formats::syntax::piece_code::{self, Family};
use crate::formats::syntax::splice::spliced;
use crate::formats::syntax::xml;
use crate::formats::threemf::labels::{NAME_METADATA, PALETTE_METADATA, name_elements, palette_element};
use crate::formats::threemf::model::{Group, Model};
use crate::formats::threemf::paint_code::{
    BAMBU_ATTRIBUTE, FUZZY_SKIN_ATTRIBUTES, LABEL_ATTRIBUTE, OUR_NAMESPACE, PIECES_ATTRIBUTE, PRUSA_ATTRIBUTE,
    PRUSA_NAMESPACE, SUPPORT_AND_SEAM_ATTRIBUTES,
};
use crate::formats::threemf::rewinding::rewound;
use crate::formats::threemf::spelling::Spelling;
use crate::formats::writing::painted::Painted;
use crate::labels::Color;

/// Which of our metadata is written.
#[derive(Clone, Copy, Default)]
pub struct Metadata {
    pub has_palette: bool,
    /// Only in a file of ours. Its triangles' colours show their labels too.
    pub has_names: bool,
    /// Without it, PrusaSlicer applies a mirroring transform to the mesh itself, and then flips that.
    pub has_prusa_version: bool,
}

type Edit = (Range<usize>, String);

pub fn rewritten(
    text: &Model,
    repainted: Option<&HashMap<u32, Repainted>>,
    model: &Painted,
    spelling: &Spelling,
    metadata: Metadata,
) -> Vec<u8> {
    let mut edits = metadata_edits(text, model, metadata);
    let mut colors = if metadata.has_names { ColorGroup::of(text) } else { None };
    let mut needs_our_namespace = metadata.has_palette;
    for object in &text.objects {
        for (&place, &repaint) in repainted.and_then(|all| all.get(&object.id)).into_iter().flatten() {
            // Two objects may have one id, and then only the later is used.
            let Some(bytes) = object.triangle_tags.get(place) else {
                continue;
            };
            let triangle = repaint.from;
            let pieces = repaint.pieces(model);
            needs_our_namespace |= !spelling.has_slots_for(&pieces);
            let color = colors.as_mut().map(|group| group.attributes_for(model.color(triangle)));
            let paint = spelling.attributes(&pieces, model.mesh.objects.filament_of(triangle));
            edits.push((
                bytes.clone(),
                triangle_tag(&text.layout.text[bytes.clone()], color, &paint, repaint.is_turned),
            ));
        }
    }
    edits.extend(colors.map(|group| (group.end..group.end, group.added)));
    for (namespace, is_needed) in [
        (PRUSA_NAMESPACE, spelling.families.contains(&Family::Prusa)),
        (OUR_NAMESPACE, needs_our_namespace),
    ] {
        let model_tag = &text.layout.model_tag;
        let attribute_name = namespace.split('=').next().unwrap_or(namespace);
        if is_needed && !text.layout.text[model_tag.clone()].contains(attribute_name) {
            let before_bracket = model_tag.end.saturating_sub(1);
            edits.push((before_bracket..before_bracket, format!(" {namespace}")));
        }
    }
    spliced(text.layout.text.as_bytes(), edits)
}

fn metadata_edits(text: &Model, model: &Painted, metadata: Metadata) -> Vec<Edit> {
    let is_replaced = |name: &str| {
        metadata.has_palette && name == PALETTE_METADATA || metadata.has_names && name.starts_with(NAME_METADATA)
    };
    let old = text.layout.metadata.iter().filter(|(name, _)| is_replaced(name));
    let mut edits: Vec<Edit> = old.map(|(_, bytes)| (bytes.clone(), String::new())).collect();
    let mut insert = |element: String| edits.push((text.layout.resources_start..text.layout.resources_start, element));
    if metadata.has_prusa_version && !text.metadata.contains_key("slic3rpe:Version3mf") {
        insert("<metadata name=\"slic3rpe:Version3mf\">1</metadata>\n".into());
    }
    if metadata.has_names {
        insert(name_elements(model.labelling));
    }
    if metadata.has_palette {
        insert(palette_element(model.palette) + "\n");
    }
    edits
}

/// The colour group of a file of ours, which gets the colours that it lacks.
struct ColorGroup {
    id: u32,
    /// Where its closing tag begins.
    end: usize,
    /// That of its namespace, with the colon.
    prefix: String,
    place_of: HashMap<Color, usize>,
    count: usize,
    added: String,
}

impl ColorGroup {
    fn of(text: &Model) -> Option<Self> {
        let (id, closing) = text.layout.color_group.clone()?;
        let Group::Colors(colors) = text.groups.get(&id)? else {
            return None;
        };
        let prefix = text.layout.text[closing.clone()]
            .strip_prefix("</")?
            .split("colorgroup")
            .next()?
            .to_owned();
        let place_of = colors.iter().copied().zip(0..).collect();
        Some(Self {
            id,
            end: closing.start,
            prefix,
            place_of,
            count: colors.len(),
            added: String::new(),
        })
    }

    fn attributes_for(&mut self, color: Color) -> String {
        let place = *self.place_of.entry(color).or_insert_with(|| {
            self.added += &format!(
                "<{}color color=\"{}\"/>\n",
                self.prefix,
                color.to_string().to_uppercase()
            );
            self.count += 1;
            self.count - 1
        });
        format!(r#" pid="{}" p1="{place}""#, self.id)
    }
}

/// `color` and `paint` are attributes that take the place of the old ones.
fn triangle_tag(old: &str, color: Option<String>, paint: &str, is_turned: bool) -> String {
    let tag = xml::tag_from(old);
    let mut text = format!("<{}", tag.name().into_inner());
    for attribute in tag.attributes().with_checks(false).flatten() {
        let name = attribute.key.local_name().into_inner();
        let is_paint = [PRUSA_ATTRIBUTE, BAMBU_ATTRIBUTE, LABEL_ATTRIBUTE, PIECES_ATTRIBUTE].contains(&name);
        let is_old_color = color.is_some() && ["pid", "p1", "p2", "p3"].contains(&name);
        if !is_paint && !is_old_color {
            let turned = if is_turned { turned_value(name, &tag) } else { None };
            let value = turned.unwrap_or_else(|| attribute.value.to_string());
            text += &format!(r#" {}="{}""#, attribute.key.into_inner(), value.replace('"', "&quot;"));
        }
    }
    text + &color.unwrap_or_default() + paint + if old.ends_with("/>") { "/>" } else { ">" }
}

/// What an attribute holds once the last two corners are swapped, if that changes it.
fn turned_value(name: &str, tag: &quick_xml::events::BytesStart) -> Option<String> {
    let attributes = xml::Attributes::of(tag).ok()?;
    let partner = match name {
        "v2" => "v3",
        "v3" => "v2",
        "p2" => "p3",
        "p3" => "p2",
        _ if SUPPORT_AND_SEAM_ATTRIBUTES.contains(&name) || FUZZY_SKIN_ATTRIBUTES.contains(&name) => {
            let pieces = piece_code::decode(attributes.raw(name)?, Family::Prusa).ok()?;
            return Some(piece_code::encode(&rewound(&pieces), Family::Prusa));
        }
        _ => return None,
    };
    attributes.raw(partner).map(str::to_owned)
}
