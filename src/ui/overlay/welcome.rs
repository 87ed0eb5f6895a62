//! The one line that a newcomer sees above the cube.

use egui::{Align2, Area, Context, Id, Order, Rect, RichText, vec2};

use crate::app::{Action, LESSONS};

pub fn show(context: &Context, scene: Rect, actions: &mut Vec<Action>) {
    let area = Area::new(Id::unique("welcome"))
        .order(Order::Middle)
        .pivot(Align2::CENTER_TOP)
        .fixed_pos(scene.center_top() + vec2(0.0, 18.0));
    area.fade_in(false)
        .default_width(scene.width() - 24.0)
        .show(context, |ui| {
            ui.set_max_width(scene.width() - 24.0);
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.label(
                    RichText::new("Click a triangle, press P for the other projection, drop a file here, or")
                        .size(16.0),
                );
                if ui
                    .link(RichText::new("open the course").size(16.0).underline())
                    .clicked()
                {
                    actions.push(Action::BeginLesson(LESSONS[0].name.into()));
                }
            });
        });
}
