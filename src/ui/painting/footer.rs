//! What there is to do with the paint as a whole, below the list of labels.

use egui::Ui;

use crate::app::{Action, App, Switch};
use crate::editor::{Command, Editor};
use crate::labels::Label;
use crate::ui::widgets::common::{button, if_clicked};

pub const SAVE_CLASSES: &str = "Save as the folder's classes";
pub const SAVE_CLASSES_TIP: &str = "Give every model in this folder these names and colours";

/// From the bottom up. A blank model has none of it.
pub fn show(app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    let paint = editor.paint();
    if !paint.is_blank() || app.is_on(Switch::OnlyOverUnpainted) {
        ui.add_space(2.0);
        let response = ui.checkbox(&mut app.is_on(Switch::OnlyOverUnpainted), "Paint only over unpainted");
        actions.extend(if_clicked(
            response,
            Action::Toggle(Switch::OnlyOverUnpainted),
            "Tools leave all that is painted alone",
        ));
        buttons(
            app,
            ui,
            actions,
            [
                (
                    "Spread",
                    Action::Edit(Command::SpreadAgain),
                    "Label the whole model from a dab on each part",
                ),
                (
                    "Propose the rest",
                    Action::Toggle(Switch::Proposal),
                    "Label the whole cloud from a few dabs of each class",
                ),
                (
                    "Smooth borders",
                    Action::Edit(Command::Smooth),
                    "Tidy the borders between labels",
                ),
            ],
        );
    }
    let has_gaps = !paint.is_blank() && paint.is_in_use(Label::NONE) && !paint.palette().has_class_0();
    if has_gaps || app.is_on(Switch::Unpainted) {
        buttons(
            app,
            ui,
            actions,
            [
                (
                    "Show gaps",
                    Action::Toggle(Switch::Unpainted),
                    "Show what is unpainted in magenta",
                ),
                (
                    "Next gap",
                    Action::Edit(Command::GoToUnpainted),
                    "Go to the next unpainted patch",
                ),
                (
                    "Fill all",
                    Action::Edit(Command::Rest),
                    "Give all that is unpainted the current label",
                ),
            ],
        );
    }
    if editor.class_file().is_some() && editor.has_unsaved_classes() {
        actions.extend(button(
            app,
            ui,
            SAVE_CLASSES,
            Action::Edit(Command::SaveClasses(None)),
            SAVE_CLASSES_TIP,
        ));
    }
}

/// Each with its text and its tooltip.
fn buttons<const N: usize>(app: &App, ui: &mut Ui, actions: &mut Vec<Action>, row: [(&str, Action, &str); N]) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (text, action, tip) in row {
            // On a mesh, Spread has that place.
            let is_for_clouds = action == Action::Toggle(Switch::Proposal);
            if app.offers_action(&action) && (app.has_cloud() || !is_for_clouds) {
                actions.extend(button(app, ui, text, action, tip));
            }
        }
    });
}
