//! The panel of a lesson: its words, the thing to drag, and the numbers that it is about.

use egui::{Align, Button, Frame, Label, Layout, RichText, ScrollArea, Slider, Ui, UiBuilder};

use crate::app::{Action, App, LessonRun};
use crate::error::printable;
use crate::space::Convention;
use crate::trace::Explanation;
use crate::ui::widgets::common::{button, if_clicked, title};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::typeset::Pen;
use crate::ui::widgets::{markdown, matrix};

use super::quiz;

use super::exhibits;

const TEXT_SIZE: f32 = 15.0;

/// Without a `convention` to switch, it is a slide and has no buttons. Returns whether it has to scroll.
pub fn show(
    app: &App,
    run: &LessonRun,
    explanation: Option<&Explanation>,
    convention: Option<&mut Convention>,
    ui: &mut Ui,
    actions: &mut Vec<Action>,
) -> bool {
    let mut area = ui.max_rect();
    area.min.y += 4.0;
    if let Some(convention) = convention {
        let (rest, bar) = area.split_top_bottom_at_y(area.max.y - 28.0);
        area = rest.with_max_y(rest.max.y - 4.0);
        let bar = UiBuilder::new()
            .max_rect(bar.with_max_y(bar.min.y + 22.0))
            .layout(Layout::left_to_right(Align::Center));
        ui.scope_builder(bar, |ui| {
            navigation(app, run, ui, actions);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                exhibits::switches(run, convention, ui)
            });
        });
        ui.scope_builder(UiBuilder::new().max_rect(area), |ui| {
            ui.horizontal(|ui| header(run, ui, actions))
        });
    } else {
        ui.scope_builder(UiBuilder::new().max_rect(area), |ui| {
            ui.weak(printable(&run.lesson().title))
        });
    }
    area.min.y += 24.0;

    let ui = &mut ui.new_child(UiBuilder::new().max_rect(area));
    let scrolled = ScrollArea::vertical()
        .id_salt(run.visit())
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .show(ui, |ui| {
            words(app, run, ui, actions);
            if let Some((editor, explanation)) = app.editor().zip(explanation) {
                exhibits::show(app, run, editor, explanation, ui, actions);
            }
        });
    scrolled.content_size.y > area.height() + 1.0
}

fn header(run: &LessonRun, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        actions.extend(if_clicked(
            Icon::CLOSE.button(ui, 22.0, false),
            Action::LeaveLesson,
            "Leave the lesson (Escape)",
        ));
        let text = RichText::new(printable(&run.lesson().title)).weak();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(text).truncate())
        });
    });
}

fn navigation(app: &App, run: &LessonRun, ui: &mut Ui, actions: &mut Vec<Action>) {
    let place = run.place();
    let count = run.lesson().steps.len();
    let back = ui.add_enabled(place > 0, Button::new("Back"));
    actions.extend(if_clicked(
        back,
        Action::GoToLessonStep(place.saturating_sub(1)),
        "The step before (PageUp)",
    ));
    actions.extend(match run.following_lesson() {
        _ if !run.is_last_step() => button(
            app,
            ui,
            "Next",
            Action::GoToLessonStep(place + 1),
            "The next step (PageDown)",
        ),
        Some(lesson) => button(
            app,
            ui,
            "Next lesson",
            Action::BeginLesson(lesson.name.into()),
            lesson.title(),
        ),
        None => button(app, ui, "Finish", Action::LeaveLesson, "Back to your own model"),
    });
    ui.weak(format!("{} of {count}", place + 1));
}

fn words(app: &App, run: &LessonRun, ui: &mut Ui, actions: &mut Vec<Action>) {
    let step = run.step();
    let is_solved = app.settings().solved.contains(&run.lesson().key_of(step));
    title(
        ui,
        &format!("{}{}", printable(&step.title), if is_solved { " (solved)" } else { "" }),
    );
    prose(run, &step.text, ui.visuals().text_color(), ui);
    if step.task.is_empty() && run.sliders().is_empty() && run.quiz().is_none() {
        return;
    }
    ui.add_space(6.0);
    Frame::NONE
        .fill(ui.visuals().selection.bg_fill.gamma_multiply(0.4))
        .corner_radius(6)
        .inner_margin(9.0)
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            prose(run, &step.task, ui.visuals().strong_text_color(), ui);
            for (place, slider) in run.sliders().iter().enumerate() {
                if run.is_slider_used(place) {
                    actions.extend(slide(slider, ui).map(|value| Action::SlideLesson(place, value)));
                } else {
                    let text = format!(
                        "No command uses the slider '{}'. $ is the last slider; write ${} for this one.",
                        printable(&slider.name),
                        place + 1
                    );
                    ui.colored_label(ui.visuals().warn_fg_color, text);
                }
            }
            if let Some(quiz) = run.quiz() {
                let id = egui::Id::unique(("answer", run.visit()));
                let mut typed: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
                quiz::answer_row(quiz, &mut typed, ui, actions);
                ui.data_mut(|data| data.insert_temp(id, typed));
            }
        });
    ui.add_space(2.0);
    if let Some(quiz) = run.quiz() {
        let text = quiz::verdict(run, quiz, ui, actions);
        prose(run, &text, ui.visuals().text_color(), ui);
    }
}

fn prose(run: &LessonRun, text: &str, color: egui::Color32, ui: &mut Ui) {
    markdown::show(
        ui,
        &run.filled_in(text, matrix::digits(ui.ctx())),
        Pen::new(TEXT_SIZE, color),
        run.lesson().folder(),
    );
}

/// Returns its new value.
fn slide(slider: &crate::app::Slider, ui: &mut Ui) -> Option<f64> {
    let mut value = slider.value;
    let is_whole = slider
        .step
        .map_or(slider.high - slider.low > 20.0, |step| step.fract() == 0.0);
    let bar = Slider::new(&mut value, slider.low..=slider.high)
        .fixed_decimals(if is_whole { 0 } else { 2 })
        .smart_aim(false);
    let row = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(egui::vec2(118.0, 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(118.0);
            ui.add(Label::new(printable(&slider.name)).truncate());
        });
        ui.spacing_mut().slider_width = ui.available_width() - 64.0;
        ui.visuals_mut().widgets.inactive.bg_fill = ui.visuals().weak_text_color();
        ui.add(bar.step_by(slider.step.unwrap_or(0.0))).changed()
    });
    row.inner.then_some(value)
}
