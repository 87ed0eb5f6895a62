//! One point in every space, with the matrix between each pair.

use egui::{CollapsingHeader, Label, RichText, Ui};

use super::widgets::matrix;
use crate::app::viewer::Viewer;
use crate::error::printable;
use crate::space::Convention;
use crate::trace::{Explanation, RENDERER_NOTE};

pub fn convention_switch(viewer: &mut Viewer, ui: &mut Ui) {
    for convention in [Convention::WebGpu, Convention::OpenGl] {
        ui.selectable_value(&mut viewer.panels.convention, convention, convention.name());
    }
}

pub fn show(viewer: &mut Viewer, ui: &mut Ui, explanation: &Explanation) {
    ui.horizontal(|ui| {
        convention_switch(viewer, ui);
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
                explanation.nodes.iter().for_each(|node| matrix(ui, &printable(&node.name), node.parent_from_node));
            });
    }
    for (space, coordinates, next) in explanation.stages() {
        ui.add(Label::new(RichText::new(format!("{space:<7}{coordinates}")).monospace().strong()).selectable(true));
        match next {
            Some((name, next)) => matrix(ui, &format!("× {name} matrix"), next),
            None if space == "clip" => _ = ui.label(RichText::new("÷ w").small().weak()),
            None => {}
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
