//! The model matrix as a list of steps.

use egui::{Button, Ui};
use glam::{DMat4, DVec3};

use super::widgets::{number, numbers, vector};
use crate::space::{Step, Transform, View};

const NEW_STEPS: [Step; 9] = [
    Step::Translate(DVec3::ZERO),
    Step::Scale(DVec3::ONE),
    Step::RotateX(0.0),
    Step::RotateY(0.0),
    Step::RotateZ(0.0),
    Step::RotateAxis(DVec3::ONE, 0.0),
    Step::RotateLine(DVec3::ZERO, DVec3::ONE, 0.0),
    Step::Reflect(DVec3::X),
    Step::Matrix(DMat4::IDENTITY),
];

/// Steps that make no transform yet, such as a scale on its way through zero.
struct Unfinished {
    steps: Vec<Step>,
    to_replace: Transform,
}

#[derive(Default)]
pub struct TransformEditor {
    unfinished: Option<Unfinished>,
}

impl TransformEditor {
    /// Returns the transform if it was edited.
    pub fn show(&mut self, view: &View, ui: &mut Ui) -> Option<Transform> {
        let mut steps = match self.unfinished.take() {
            Some(unfinished) if unfinished.to_replace == view.transform => unfinished.steps,
            _ => view.transform.steps().to_vec(),
        };
        edit_steps(&mut steps, view.object_bounds.radius() / 150.0, ui);
        if steps == view.transform.steps() {
            return None;
        }
        match Transform::new(steps.clone()) {
            Ok(transform) => Some(transform),
            Err(error) => {
                ui.colored_label(ui.visuals().warn_fg_color, error.to_string());
                self.unfinished = Some(Unfinished { steps, to_replace: view.transform.clone() });
                None
            }
        }
    }
}

fn name(step: &Step) -> String {
    step.to_string().split(' ').next().unwrap_or_default().into()
}

fn edit_steps(steps: &mut Vec<Step>, speed: f64, ui: &mut Ui) {
    let mut raised = None;
    let mut removed = None;
    for index in 0..steps.len() {
        ui.push_id(index, |ui| {
            ui.horizontal(|ui| {
                ui.label(format!("{}. {}", index + 1, name(&steps[index])));
                for (text, moved) in [("earlier", index), ("later", index + 1)] {
                    if ui.add_enabled((1..steps.len()).contains(&moved), Button::new(text).small()).clicked() {
                        raised = Some(moved);
                    }
                }
                if ui.small_button("remove").clicked() {
                    removed = Some(index);
                }
            });
            ui.indent("values", |ui| edit_values(ui, &mut steps[index], speed));
        });
    }
    if let Some(index) = raised {
        steps.swap(index - 1, index);
    }
    if let Some(index) = removed {
        steps.remove(index);
    }
    ui.menu_button("Add a step", |ui| {
        for step in NEW_STEPS {
            if ui.button(name(&step)).clicked() {
                steps.push(step);
            }
        }
    });
}

fn edit_values(ui: &mut Ui, step: &mut Step, speed: f64) {
    match step {
        Step::Translate(by) => {
            vector(ui, by, speed);
        }
        Step::Scale(value) | Step::Reflect(value) => {
            vector(ui, value, 0.01);
        }
        Step::RotateX(degrees) | Step::RotateY(degrees) | Step::RotateZ(degrees) => {
            number(ui, degrees, 0.5);
        }
        Step::RotateAxis(axis, degrees) => {
            vector(ui, axis, 0.01);
            number(ui, degrees, 0.5);
        }
        Step::RotateLine(from, to, degrees) => {
            vector(ui, from, speed);
            vector(ui, to, speed);
            number(ui, degrees, 0.5);
        }
        Step::Matrix(matrix) => {
            let mut rows = matrix.transpose().to_cols_array_2d();
            for row in &mut rows[..3] {
                numbers(ui, row, 0.01);
            }
            *matrix = DMat4::from_cols_array_2d(&rows).transpose();
        }
    }
}
