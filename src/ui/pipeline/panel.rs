//! The panel that explains the pipeline, with its pages and the observer.

use egui::{Align, Layout, ScrollArea, Ui};

use super::controls::Controls;
use super::observer::ObserverView;
use super::{depth_plot, inspect, pixel};
use crate::app::{Action, App, ObserverSize, Switch, Tab, Workspace};
use crate::space::Convention;
use crate::trace::Explanation;
use crate::trace::wording::MatrixKind;
use crate::ui::widgets::common::{button, convention_switch};
use crate::ui::widgets::matrix;

#[derive(Default)]
pub struct PipelinePanel {
    pub convention: Convention,
    controls: Controls,
    observer: ObserverView,
}

impl PipelinePanel {
    pub fn show_observer(
        &mut self,
        app: &App,
        workspace: &Workspace,
        explanation: Option<&Explanation>,
        ui: &mut Ui,
        actions: &mut Vec<Action>,
    ) {
        let hovered = if workspace.hover().is_some() {
            app.pointer().position
        } else {
            None
        };
        self.observer.show(
            app,
            workspace,
            explanation.and_then(|explanation| explanation.at).or(hovered),
            ui,
            actions,
        );
    }

    pub fn show(
        &mut self,
        app: &App,
        workspace: &Workspace,
        explanation: Option<&Explanation>,
        ui: &mut Ui,
        actions: &mut Vec<Action>,
    ) {
        ui.add_space(4.0);
        ui.horizontal(|ui| header(app, ui, actions));
        ui.separator();
        if app.panels().open_observer() == Some(ObserverSize::Small) {
            self.show_observer(app, workspace, explanation, ui, actions);
            ui.separator();
        }
        let Some(tab) = app.panels().tab else { return };
        if tab == Tab::Pixel && explanation.is_some() {
            pixel::warn_of_shader(app, ui);
        }
        ScrollArea::vertical()
            .id_salt(tab as u8)
            .auto_shrink(false)
            .show(ui, |ui| match (tab, explanation) {
                (Tab::Controls, _) => {
                    self.controls.show(workspace, ui, actions);
                    ui.horizontal(|ui| {
                        convention_switch(ui, &mut self.convention);
                        matrix::digits_switch(ui);
                    });
                    let view = workspace.editor().view();
                    inspect::stage_matrix(view, self.convention, MatrixKind::Projection, ui);
                    depth_plot::show(view, self.convention, explanation, ui);
                }
                (Tab::Point, Some(explanation)) => {
                    inspect::show(workspace.editor().view(), explanation, &mut self.convention, ui)
                }
                (Tab::Pixel, Some(explanation)) => pixel::show(workspace.editor(), explanation, ui, actions),
                (Tab::Point | Tab::Pixel, None) => {
                    ui.label("Press I and click the model, or any other pixel.");
                }
            });
    }
}

fn header(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    for (tab, name) in [
        (Tab::Point, "Point"),
        (Tab::Pixel, "Pixel"),
        (Tab::Controls, "Controls"),
    ] {
        actions.extend(button(
            app,
            ui,
            name,
            Action::Toggle(Switch::Tab(tab)),
            "Show or hide this page",
        ));
    }
    actions.extend(button(
        app,
        ui,
        "Observer",
        Action::Toggle(Switch::Observer),
        "See the camera from outside",
    ));
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if ui.button("Close").clicked() {
            actions.push(Action::ClosePipeline);
        }
    });
}
