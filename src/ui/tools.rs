//! The tools' buttons and options.

use egui::{Button, DragValue, Slider, SliderClamping, Ui};

use super::widgets::{button, heading, if_clicked};
use crate::app::{ANGLES, Action, App, BRUSH_RADII, Setting, Switch, Tool};
use crate::editor::{Command, Editor};
use crate::space::numbers::readable;
use crate::space::{Section, SectionAxis, View};

pub fn show(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    heading(ui, "Tool");
    for row in [&Tool::ALL[..4], &Tool::ALL[4..8], &Tool::ALL[8..]] {
        ui.horizontal(|ui| tool_buttons(app, row, ui, actions));
    }
    // Always two lines high, so that the palette below does not jump when the tool changes.
    ui.allocate_ui(egui::vec2(ui.available_width(), 46.0), |ui| {
        ui.set_min_height(46.0);
        options(app, ui, actions);
    });
    ui.horizontal(|ui| {
        let grow_tip = "Extend the label over its unpainted neighbours";
        actions.extend(button(app, ui, "Grow", Action::Edit(Command::Grow), grow_tip));
        actions.extend(button(app, ui, "Shrink", Action::Edit(Command::Shrink), "Erase the label's border"));
        let unpainted_tip = "Show unpainted triangles in magenta";
        actions.extend(button(app, ui, "Unpainted", Action::Toggle(Switch::Unpainted), unpainted_tip));
    });
    ui.horizontal(|ui| part_buttons(app, ui, actions));
    ui.horizontal(|ui| split_by_creases(app, ui, actions));
    if let Some(view) = app.editor().map(Editor::view)
        && let Some(section) = view.section
    {
        ui.add_space(4.0);
        actions.extend(button(app, ui, "Section plane", Action::Toggle(Switch::Section), "Remove the section plane"));
        section_plane(view, section, ui, actions);
    }
}

fn tool_buttons(app: &App, row: &[Tool], ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 4.0;
    let letters = |tool: &Tool| (tool.name().len() + 4) as f32;
    let width_per_letter = (ui.available_width() - 4.0 * (row.len() - 1) as f32) / row.iter().map(letters).sum::<f32>();
    for tool in row {
        let size = [width_per_letter * letters(tool) - 0.1, 24.0];
        let response = ui.add_sized(size, Button::new(tool.name()).selected(app.tool() == *tool));
        actions.extend(if_clicked(response, Action::UseTool(*tool), tool.hint()));
    }
}

fn options(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let is_changed = |ui: &mut Ui, slider: Slider| {
        ui.add(slider.max_decimals(0)).on_hover_text("Smaller or larger ([ and ])").changed()
    };
    match app.tool() {
        Tool::Brush => {
            let mut radius = app.settings().brush_radius;
            if is_changed(ui, Slider::new(&mut radius, BRUSH_RADII).logarithmic(true).suffix(" px").text("radius")) {
                actions.push(Action::Set(Setting::BrushRadius(radius)));
            }
            paint_through(app, ui, actions);
        }
        Tool::Fill => {
            let mut degrees = app.settings().fill_degrees;
            if is_changed(ui, Slider::new(&mut degrees, ANGLES).suffix("°").text("bend")) {
                actions.push(Action::Set(Setting::FillDegrees(degrees)));
            }
        }
        Tool::Wand => {
            ui.horizontal(|ui| {
                actions.extend(button(app, ui, "Smaller", Action::Resize(-1), "Preview the next smaller part"));
                actions.extend(button(app, ui, "Larger", Action::Resize(1), "Preview the next larger part"));
                ui.weak(if app.wand_size() == 0 { String::new() } else { format!("{:+}", app.wand_size()) });
            });
            ui.weak("Click adds, Shift+click takes away");
        }
        Tool::Lasso => {
            ui.weak(app.tool().hint());
            paint_through(app, ui, actions);
        }
        Tool::Triangle
        | Tool::Polygon
        | Tool::Part
        | Tool::Object
        | Tool::Eyedropper
        | Tool::Inspect
        | Tool::Measure => {
            ui.weak(app.tool().hint());
        }
    }
}

fn paint_through(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut through = app.editor().is_some_and(Editor::paints_through);
    let response = ui.checkbox(&mut through, "Paint through");
    let tip = "Also take the triangles that are hidden behind others";
    actions.extend(if_clicked(response, Action::Edit(Command::PaintThrough(through)), tip));
}

fn part_buttons(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 3.0;
    for (text, action, tip) in [
        ("Spread", Action::Edit(Command::SpreadAgain), "Label the whole model from a dab on each part"),
        ("Segment", Action::Edit(Command::Segment(None)), "Give each unpainted part a label of its own"),
        ("Smooth", Action::Edit(Command::Smooth), "Tidy the borders between labels"),
        ("Mirror", Action::Toggle(Switch::Mirror), "Paint both sides of the plane of symmetry"),
    ] {
        actions.extend(button(app, ui, text, action, tip));
    }
}

fn split_by_creases(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut degrees = app.settings().crease_degrees;
    let tip = "Give each unpainted smooth patch a label of its own";
    actions.extend(button(app, ui, "Split by creases", Action::Edit(Command::SplitByCreases(degrees)), tip));
    let field = DragValue::new(&mut degrees).range(ANGLES).max_decimals(1).suffix("°");
    if ui.add(field).on_hover_text("Edges that bend more than this are creases").changed() {
        actions.push(Action::Set(Setting::CreaseDegrees(degrees)));
    }
}

fn section_plane(view: &View, old: Section, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut section = old;
    ui.horizontal(|ui| {
        for (axis, name) in SectionAxis::NAMED {
            if ui.selectable_value(&mut section.axis, axis, name).changed() {
                section.position = None;
            }
        }
        ui.checkbox(&mut section.flipped, "flip");
    });
    let bounds = view.world_bounds();
    let range = match section.axis {
        SectionAxis::Camera => -bounds.radius()..=bounds.radius(),
        axis => bounds.min[axis as usize]..=bounds.max[axis as usize],
    };
    let mut position = section.position.unwrap_or(section.middle(bounds.center()));
    let slider =
        Slider::new(&mut position, range).clamping(SliderClamping::Edits).custom_formatter(|value, _| readable(value));
    if ui.add(slider).changed() {
        section.position = Some(position);
    }
    if section != old {
        actions.push(Action::Edit(Command::Section(Some(section))));
    }
}
