//! Where a student answers a step's question, and what comes of it.

use egui::{Key, RichText, TextEdit, Ui};

use crate::app::{Action, Goal, LessonRun, Quiz, Reply, Standing};
use crate::course::expression::Digits;
use crate::ui::widgets::matrix;
use crate::ui::widgets::theme::AXES;

/// `typed` is the answer so far.
pub fn answer_row(quiz: &Quiz, typed: &mut String, ui: &mut Ui, actions: &mut Vec<Action>) {
    if !quiz.is_open() || matches!(quiz.goal, Goal::Click(_)) {
        return;
    }
    ui.horizontal(|ui| match &quiz.goal {
        Goal::Number(right) => {
            let example = match right.0.len() {
                1 => "a number".into(),
                count => format!("{count} numbers, with commas"),
            };
            let field = ui.add(TextEdit::singleline(typed).hint_text(example).desired_width(170.0));
            let has_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if ui.button("Check").clicked() || has_entered {
                actions.push(Action::Reply(Reply::Typed(typed.clone())));
            }
        }
        Goal::Pose(_) => actions.extend(ui.button("Check").clicked().then_some(Action::Reply(Reply::Posed))),
        Goal::Click(_) => {}
    });
    if let Some(complaint) = &quiz.complaint {
        ui.colored_label(ui.visuals().warn_fg_color, complaint);
    }
}

/// Returns the Markdown that goes below it.
pub fn verdict(run: &LessonRun, quiz: &Quiz, ui: &mut Ui, actions: &mut Vec<Action>) -> String {
    let step = run.step();
    let digits: Digits = matrix::digits(ui.ctx());
    let solution = match &quiz.goal {
        Goal::Number(right) if step.solution.is_empty() => format!("The answer is {}.", digits.of_value(right)),
        _ => step.solution.clone(),
    };
    let (words, color, text) = match quiz.standing {
        Standing::Asked => return String::new(),
        Standing::Hinted => ("Not yet. Try once more.", ui.visuals().warn_fg_color, step.hint.clone()),
        Standing::Revealed => ("No. Here is the solution.", ui.visuals().warn_fg_color, solution),
        Standing::Solved => (
            "Right.",
            if ui.visuals().dark_mode {
                AXES[1]
            } else {
                egui::Color32::DARK_GREEN
            },
            solution,
        ),
    };
    ui.horizontal(|ui| {
        ui.label(RichText::new(words).size(15.0).color(color));
        if !quiz.is_open() && ui.button("Try other values").clicked() {
            actions.push(Action::GoToLessonStep(run.place()));
        }
    });
    text
}
