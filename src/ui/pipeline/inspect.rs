//! One point in every space, with the matrix between each pair.

use egui::{CollapsingHeader, Label, RichText, Ui};

use crate::course::formulas;
use crate::error::printable;
use crate::space::{Convention, Step, View};
use crate::trace::wording::{MatrixKind, SPACES};
use crate::trace::{Explanation, RENDERER_NOTE};
use crate::ui::widgets::common::{convention_switch, remark};
use crate::ui::widgets::matrix;

pub fn show(view: &View, explanation: &Explanation, convention: &mut Convention, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        convention_switch(ui, convention);
        ui.separator();
        if ui.button("Copy text").clicked() {
            ui.ctx().copy_text(explanation.to_string());
        }
        if ui.button("Copy JSON").clicked() {
            ui.ctx().copy_text(explanation.to_json());
        }
        matrix::digits_switch(ui);
    });
    ui.label(explanation.verdict());
    ui.spacing_mut().item_spacing.y = 2.0;
    if !explanation.nodes.is_empty() {
        let title = format!(
            "The file's {} nodes, already part of object space",
            explanation.nodes.len()
        );
        CollapsingHeader::new(title)
            .id_salt("nodes")
            .show(ui, |ui| nodes(explanation, ui));
    }
    for (place, (name, _)) in SPACES.into_iter().enumerate() {
        space(explanation, place, ui);
        match explanation.stages()[place].next {
            Some(kind) => stage_matrix(view, explanation.convention, kind, ui),
            None if name == "clip" => _ = ui.label("Then x, y and z are divided by w."),
            None => {}
        }
        if name == "camera" && view.lens.is_perspective() {
            CollapsingHeader::new(RichText::new("its two factors").small())
                .show(ui, |ui| factors(view, explanation.convention, ui));
        }
    }
    ui.add_space(6.0);
    remark(ui, RENDERER_NOTE);
}

pub fn nodes(explanation: &Explanation, ui: &mut Ui) {
    for node in &explanation.nodes {
        ui.label(RichText::new(printable(&node.name)).small().weak());
        step_matrix(Step::Matrix(node.parent_from_node), ui);
    }
}

pub fn step_matrix(step: Step, ui: &mut Ui) {
    matrix::show(ui, &formulas::of_steps(&[step], 2.0));
}

/// By its place in the pipeline.
pub fn space(explanation: &Explanation, place: usize, ui: &mut Ui) {
    let (name, sentence) = SPACES[place];
    let coordinates = explanation.stages()[place]
        .coordinates
        .as_deref()
        .map(|numbers| matrix::digits(ui.ctx()).of_each(numbers));
    let text = format!("{name:<7}{}", coordinates.as_deref().unwrap_or("none"));
    ui.add_space(2.0);
    ui.add(Label::new(RichText::new(text).monospace().size(15.0).strong()).selectable(true));
    remark(ui, sentence);
}

pub fn stage_matrix(view: &View, convention: Convention, kind: MatrixKind, ui: &mut Ui) {
    ui.add_space(2.0);
    ui.add(Label::new(format!("The {} matrix {}", kind.name(), kind.purpose())).wrap());
    matrix::show(ui, &formulas::of_stage(kind, view, convention));
}

pub fn factors(view: &View, convention: Convention, ui: &mut Ui) {
    for formula in formulas::factors(view, convention).into_iter().flatten() {
        matrix::show(ui, &formula);
    }
}
