//! From labels to filament slots, and to the attributes that hold them.

use std::collections::BTreeMap;

use super::paint_code::attribute;
use crate::error::Parsed;
use crate::formats::syntax::piece_code::{COMMON_SLOTS, Family};
use crate::labels::{Label, Labelling, Pieces};

pub struct Spelling {
    pub families: Vec<Family>,
    /// Of the labels in use that have one.
    pub slots: BTreeMap<Label, u16>,
    /// Bambu's family does not read PrusaSlicer's list of volumes, so for it a part's own filament is painted on.
    paints_own_filament: bool,
}

pub fn painted_labels(labelling: &Labelling) -> Vec<Label> {
    labelling
        .used()
        .into_iter()
        .filter(|&label| label != Label::NONE)
        .collect()
}

impl Spelling {
    /// For a file of ours, whose metadata tells which label each slot is.
    pub fn of_our_own(labelling: &Labelling, for_slicer: bool, notes: &mut Vec<String>) -> Parsed<Self> {
        let families = if for_slicer {
            vec![Family::Prusa, Family::Bambu]
        } else {
            vec![Family::Prusa]
        };
        Ok(Self {
            families,
            slots: slots(&painted_labels(labelling), for_slicer, notes)?,
            paints_own_filament: true,
        })
    }

    /// For another program's file, in which a slot is the label of its number.
    pub fn by_number(labelling: &Labelling, families: Vec<Family>, slot_count: u16) -> Self {
        let labels = painted_labels(labelling)
            .into_iter()
            .filter(|label| label.0 <= slot_count);
        Self {
            families,
            slots: labels.map(|label| (label, label.0)).collect(),
            paints_own_filament: false,
        }
    }

    pub fn has_slots_for(&self, pieces: &Pieces) -> bool {
        pieces
            .labels()
            .all(|label| label == Label::NONE || self.slots.contains_key(&label))
    }

    /// What has no slot gets the slot `otherwise`.
    pub fn in_slots(&self, pieces: &Pieces, otherwise: u16) -> Pieces {
        pieces.relabelled(&|label| Label(self.slots.get(&label).copied().unwrap_or(otherwise)))
    }

    /// Each with its leading blank. `own_filament` is that of the triangle's part.
    pub fn attributes(&self, pieces: &Pieces, own_filament: Option<u16>) -> String {
        let mut text = if self.has_slots_for(pieces) {
            String::new()
        } else {
            attribute(pieces, Family::Own)
        };
        for &family in &self.families {
            let unpainted = if self.paints_own_filament && family == Family::Bambu {
                own_filament.filter(|&slot| slot > 1)
            } else {
                None
            };
            text += &attribute(&self.in_slots(pieces, unpainted.unwrap_or(0)), family);
        }
        text
    }
}

pub fn slots(used: &[Label], for_slicer: bool, notes: &mut Vec<String>) -> Parsed<BTreeMap<Label, u16>> {
    let count = used.len();
    if used.iter().all(|label| label.0 <= COMMON_SLOTS) {
        Ok(used.iter().map(|&label| (label, label.0)).collect())
    } else if count <= COMMON_SLOTS.into() {
        let pairs: Vec<String> = used
            .iter()
            .zip(1..)
            .map(|(label, slot)| format!("label {label} is slot {slot}"))
            .collect();
        notes.push(format!(
            "slicers have {COMMON_SLOTS} filament slots, so {}",
            pairs.join(", ")
        ));
        Ok(used.iter().copied().zip(1..).collect())
    } else if for_slicer {
        Err(format!(
            "{count} labels are in use, and a slicer has {COMMON_SLOTS} filament slots; merge or erase some"
        ))
    } else {
        notes.push(format!(
            "{count} labels are more than a slicer's {COMMON_SLOTS} slots, so only colours are written"
        ));
        Ok(BTreeMap::new())
    }
}
