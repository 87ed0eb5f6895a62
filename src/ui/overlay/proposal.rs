//! The bar above the scene while labels are proposed.

use egui::{Align2, Area, Context, Frame, Id, Order, Rect, RichText, vec2};

use crate::app::{Action, App, Switch, Workspace};
use crate::ui::widgets::common::{button, if_clicked};

pub fn show(app: &App, workspace: &Workspace, context: &Context, scene: Rect, actions: &mut Vec<Action>) {
    let Some(proposer) = workspace.proposer() else {
        return;
    };
    if !app.is_on(Switch::Proposal) {
        return;
    }
    let below_comparison = if workspace.editor().comparison.is_some() {
        110.0
    } else {
        0.0
    };
    let area = Area::new(Id::unique("proposal"))
        .order(Order::Middle)
        .pivot(Align2::LEFT_TOP);
    area.fixed_pos(scene.left_top() + vec2(10.0, 10.0 + below_comparison))
        .show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_width(290.0);
                ui.label(
                    RichText::new(match proposer.example_count() {
                        _ if proposer.proposal().is_none() => "Learning…".into(),
                        0 => "The stripes are proposed from your paint".into(),
                        1 => "The stripes are proposed from 1 other model".into(),
                        many => format!("The stripes are proposed from {many} other models"),
                    })
                    .strong(),
                );
                ui.weak(if proposer.is_working() {
                    "One moment."
                } else {
                    "Dab the right label on any mistake."
                });
                ui.horizontal(|ui| {
                    ui.add_enabled_ui(proposer.proposal().is_some(), |ui| {
                        actions.extend(button(
                            app,
                            ui,
                            "Accept",
                            Action::AcceptProposal,
                            "Turn the stripes into paint",
                        ));
                        actions.extend(button(
                            app,
                            ui,
                            "Least certain",
                            Action::GoToDoubt,
                            "Go to the next uncertain place",
                        ));
                    });
                    actions.extend(if_clicked(
                        ui.button("Dismiss"),
                        Action::Toggle(Switch::Proposal),
                        "Put the proposal away",
                    ));
                });
            });
        });
}
