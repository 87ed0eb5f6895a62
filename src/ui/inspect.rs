//! One point in every space, with the matrix between each pair.

use egui::{CollapsingHeader, Label, RichText, Ui};

use super::widgets::{convention_switch, matrix};
use crate::error::printable;
use crate::space::Convention;
use crate::trace::{Explanation, RENDERER_NOTE};

pub fn show(explanation: &Explanation, convention: &mut Convention, ui: &mut Ui) {
    ui.horizontal(|ui| {
        convention_switch(ui, convention);
        ui.separator();
        if ui.button("Copy text").clicked() {
            ui.ctx().copy_text(explanation.to_string());
        }
        if ui.button("Copy JSON").clicked() {
            ui.ctx().copy_text(explanation.to_json());
        }
    });
    ui.label(explanation.verdict());
    ui.spacing_mut().item_spacing.y = 2.0;
    if !explanation.nodes.is_empty() {
        CollapsingHeader::new(format!("Node chain ({}), part of the object coordinates", explanation.nodes.len()))
            .id_salt("nodes")
            .show(ui, |ui| {
                for node in &explanation.nodes {
                    matrix(ui, &printable(&node.name), node.parent_from_node);
                }
            });
    }
    for (space, coordinates, next) in explanation.stages() {
        ui.add(Label::new(RichText::new(format!("{space:<7}{coordinates}")).monospace().strong()).selectable(true));
        if let Some((name, next)) = next {
            matrix(ui, &format!("× {name} matrix"), next);
        } else if space == "clip" {
            ui.label(RichText::new("÷ w").small().weak());
        }
        if let Some([normalize, project]) = explanation.factors().filter(|_| space == "camera") {
            CollapsingHeader::new(RichText::new("its two factors").small()).show(ui, |ui| {
                matrix(ui, "first, onto the near plane", project);
                matrix(ui, "then, that window to the unit square", normalize);
            });
        }
    }
    ui.add_space(6.0);
    ui.label(RichText::new(RENDERER_NOTE).small().weak());
}
