//! Paint that a print would not show, because what is unpainted around it has the same filament.

use std::collections::BTreeMap;

use crate::formats::syntax::piece_code::COMMON_SLOTS;
use crate::formats::writing::painted::Painted;
use crate::labels::Label;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vanishing {
    pub label: Label,
    slot: u16,
    /// A label that is not in use, and whose number is a slot of its own.
    pub free: Option<Label>,
}

impl Vanishing {
    /// `slots` has those of the labels in use.
    pub fn find(model: &Painted, slots: &BTreeMap<Label, u16>) -> Option<Self> {
        let objects = &model.mesh.objects;
        // For each filament that unpainted triangles print in, the colour that the user sees there.
        let mut unpainted = BTreeMap::new();
        for run in objects.runs().filter(|run| !run.is_helper) {
            if let Some(triangle) = run.ids().find(|&triangle| {
                model
                    .labelling
                    .pieces(triangle)
                    .labels()
                    .any(|label| label == Label::NONE)
            }) {
                unpainted
                    .entry(run.filament.unwrap_or(1))
                    .or_insert_with(|| model.mesh.materials.center_color(triangle));
            }
        }
        let looks_different = |label: Label, slot: &u16| {
            unpainted
                .get(slot)
                .is_some_and(|&color| color != model.palette.info(label).color)
        };
        // A project that names another filament for a part shows that, so its user knows.
        let (&label, &slot) = slots
            .iter()
            .find(|&(&label, slot)| *slot == 1 && looks_different(label, slot))?;
        let is_free = |label: &Label| !slots.contains_key(label) && !unpainted.contains_key(&label.0);
        // In a project, merging filament 1 would take its parts along.
        let free = if label.0 == slot && !objects.is_slicer_project() {
            (2..=COMMON_SLOTS).map(Label).find(is_free)
        } else {
            None
        };
        Some(Self { label, slot, free })
    }

    pub fn warning(self, model: &Painted) -> String {
        let Self { label, slot, .. } = self;
        format!(
            "'{}' and all that is unpainted both print with filament {slot}, so it will not show",
            model.palette.info(label).name
        )
    }

    /// For a command, with the way out.
    pub fn note(self, model: &Painted) -> String {
        let advice = match self.free {
            Some(free) => format!("'merge {} {free}' gives it filament {free}", self.label),
            None => "paint it, or the rest, with another label".into(),
        };
        format!("{}; {advice}", self.warning(model))
    }
}
