//! The numbers that a lesson's step is about.

use super::{inspect, pixel, transform};
use crate::app::{Action, Exhibit, LessonRun};
use crate::editor::Editor;
use crate::error::printable;
use crate::space::numbers::readable_vector;
use crate::trace::Explanation;
use crate::ui::widgets::common::{heading, remark};
use egui::{RichText, Ui};

pub fn exhibit(exhibit: Exhibit, editor: &Editor, explanation: &Explanation, ui: &mut Ui, actions: &mut Vec<Action>) {
    match exhibit {
        Exhibit::Matrix(kind) => inspect::stage_matrix(editor.view(), explanation.convention, kind, ui),
        Exhibit::Space(place) => inspect::space(explanation, place, ui),
        Exhibit::Playing => {
            if let Some((caption, factor)) = transform::now_playing(editor.view()) {
                ui.label(RichText::new(caption).strong());
                inspect::step_matrix(factor, ui);
            }
        }
        Exhibit::Nodes => inspect::nodes(explanation, ui),
        Exhibit::Factors => inspect::factors(editor.view(), explanation.convention, ui),
        Exhibit::History => pixel::history(explanation, ui, actions),
        Exhibit::Normal => {
            if let Some(facing) = explanation.facing {
                ui.monospace(format!("normal {}", readable_vector(facing.normal)));
            }
        }
        Exhibit::Facing => pixel::facing(editor, explanation, ui),
        Exhibit::Clipping => pixel::clipping(editor, explanation, ui),
        Exhibit::Samples => pixel::samples(editor, explanation, ui, actions),
        Exhibit::Weights => pixel::weights(explanation, ui),
        Exhibit::Ray => ray(explanation, ui),
        // These need more than the explanation, or are drawn over the scene.
        Exhibit::Convention | Exhibit::Depth | Exhibit::Source | Exhibit::Axes | Exhibit::VanishingPoints => {}
    }
}

fn ray(explanation: &Explanation, ui: &mut Ui) {
    let Some(at) = explanation.at else { return };
    let frame = &explanation.frame;
    let ray = explanation.frame.line_of_sight(at);
    let ndc = frame.viewport.ndc_from_pixel(at);
    let [near, far] = [ray.t_min, ray.t_max].map(|distance| readable_vector(ray.at(distance)));
    heading(ui, "From the pixel to a ray");
    for (name, value, sentence) in [
        (
            "pixel",
            format!("{:.1}, {:.1}", at.x, at.y),
            "From the window's top left corner.",
        ),
        (
            "ndc",
            format!("{:.3}, {:.3}", ndc.x, ndc.y),
            "Subtract the viewport's corner, scale to -1..1, and flip y.",
        ),
        ("from", near, "That point on the near plane, in object space."),
        ("to", far, "The same on the far plane."),
    ] {
        ui.monospace(format!("{name:<7}{value}"));
        remark(ui, sentence);
    }
}

pub fn source(run: &LessonRun, ui: &mut Ui, actions: &mut Vec<Action>) {
    const MOST_LETTERS: usize = 100_000;
    let mut text = run.shader_text().to_owned();
    let editor = egui::TextEdit::multiline(&mut text)
        .id_salt(run.visit())
        .code_editor()
        .font(egui::FontId::monospace(11.5))
        .char_limit(MOST_LETTERS)
        .desired_width(f32::INFINITY);
    if ui.add(editor).changed() {
        actions.push(Action::EditLessonShader(text));
    }
    match run.shader_fault() {
        Some(fault) => _ = ui.colored_label(ui.visuals().error_fg_color, printable(fault)),
        None => remark(ui, "Change it here, and the picture follows. F5 puts it back."),
    }
}
