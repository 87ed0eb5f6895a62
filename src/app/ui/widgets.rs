//! Small pieces that several panels use.

use egui::{Button, Context, DragValue, Pos2, Response, RichText, Ui};
use glam::{DMat4, DVec3};

use crate::app::action::Action;
use crate::app::bindings;
use crate::app::viewer::Viewer;
use crate::space::PixelPos;
use crate::space::numbers::{LARGEST, readable};
use crate::trace::matrix_rows;

pub fn to_points(context: &Context, at: PixelPos) -> Pos2 {
    Pos2::new(at.x as f32, at.y as f32) / context.pixels_per_point()
}

/// Its tooltip names its key, and it is lit if the action is a switch that is on.
pub fn button(viewer: &mut Viewer, ui: &mut Ui, text: &str, action: Action, tip: &str) {
    let response = ui.add(Button::new(text).selected(viewer.is_on(&action) == Some(true)));
    act_on(viewer, response, action, tip);
}

pub fn act_on(viewer: &mut Viewer, response: Response, action: Action, tip: &str) {
    let tip = bindings::key_for(&action).map_or_else(|| tip.to_owned(), |key| format!("{tip} ({key})"));
    if response.on_hover_text(tip).clicked() {
        viewer.pending.push(action);
    }
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text.to_uppercase()).small().weak());
}

/// Returns whether it was edited. Looking at a number never rounds it.
pub fn number(ui: &mut Ui, value: &mut f64, speed: f64) -> bool {
    let field = DragValue::new(value).speed(speed).range(-LARGEST..=LARGEST).clamp_existing_to_range(false);
    ui.add(
        field
            .custom_formatter(|value, _| readable(if value.abs() < 1e-9 * speed { 0.0 } else { value }))
            .update_while_editing(false),
    )
    .changed()
}

pub fn numbers(ui: &mut Ui, values: &mut [f64], speed: f64) -> bool {
    ui.horizontal(|ui| values.iter_mut().map(|value| u32::from(number(ui, value, speed))).sum::<u32>() > 0).inner
}

pub fn vector(ui: &mut Ui, value: &mut DVec3, speed: f64) -> bool {
    numbers(ui, value.as_mut(), speed)
}

pub fn matrix(ui: &mut Ui, title: &str, matrix: DMat4) {
    let rows =
        matrix_rows(matrix).map(|row| row.iter().map(|cell| format!("{cell:>11}")).collect::<Vec<_>>().join(" "));
    ui.label(RichText::new(title).small().weak());
    ui.add(egui::Label::new(RichText::new(rows.join("\n")).monospace().size(10.5).weak()).selectable(true).extend());
}

/// With a comma between groups of three digits.
pub fn count(value: usize) -> String {
    let digits = value.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}
