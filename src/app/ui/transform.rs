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

/// Steps that make no transform yet, such as a scale on its way through zero, and the transform that they are to
/// replace.
#[derive(Default)]
pub struct State(Option<(Vec<Step>, Transform)>);

fn name(step: &Step) -> String {
    step.to_string().split(' ').next().unwrap_or_default().into()
}

pub fn show(state: &mut State, view: &mut View, ui: &mut Ui) {
    let draft = state.0.take().filter(|(_, base)| *base == view.transform);
    let mut steps = draft.map_or_else(|| view.transform.steps().to_vec(), |(steps, _)| steps);
    let (speed, mut raised, mut removed) = (view.object_bounds.radius() / 150.0, None, None);
    for index in 0..steps.len() {
        ui.push_id(index, |ui| {
            ui.horizontal(|ui| {
                ui.label(format!("{}. {}", index + 1, name(&steps[index])));
                for (text, moved) in [("earlier", index), ("later", index + 1)] {
                    if ui.add_enabled((1..steps.len()).contains(&moved), Button::new(text).small()).clicked() {
                        raised = Some(moved);
                    }
                }
                removed = removed.or(ui.small_button("remove").clicked().then_some(index));
            });
            ui.indent("values", |ui| values(ui, &mut steps[index], speed));
        });
    }
    raised.into_iter().for_each(|index| steps.swap(index - 1, index));
    removed.into_iter().for_each(|index| _ = steps.remove(index));
    ui.menu_button("Add a step", |ui| {
        steps.extend(NEW_STEPS.into_iter().filter(|step| ui.button(name(step)).clicked()))
    });
    match Transform::new(steps.clone()) {
        Ok(transform) => view.transform = transform,
        Err(error) => {
            ui.colored_label(ui.visuals().warn_fg_color, error.to_string());
            state.0 = Some((steps, view.transform.clone()));
        }
    }
}

fn values(ui: &mut Ui, step: &mut Step, speed: f64) {
    match step {
        Step::Translate(by) => _ = vector(ui, by, speed),
        Step::Scale(value) | Step::Reflect(value) => _ = vector(ui, value, 0.01),
        Step::RotateX(degrees) | Step::RotateY(degrees) | Step::RotateZ(degrees) => _ = number(ui, degrees, 0.5),
        Step::RotateAxis(axis, degrees) => _ = (vector(ui, axis, 0.01), number(ui, degrees, 0.5)),
        Step::RotateLine(from, to, degrees) => {
            _ = (vector(ui, from, speed), vector(ui, to, speed), number(ui, degrees, 0.5))
        }
        Step::Matrix(matrix) => {
            let mut rows = matrix.transpose().to_cols_array_2d();
            rows[..3].iter_mut().for_each(|row| _ = numbers(ui, row, 0.01));
            *matrix = DMat4::from_cols_array_2d(&rows).transpose();
        }
    }
}
