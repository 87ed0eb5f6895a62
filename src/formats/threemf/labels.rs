//! From slicers' slots, and from our own metadata, to labels.

use std::collections::BTreeMap;

use super::model::Model;
use super::paint_code::ObjectPaint;
use super::project::Project;
use super::spelling::painted_labels;
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::syntax::palette_notes;
use crate::formats::syntax::piece_code::{COMMON_SLOTS, Family};
use crate::formats::syntax::xml::escaped;
use crate::labels::{Color, Label, LabelInfo, Labelling, Palette, PieceMap, TriangleId};
use crate::mesh::{Draft, Indexing};

pub const APPLICATION: &str = "Facepaint";
pub const PALETTE_METADATA: &str = "facepaint:palette";
/// A label's number follows.
pub const NAME_METADATA: &str = "facepaint:label";

pub fn palette_element(palette: &Palette) -> String {
    format!(
        r#"<metadata name="{PALETTE_METADATA}">{}</metadata>"#,
        palette_notes::to_lines(palette, None).join("\n")
    )
}

/// The labels in use, in order. If any is above 16, their places are their slots.
pub fn name_elements(labelling: &Labelling) -> String {
    let element = |label: Label| {
        format!(
            "<metadata name=\"{NAME_METADATA}{label}\">{}</metadata>\n",
            escaped(&labelling.palette().info(label).name)
        )
    };
    painted_labels(labelling).into_iter().map(element).collect()
}

pub struct Labels {
    /// We wrote the whole file, so its colours show its labels.
    pub is_ours: bool,
    stored: Option<Palette>,
    /// Of the labels that our file uses.
    names: BTreeMap<Label, String>,
    /// Empty where each slot is the label of its own number.
    label_of_slot: Vec<Label>,
    /// As far as the last object that has paint.
    labels: Vec<Label>,
    split: PieceMap,
    piece_count: usize,
}

impl Labels {
    pub fn new(root: &Model) -> Self {
        let is_ours = root.metadata.get("Application").is_some_and(|name| name == APPLICATION);
        let stored = root
            .metadata
            .get(PALETTE_METADATA)
            .and_then(|text| palette_notes::from_lines(text.lines()).palette);
        let named =
            |(key, name): (&String, &String)| Some((key.strip_prefix(NAME_METADATA)?.parse().ok()?, name.clone()));
        let names: BTreeMap<Label, String> = if is_ours {
            root.metadata.iter().filter_map(named).collect()
        } else {
            BTreeMap::new()
        };
        let are_renumbered = names.keys().any(|label| label.0 > COMMON_SLOTS);
        let label_of_slot = if are_renumbered {
            names.keys().copied().collect()
        } else {
            Vec::new()
        };
        Self {
            is_ours,
            stored,
            names,
            label_of_slot,
            labels: Vec::new(),
            split: PieceMap::new(),
            piece_count: 0,
        }
    }

    pub fn color_of(&self, label: Label) -> Color {
        self.stored
            .as_ref()
            .map_or_else(|| LabelInfo::default_for(label), |palette| palette.info(label))
            .color
    }

    pub fn add(&mut self, first: usize, triangle_count: usize, paint: &ObjectPaint) -> Parsed<()> {
        if paint.is_empty() {
            return Ok(());
        }
        // In our files the other family's code may only stand for a part's own filament.
        let families: &[Family] = if self.is_ours {
            &[Family::Prusa]
        } else {
            &[Family::Prusa, Family::Bambu]
        };
        let of_slot = |slot: Label| {
            slot.0
                .checked_sub(1)
                .and_then(|place| self.label_of_slot.get(usize::from(place)))
                .copied()
                .unwrap_or(slot)
        };
        self.labels.resize(first, Label::NONE);
        for triangle in 0..triangle_count {
            let pieces = paint.pieces(triangle, families, &of_slot);
            self.labels.push(pieces.dominant());
            if pieces.is_split() {
                self.piece_count += pieces.count();
                limits::check_pieces(self.piece_count)?;
                self.split.insert(TriangleId((first + triangle) as u32), pieces);
            }
        }
        Ok(())
    }

    /// The draft has its triangles and their colours already.
    pub fn finish(mut self, project: &Project, draft: &mut Draft) {
        if self.labels.is_empty() && self.stored.is_none() && project.filament_colors.is_empty() {
            return;
        }
        self.labels.resize(draft.triangles.len(), Label::NONE);
        let colors = if self.is_ours {
            self.take_label_colors(draft)
        } else {
            BTreeMap::new()
        };
        let mut palette = self
            .stored
            .take()
            .unwrap_or_else(|| self.first_palette(project, &colors));
        for (label, color) in (1..).map(Label).zip(&project.filament_colors) {
            let info = palette.get(label).cloned().unwrap_or(LabelInfo {
                name: format!("filament {label}"),
                ..LabelInfo::default_for(label)
            });
            palette.set(
                label,
                Some(LabelInfo {
                    color: color.unwrap_or(info.color),
                    ..info
                }),
            );
        }
        draft.labelling = Some(Labelling::with_pieces(self.labels, self.split, palette));
    }

    fn first_palette(&self, project: &Project, colors: &BTreeMap<Label, Color>) -> Palette {
        let mut palette = if project.filament_colors.is_empty() {
            Palette::starter()
        } else {
            Palette::default()
        };
        for (&label, name) in &self.names {
            let color = colors
                .get(&label)
                .copied()
                .unwrap_or(LabelInfo::default_for(label).color);
            palette.set(label, Some(LabelInfo::new(name, color)));
        }
        palette
    }

    /// Takes the labels' colours off their triangles, so that erasing a label shows the plain surface.
    fn take_label_colors(&self, draft: &mut Draft) -> BTreeMap<Label, Color> {
        let mut taken = BTreeMap::new();
        let Some(colors) = &mut draft.colors else { return taken };
        let Indexing::Corner(corners) = &mut colors.indexing else {
            return taken;
        };
        for (&label, corners) in self
            .labels
            .iter()
            .zip(corners)
            .filter(|(label, _)| **label != Label::NONE)
        {
            if let Some(&color) = colors.values.get(corners[0] as usize) {
                taken.insert(label, Color::from_rgba(color));
            }
            *corners = [u32::MAX; 3];
        }
        taken
    }
}
