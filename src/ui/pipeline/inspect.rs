//! One point in every space, with the matrix between each pair.

use egui::{CollapsingHeader, Label, RichText, Ui};
use glam::DMat4;

use crate::error::printable;
use crate::space::Convention;
use crate::trace::wording::{MatrixKind, SPACES};
use crate::trace::{Explanation, RENDERER_NOTE};
use crate::ui::widgets::common::{convention_switch, remark};
use crate::ui::widgets::matrix;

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
        let title = format!(
            "Node chain ({}), part of the object coordinates",
            explanation.nodes.len()
        );
        CollapsingHeader::new(title)
            .id_salt("nodes")
            .show(ui, |ui| nodes(explanation, ui));
    }
    for (place, (name, _)) in SPACES.into_iter().enumerate() {
        space(explanation, place, ui);
        match explanation.stages()[place].next {
            Some(kind) => stage_matrix(explanation, kind, ui),
            None if name == "clip" => _ = ui.label(RichText::new("Then x, y and z are divided by w.").size(12.0)),
            None => {}
        }
        if name == "camera"
            && let Some([normalize, project]) = explanation.factors()
        {
            CollapsingHeader::new(RichText::new("its two factors").small())
                .show(ui, |ui| factors(normalize, project, ui));
        }
    }
    ui.add_space(6.0);
    remark(ui, RENDERER_NOTE);
}

pub fn nodes(explanation: &Explanation, ui: &mut Ui) {
    for node in &explanation.nodes {
        ui.label(RichText::new(printable(&node.name)).small().weak());
        matrix::show(ui, node.parent_from_node, MatrixKind::Model);
    }
}

/// By its place in the pipeline.
pub fn space(explanation: &Explanation, place: usize, ui: &mut Ui) {
    let (name, sentence) = SPACES[place];
    let text = format!("{name:<7}{}", explanation.stages()[place].coordinates);
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(text).monospace().strong()).selectable(true));
    remark(ui, sentence);
}

pub fn stage_matrix(explanation: &Explanation, kind: MatrixKind, ui: &mut Ui) {
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(format!("The {} matrix {}", kind.name(), kind.purpose())).size(12.0)).wrap());
    matrix::show(ui, explanation.matrices.of_kind(kind), kind);
}

pub fn factors(normalize: DMat4, project: DMat4, ui: &mut Ui) {
    matrix::show_plain(ui, "first, onto the near plane", project);
    matrix::show_plain(ui, "then, that window to the range from -1 to 1", normalize);
}
