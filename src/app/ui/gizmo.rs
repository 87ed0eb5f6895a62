//! The world's axes as the camera sees them. Clicking an end looks from there.

use egui::{Align2, Area, Color32, Context, FontId, Order, Rect, Sense, vec2};
use glam::DVec3;

use super::theme::AXES;
use crate::app::action::Action;
use crate::app::viewer::Viewer;
use crate::editor::Command;
use crate::space::Move;

const ARM: f32 = 28.0;
const BALL: f32 = 8.5;

pub fn show(viewer: &mut Viewer, context: &Context, scene: Rect) {
    let camera_from_world = viewer.document.editor.view.camera.axes().transpose();
    let side = 2.0 * (ARM + BALL);
    Area::new(egui::Id::unique("gizmo"))
        .order(Order::Middle)
        .fade_in(false)
        .fixed_pos(scene.right_top() + vec2(-side - 10.0, 10.0))
        .show(context, |ui| {
            let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::CLICK);
            let end = |(axis, sign): (usize, f64)| {
                let seen = (camera_from_world * DVec3::AXES[axis] * sign).as_vec3();
                (seen.z, rect.center() + vec2(seen.x, -seen.y) * ARM, axis, sign)
            };
            let mut ends: Vec<_> = (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).map(end).collect();
            ends.sort_by(|a, b| a.0.total_cmp(&b.0));
            let hovered = response.hover_pos().and_then(|at| ends.iter().rfind(|end| end.1.distance(at) <= BALL + 2.0));
            for end @ &(_, at, axis, sign) in &ends {
                let painter = ui.painter();
                if sign > 0.0 {
                    painter.line_segment([rect.center(), at], (2.0, AXES[axis]));
                    painter.circle_filled(at, BALL, AXES[axis]);
                    painter.text(
                        at,
                        Align2::CENTER_CENTER,
                        ["X", "Y", "Z"][axis],
                        FontId::monospace(11.0),
                        Color32::BLACK,
                    );
                } else {
                    painter.circle(at, BALL - 2.5, AXES[axis].gamma_multiply(0.25), (1.0, AXES[axis]));
                }
                if hovered == Some(end) {
                    painter.circle_stroke(at, BALL, (1.5, ui.visuals().strong_text_color()));
                }
            }
            if let Some(&(towards_eye, _, axis, sign)) =
                hovered.filter(|_| response.on_hover_text("Look along this axis (1, 3, 7)").clicked())
            {
                // The end that already faces the eye hides its opposite, so a click on it turns the view round.
                let direction = DVec3::AXES[axis] * if towards_eye > 0.9999 { -sign } else { sign };
                viewer.pending.push(Action::Edit(Command::Navigate(Move::LookFrom(direction))));
            }
        });
}
