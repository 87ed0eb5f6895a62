//! The world's axes as the camera sees them. Clicking an end looks from there.

use egui::{Align2, Area, Color32, Context, FontId, Order, Painter, Pos2, Rect, Sense, vec2};
use glam::DVec3;

use crate::app::Action;
use crate::editor::Command;
use crate::space::{Move, View};
use crate::ui::widgets::theme::AXES;

const ARM: f32 = 28.0;
const BALL: f32 = 8.5;

struct AxisEnd {
    axis: usize,
    direction: DVec3,
    at: Pos2,
    /// 1 if it points straight at the eye.
    towards_eye: f32,
}

pub fn show(view: &View, context: &Context, scene: Rect, actions: &mut Vec<Action>) {
    let side = 2.0 * (ARM + BALL);
    let area = Area::new(egui::Id::unique("gizmo")).order(Order::Middle).fade_in(false);
    area.fixed_pos(scene.right_top() + vec2(-side - 10.0, 10.0))
        .show(context, |ui| {
            let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::CLICK);
            let ends = ends_far_to_near(view, rect.center());
            let hovered = response
                .hover_pos()
                .and_then(|at| ends.iter().rposition(|end| end.at.distance(at) <= BALL + 2.0));
            for (index, end) in ends.iter().enumerate() {
                draw(ui.painter(), rect.center(), end);
                if hovered == Some(index) {
                    ui.painter()
                        .circle_stroke(end.at, BALL, (1.5, ui.visuals().strong_text_color()));
                }
            }
            if let Some(index) = hovered
                && response.on_hover_text("Look along this axis (1, 3, 7)").clicked()
            {
                // The end that already faces the eye hides its opposite, so a click on it turns the view round.
                let end = &ends[index];
                let direction = if end.towards_eye > 0.9999 {
                    -end.direction
                } else {
                    end.direction
                };
                actions.push(Action::Edit(Command::Navigate(Move::LookFrom(direction))));
            }
        });
}

fn ends_far_to_near(view: &View, center: Pos2) -> Vec<AxisEnd> {
    let camera_from_world = view.camera.axes().transpose();
    let mut ends = Vec::new();
    for (axis, positive) in DVec3::AXES.into_iter().enumerate() {
        for direction in [positive, -positive] {
            let seen = (camera_from_world * direction).as_vec3();
            ends.push(AxisEnd {
                axis,
                direction,
                at: center + vec2(seen.x, -seen.y) * ARM,
                towards_eye: seen.z,
            });
        }
    }
    ends.sort_by(|a, b| a.towards_eye.total_cmp(&b.towards_eye));
    ends
}

fn draw(painter: &Painter, center: Pos2, end: &AxisEnd) {
    let color = AXES[end.axis];
    if end.direction[end.axis] > 0.0 {
        painter.line_segment([center, end.at], (2.0, color));
        painter.circle_filled(end.at, BALL, color);
        painter.text(
            end.at,
            Align2::CENTER_CENTER,
            ["X", "Y", "Z"][end.axis],
            FontId::monospace(11.0),
            Color32::BLACK,
        );
    } else {
        painter.circle(end.at, BALL - 2.5, color.gamma_multiply(0.25), (1.0, color));
    }
}
