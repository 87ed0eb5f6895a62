use egui::{Button, Slider, Ui};

use super::widgets::{act_on, button, heading};
use crate::app::action::Action;
use crate::app::settings::{ANGLES, BRUSH_RADII};
use crate::app::tool::Tool;
use crate::app::viewer::Viewer;
use crate::editor::Command;
use crate::space::numbers::readable;
use crate::space::{Section, SectionAxis};

pub fn show(viewer: &mut Viewer, ui: &mut Ui) {
    heading(ui, "Tool");
    for row in [&Tool::ALL[..4], &Tool::ALL[4..7], &Tool::ALL[7..]] {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let letters: usize = row.iter().map(|(_, name, _)| name.len() + 4).sum();
            let width_per_letter = (ui.available_width() - 4.0 * (row.len() - 1) as f32) / letters as f32;
            for &(tool, name, hint) in row {
                let size = [width_per_letter * (name.len() + 4) as f32 - 0.1, 24.0];
                let response = ui.add_sized(size, Button::new(name).selected(viewer.tool == tool));
                act_on(viewer, response, Action::UseTool(tool), hint);
            }
        });
    }
    options(viewer, ui);
    ui.horizontal(|ui| {
        button(viewer, ui, "Grow", Action::Edit(Command::Grow), "Extend the label over its unpainted neighbours");
        button(viewer, ui, "Shrink", Action::Edit(Command::Shrink), "Erase the label's border");
        button(viewer, ui, "Unpainted", Action::ToggleUnpainted, "Show unpainted triangles in magenta");
    });
    ui.horizontal(|ui| {
        let split = Action::Edit(Command::SplitByCreases(viewer.settings.crease_degrees));
        button(viewer, ui, "Split by creases", split, "Give each unpainted smooth patch a label of its own");
        ui.add(egui::DragValue::new(&mut viewer.settings.crease_degrees).range(ANGLES).max_decimals(1).suffix("°"))
            .on_hover_text("Edges that bend more than this are creases");
    });
    if let Some(section) = viewer.document.editor.view.section {
        section_plane(viewer, ui, section);
    }
}

/// Always two lines high, so that the palette below does not jump when the tool changes.
fn options(viewer: &mut Viewer, ui: &mut Ui) {
    ui.allocate_ui(egui::vec2(ui.available_width(), 46.0), |ui| {
        ui.set_min_height(46.0);
        let slider =
            |ui: &mut Ui, slider: Slider| ui.add(slider.max_decimals(0)).on_hover_text("Smaller or larger ([ and ])");
        let settings = &mut viewer.settings;
        match viewer.tool {
            Tool::Brush => slider(
                ui,
                Slider::new(&mut settings.brush_radius, BRUSH_RADII).logarithmic(true).suffix(" px").text("radius"),
            ),
            Tool::Fill => slider(ui, Slider::new(&mut settings.fill_degrees, ANGLES).suffix("°").text("bend")),
            other => ui.weak(other.hint()),
        };
        let mut through = viewer.document.editor.through;
        if matches!(viewer.tool, Tool::Brush | Tool::Lasso) {
            let response = ui.checkbox(&mut through, "Paint through");
            act_on(
                viewer,
                response,
                Action::Edit(Command::PaintThrough(through)),
                "Also take the triangles that are hidden behind others",
            );
        }
    });
}

fn section_plane(viewer: &mut Viewer, ui: &mut Ui, old: Section) {
    let (bounds, mut section) = (viewer.document.editor.view.world_bounds(), old);
    ui.add_space(4.0);
    button(viewer, ui, "Section plane", Action::ToggleSection, "Remove the section plane");
    ui.horizontal(|ui| {
        for (axis, name) in SectionAxis::NAMED {
            if ui.selectable_value(&mut section.axis, axis, name).changed() {
                section.position = None;
            }
        }
        ui.checkbox(&mut section.flipped, "flip");
    });
    let range = match section.axis {
        SectionAxis::Camera => -bounds.radius()..=bounds.radius(),
        axis => bounds.min[axis as usize]..=bounds.max[axis as usize],
    };
    let mut position = section.position.unwrap_or(section.middle(bounds.center()));
    let slider = Slider::new(&mut position, range)
        .clamping(egui::SliderClamping::Edits)
        .custom_formatter(|value, _| readable(value));
    if ui.add(slider).changed() {
        section.position = Some(position);
    }
    if section != old {
        viewer.pending.push(Action::Edit(Command::Section(Some(section))));
    }
}
