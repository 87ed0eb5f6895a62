//! The numbers that a lesson's step is about.

use super::depth_plot;
use super::{inspect, pixel, transform};
use crate::app::{Action, App, Exhibit, LessonRun};
use crate::editor::Editor;
use crate::error::printable;
use crate::space::Convention;
use crate::trace::Explanation;
use crate::ui::widgets::common::{convention_switch, heading, remark};
use crate::ui::widgets::matrix;
use egui::{RichText, Ui};

/// From right to left.
pub fn switches(run: &LessonRun, convention: &mut Convention, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.x = 2.0;
    if run.step().has_values()
        || run
            .exhibits()
            .iter()
            .any(|exhibit| !matches!(exhibit, Exhibit::Source | Exhibit::Axes))
    {
        matrix::digits_switch(ui);
    }
    if run.exhibits().iter().any(Exhibit::depends_on_convention) {
        convention_switch(ui, convention);
    }
}

pub fn show(
    app: &App,
    run: &LessonRun,
    editor: &Editor,
    explanation: &Explanation,
    ui: &mut Ui,
    actions: &mut Vec<Action>,
) {
    if run.exhibits().contains(&Exhibit::Samples) {
        pixel::warn_of_shader(app, ui);
    }
    ui.spacing_mut().item_spacing.y = 3.0;
    for exhibit in run.exhibits() {
        show_one(exhibit, run, editor, explanation, ui, actions);
    }
}

fn show_one(
    exhibit: &Exhibit,
    run: &LessonRun,
    editor: &Editor,
    explanation: &Explanation,
    ui: &mut Ui,
    actions: &mut Vec<Action>,
) {
    match *exhibit {
        Exhibit::Matrix(kind) => inspect::stage_matrix(editor.view(), explanation.convention, kind, ui),
        Exhibit::Space(place) => inspect::space(explanation, place, ui),
        Exhibit::Playing => {
            if let Some((caption, factor)) = transform::now_playing(editor.view()) {
                ui.label(RichText::new(caption).strong());
                inspect::step_matrix(factor, ui);
            }
        }
        Exhibit::Steps(ref transform, is_2d) => {
            let formula = crate::course::formulas::of_steps(transform.steps(), 2.0);
            matrix::show(ui, &if is_2d { formula.in_the_plane() } else { formula });
        }
        Exhibit::Lists(triangle) => super::listings::vertices_and_indices(editor.mesh(), triangle, ui),
        Exhibit::Stack(line) => super::listings::matrix_stack(editor.mesh(), line, ui),
        Exhibit::Nodes => inspect::nodes(explanation, ui),
        Exhibit::Factors => inspect::factors(editor.view(), explanation.convention, ui),
        Exhibit::History => pixel::history(explanation, ui, actions),
        Exhibit::Normal => {
            if let Some(facing) = explanation.facing {
                let normal = matrix::digits(ui.ctx()).of_each(&facing.normal.to_array());
                ui.label(
                    RichText::new(format!("normal {normal}"))
                        .monospace()
                        .size(15.0)
                        .strong(),
                );
            }
        }
        Exhibit::Facing => pixel::facing(editor, explanation, ui),
        Exhibit::Clipping => pixel::clipping(editor, explanation, ui),
        Exhibit::Samples => pixel::samples(editor, explanation, ui, actions),
        Exhibit::Weights => pixel::weights(explanation, ui),
        Exhibit::Ray => ray(explanation, ui),
        Exhibit::Depth => depth_plot::show(editor.view(), explanation.convention, Some(explanation), ui),
        Exhibit::Source => source(run, ui, actions),
        // These are a switch, or are drawn over the scene.
        Exhibit::Convention | Exhibit::Axes | Exhibit::VanishingPoints => {}
    }
}

fn ray(explanation: &Explanation, ui: &mut Ui) {
    let Some(at) = explanation.at else { return };
    let frame = &explanation.frame;
    let ray = explanation.frame.line_of_sight(at);
    let ndc = frame.viewport.ndc_from_pixel(at);
    let [near, far] =
        [ray.t_min, ray.t_max].map(|distance| matrix::digits(ui.ctx()).of_each(&ray.at(distance).to_array()));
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
            "Subtract the viewport's corner, scale to the range from -1 to 1, and flip y.",
        ),
        ("from", near, "That point on the near plane, in object space."),
        ("to", far, "The same on the far plane."),
    ] {
        ui.label(
            RichText::new(format!("{name:<7}{value}"))
                .monospace()
                .size(15.0)
                .strong(),
        );
        remark(ui, sentence);
    }
}

fn source(run: &LessonRun, ui: &mut Ui, actions: &mut Vec<Action>) {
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
