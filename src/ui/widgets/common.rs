//! Small pieces that several panels use.

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Context, DragValue, Key, Modifiers, Painter, Pos2, Response, RichText, Stroke, TextEdit, Ui};
use glam::DVec3;

use crate::app::{Action, App, bindings};
use crate::editor::Command;
use crate::mesh::Mesh;
use crate::space::numbers::{LARGEST, readable};
use crate::space::{Convention, Move, PixelPos};

pub const UP_AXES: [(DVec3, &str); 6] = [
    (DVec3::X, "+X"),
    (DVec3::Y, "+Y"),
    (DVec3::Z, "+Z"),
    (DVec3::NEG_X, "-X"),
    (DVec3::NEG_Y, "-Y"),
    (DVec3::NEG_Z, "-Z"),
];

pub fn to_points(context: &Context, at: PixelPos) -> Pos2 {
    Pos2::new(at.x as f32, at.y as f32) / context.pixels_per_point()
}

/// Whether the action stands for something that is on, so that its button is lit.
pub fn is_lit(app: &App, action: &Action) -> bool {
    match action {
        Action::Toggle(switch) => app.is_on(*switch),
        Action::UseTool(tool) => app.tool() == *tool,
        Action::Edit(Command::Navigate(Move::ToggleProjection)) => {
            app.editor().is_some_and(|editor| !editor.view().lens.is_perspective())
        }
        _ => false,
    }
}

/// Returns the action if the button was clicked.
#[must_use]
pub fn button(app: &App, ui: &mut Ui, text: &str, action: Action, tip: &str) -> Option<Action> {
    let response = ui.add(Button::new(text).selected(is_lit(app, &action)));
    if_clicked(response, action, tip)
}

/// Also gives the widget a tooltip that names the action's key.
#[must_use]
pub fn if_clicked(response: Response, action: Action, tip: &str) -> Option<Action> {
    let tip = bindings::key_for(&action).map_or_else(|| tip.to_owned(), |key| format!("{tip} ({key})"));
    response.on_hover_text(tip).clicked().then_some(action)
}

/// A button that its key presses too.
pub fn answer_button(ui: &mut Ui, text: &str, key: Key) -> bool {
    ui.button(text).on_hover_text(key.name()).clicked() || ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))
}

/// So that typing replaces the text of that field.
pub fn focus_and_select_all(context: &Context, id: egui::Id, text: &str) {
    let mut state = TextEdit::load_state(context, id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(0),
        CCursor::new(text.chars().count()),
    )));
    state.store(context, id);
    context.memory_mut(|memory| memory.request_focus(id));
}

pub fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(16.0).strong());
    ui.add_space(4.0);
}

pub fn convention_switch(ui: &mut Ui, current: &mut Convention) {
    for (convention, name, tip) in [
        (
            Convention::WebGpu,
            "WebGPU",
            "What is drawn: NDC z runs from 0 to 1, and rows count from the top",
        ),
        (
            Convention::OpenGl,
            "OpenGL",
            "What most textbooks print: NDC z runs from -1 to 1, and rows count from the bottom",
        ),
    ] {
        ui.selectable_value(current, convention, name).on_hover_text(tip);
    }
}

/// Separate segments, because mitres shoot out of thin triangles.
pub fn closed_path(painter: &Painter, corners: &[Pos2], stroke: Stroke) {
    for (index, &corner) in corners.iter().enumerate() {
        painter.line_segment([corner, corners[(index + 1) % corners.len()]], stroke);
    }
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text.to_uppercase()).small().weak());
}

/// Returns whether it was edited. Looking at a number never rounds it.
pub fn number(ui: &mut Ui, value: &mut f64, speed: f64) -> bool {
    let field = DragValue::new(value)
        .speed(speed)
        .range(-LARGEST..=LARGEST)
        .clamp_existing_to_range(false);
    ui.add(
        field
            .custom_formatter(|value, _| readable(if value.abs() < 1e-9 * speed { 0.0 } else { value }))
            .update_while_editing(false),
    )
    .changed()
}

pub fn numbers(ui: &mut Ui, values: &mut [f64], speed: f64) -> bool {
    let mut is_edited = false;
    ui.horizontal(|ui| {
        for value in values {
            is_edited |= number(ui, value, speed);
        }
    });
    is_edited
}

pub fn vector(ui: &mut Ui, value: &mut DVec3, speed: f64) -> bool {
    numbers(ui, value.as_mut(), speed)
}

/// One line of a grid: a name, with a sentence under the pointer, and its input. Returns whether it was edited.
pub fn field(ui: &mut Ui, name: &str, sentence: &str, edit: impl FnOnce(&mut Ui) -> bool) -> bool {
    ui.label(name).on_hover_text(sentence);
    let input = ui.horizontal(edit);
    input.response.on_hover_text(sentence);
    ui.end_row();
    input.inner
}

/// A remark on what is above it.
pub fn remark(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).weak()).wrap());
}

/// With a comma between groups of three digits.
pub fn count(value: usize) -> String {
    let digits = value.to_string();
    digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect::<Vec<_>>()
        .join(",")
}

pub fn with_unit(mesh: &Mesh, length: f64) -> String {
    let unit = mesh.unit().map(|unit| match unit {
        "micron" => " µm",
        "millimeter" => " mm",
        "centimeter" => " cm",
        "inch" => " in",
        "foot" => " ft",
        _ => " m",
    });
    readable(length) + unit.unwrap_or_default()
}
