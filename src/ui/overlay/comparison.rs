//! The bar above the scene while labels are compared.

use egui::{Align2, Area, Context, Frame, Id, Order, Rect, RichText, Ui, vec2};

use crate::app::{Action, App, Workspace};
use crate::editor::{Command, Editor};
use crate::labels::TriangleId;
use crate::scene::Comparison;
use crate::select::Round;
use crate::space::numbers::percentage;
use crate::ui::widgets::common::button;
use crate::ui::widgets::row::shortened;

pub fn show(app: &App, workspace: &Workspace, context: &Context, scene: Rect, actions: &mut Vec<Action>) {
    let editor = workspace.editor();
    let Some(comparison) = &editor.comparison else { return };
    let area = Area::new(Id::unique("comparison"))
        .order(Order::Middle)
        .pivot(Align2::LEFT_TOP);
    area.fixed_pos(scene.left_top() + vec2(10.0, 10.0)).show(context, |ui| {
        ui.set_max_width((scene.width() - 140.0).clamp(100.0, 420.0));
        Frame::popup(ui.style()).show(ui, |ui| {
            ui.label(RichText::new(format!("Magenta differs from {}", shortened(&comparison.name))).strong());
            let confusion = workspace.counts().and_then(|counts| counts.confusion.as_ref());
            ui.weak(
                match confusion.and_then(|confusion| confusion.accuracy().zip(confusion.mean_iou())) {
                    Some((accuracy, iou)) => format!("{} agrees, mean IoU {iou:.3}", percentage(accuracy)),
                    None => "Counting…".into(),
                },
            );
            let visited = visited_difference(editor, comparison);
            if let Some(triangle) = visited {
                let own = editor.paint().palette().info(editor.paint().label(triangle)).name;
                let theirs = comparison.name_at(editor.paint(), triangle);
                ui.label(format!(
                    "Here you have {}, and it has {}.",
                    shortened(&own),
                    shortened(&theirs)
                ));
            }
            ui.horizontal(|ui| buttons(app, visited.is_some(), ui, actions));
        });
    });
}

/// A triangle of the difference that the user has gone to, until that is settled.
fn visited_difference(editor: &Editor, comparison: &Comparison) -> Option<TriangleId> {
    let patch = editor
        .visited_patch()
        .filter(|patch| patch.round == Round::Differences)?;
    patch
        .triangles
        .first()
        .copied()
        .filter(|&triangle| comparison.differs_at(editor.paint(), triangle))
}

fn buttons(app: &App, can_accept: bool, ui: &mut Ui, actions: &mut Vec<Action>) {
    actions.extend(button(
        app,
        ui,
        "Next",
        Action::Edit(Command::GoToDifference),
        "Go to the next difference, the largest first",
    ));
    ui.add_enabled_ui(can_accept, |ui| {
        actions.extend(button(
            app,
            ui,
            "Accept",
            Action::Edit(Command::AcceptDifference),
            "Take the other side's label here",
        ));
    });
    actions.extend(button(
        app,
        ui,
        "Stop",
        Action::Edit(Command::CompareWithFile(None)),
        "Stop comparing",
    ));
}
