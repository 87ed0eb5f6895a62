//! The model matrix as a list of steps.

use egui::{CollapsingHeader, Grid, RichText, Slider, Ui};
use glam::{DMat4, DVec3};

use super::inspect::step_matrix;
use crate::space::{Step, Transform, View, ViewSetting};
use crate::trace::wording::about_step;
use crate::ui::widgets::common::{field, number, numbers, remark, vector};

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
    /// Returns what was changed.
    pub fn show(&mut self, view: &View, ui: &mut Ui) -> Option<ViewSetting> {
        let mut steps = match self.unfinished.take() {
            Some(unfinished) if unfinished.to_replace == view.transform => unfinished.steps,
            _ => view.transform.steps().to_vec(),
        };
        let played = player(view, ui);
        edit_steps(&mut steps, view.object_bounds.radius() / 150.0, ui);
        if let Some(spin) = view.spin() {
            ui.label(RichText::new(format!("{}. Spin", steps.len() + 1)).strong());
            remark(
                ui,
                "A turn about a line through the model's centre. Space starts and stops it.",
            );
            step_matrix(spin, ui);
        }
        ui.menu_button("Add a step", |ui| {
            for step in NEW_STEPS {
                if ui.button(about_step(step).0).clicked() {
                    steps.push(step);
                }
            }
        });
        if steps == view.transform.steps() {
            return played;
        }
        match Transform::new(steps.clone()) {
            Ok(transform) => Some(ViewSetting::Transform(transform)),
            Err(error) => {
                ui.colored_label(ui.visuals().warn_fg_color, error.to_string());
                self.unfinished = Some(Unfinished {
                    steps,
                    to_replace: view.transform.clone(),
                });
                None
            }
        }
    }
}

/// The slider that plays the steps in order.
fn player(view: &View, ui: &mut Ui) -> Option<ViewSetting> {
    let end = Some(view.transform.factor_count() as f64).filter(|&count| count > 0.0)?;
    let mut position = view.playback.as_ref().map_or(end, |playback| playback.position);
    let row = ui.horizontal(|ui| {
        ui.label("Play");
        ui.spacing_mut().slider_width = ui.available_width() - 16.0;
        ui.add(Slider::new(&mut position, 0.0..=end).show_value(false).smart_aim(false))
            .on_hover_text("Apply the steps only so far")
    });
    remark(
        ui,
        &now_playing(view).map_or("All the steps are applied.".into(), |(caption, _)| caption),
    );
    row.inner
        .changed()
        .then_some(ViewSetting::Played((position < end).then_some(position)))
}

/// The factor that is under way, with its name.
pub fn now_playing(view: &View) -> Option<(String, Step)> {
    let playback = view.playback.as_ref()?;
    let step = view.transform.steps()[playback.step];
    let factors = step.factors();
    let caption = match factors.len() {
        1 => format!("Step {}: {}", playback.step + 1, about_step(step).0.to_lowercase()),
        count => format!(
            "Factor {} of {count}: {}",
            playback.factor + 1,
            factors[playback.factor].name
        ),
    };
    Some((caption, factors[playback.factor].step))
}

fn edit_steps(steps: &mut Vec<Step>, speed: f64, ui: &mut Ui) {
    let mut raised = None;
    let mut removed = None;
    for index in 0..steps.len() {
        ui.push_id(index, |ui| {
            let (title, sentence) = about_step(steps[index]);
            ui.horizontal(|ui| {
                ui.label(RichText::new(format!("{}. {title}", index + 1)).strong());
                for (text, moved) in [("earlier", index), ("later", index + 1)] {
                    if (1..steps.len()).contains(&moved) && ui.small_button(text).clicked() {
                        raised = Some(moved);
                    }
                }
                if ui.small_button("remove").clicked() {
                    removed = Some(index);
                }
            });
            remark(ui, sentence);
            Grid::new("values").show(ui, |ui| edit_values(ui, &mut steps[index], speed));
            matrices(steps[index], ui);
        });
    }
    if let Some(index) = raised {
        steps.swap(index - 1, index);
    }
    if let Some(index) = removed {
        steps.remove(index);
    }
}

fn matrices(step: Step, ui: &mut Ui) {
    if step.matrix().is_err() {
        return;
    }
    step_matrix(step, ui);
    let factors = step.factors();
    if factors.len() > 1 {
        CollapsingHeader::new(RichText::new(format!("its {} factors", factors.len())).small()).show(ui, |ui| {
            for (number, factor) in (1..).zip(factors) {
                remark(ui, &format!("{number}. {}", factor.name));
                step_matrix(factor.step, ui);
            }
        });
    }
}

fn edit_values(ui: &mut Ui, step: &mut Step, speed: f64) {
    let angle = |ui: &mut Ui, degrees: &mut f64| {
        field(
            ui,
            "degrees",
            "Counter-clockwise, seen from the tip of the axis.",
            |ui| number(ui, degrees, 0.5),
        );
    };
    let triple = |ui: &mut Ui, name: &str, sentence: &str, value: &mut DVec3, speed: f64| {
        field(ui, name, sentence, |ui| vector(ui, value, speed));
    };
    match step {
        Step::Translate(by) => triple(ui, "offset", "How far along x, y and z.", by, speed),
        Step::Scale(by) => triple(ui, "factors", "What x, y and z are multiplied by.", by, 0.01),
        Step::Reflect(normal) => triple(
            ui,
            "normal",
            "The direction at right angles to the mirror.",
            normal,
            0.01,
        ),
        Step::RotateX(degrees) | Step::RotateY(degrees) | Step::RotateZ(degrees) => angle(ui, degrees),
        Step::RotateAxis(axis, degrees) => {
            triple(ui, "axis", "Its direction from the origin.", axis, 0.01);
            angle(ui, degrees);
        }
        Step::RotateLine(from, to, degrees) => {
            triple(ui, "first point", "A point on the line, as x, y and z.", from, speed);
            triple(ui, "second point", "Another, towards the tip of the axis.", to, speed);
            angle(ui, degrees);
        }
        Step::Matrix(matrix) => {
            let mut rows = matrix.transpose().to_cols_array_2d();
            for (row, name) in rows.iter_mut().zip(["new x", "new y", "new z"]) {
                field(ui, name, "So much of the old x, y and z, plus an offset.", |ui| {
                    numbers(ui, row, 0.01)
                });
            }
            *matrix = DMat4::from_cols_array_2d(&rows).transpose();
        }
    }
}
