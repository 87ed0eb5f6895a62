//! The axes, planes and arrows of a transform, over the scene.

use egui::{Align2, Color32, FontId, Painter, Pos2, Shape, Stroke, vec2};

use crate::editor::Editor;
use crate::space::clip::Clipper;
use crate::trace::guides::{Guide, GuideKind, transform_guides};
use crate::ui::widgets::common::to_points;
use crate::ui::widgets::theme::{ACCENT, AXES, HALO};

pub fn show(editor: &Editor, painter: &Painter) {
    let clipper = Clipper::new(&editor.view().unbounded_frame());
    let faint = if editor.style().background.is_light() {
        Color32::from_black_alpha(110)
    } else {
        Color32::from_white_alpha(90)
    };
    for Guide { kind, ends, name } in transform_guides(editor.view()) {
        let Some(shown) = clipper.segment(ends) else { continue };
        let [from, to] = shown.map(|end| to_points(painter.ctx(), end.into()));
        let color = match kind {
            GuideKind::WorldAxis(axis) => AXES[axis],
            GuideKind::Ghost => faint,
            GuideKind::Step | GuideKind::Arrow => ACCENT,
        };
        match kind {
            GuideKind::WorldAxis(_) => _ = painter.line_segment([from, to], (1.2, color)),
            GuideKind::Ghost => painter.extend(Shape::dashed_line(&[from, to], (1.0, color), 4.0, 4.0)),
            GuideKind::Step if from == to => _ = painter.circle(to, 4.0, color, (1.5, HALO)),
            GuideKind::Step => line(painter, from, to, color),
            GuideKind::Arrow => arrow(painter, from, to, color),
        }
        if let Some(name) = name {
            let text = painter.layout_no_wrap(name, FontId::proportional(12.0), color);
            let rect = Align2::LEFT_BOTTOM.anchor_size(to + vec2(7.0, -5.0), text.size());
            painter.rect_filled(rect.expand2(vec2(3.0, 1.0)), 3.0, HALO);
            painter.galley(rect.min, text, color);
        }
    }
}

fn line(painter: &Painter, from: Pos2, to: Pos2, color: Color32) {
    for stroke in [Stroke::new(3.5, HALO), Stroke::new(2.0, color)] {
        painter.line_segment([from, to], stroke);
    }
}

pub fn arrow(painter: &Painter, from: Pos2, to: Pos2, color: Color32) {
    line(painter, from, to, color);
    let back = (from - to).normalized() * 9.0;
    let barbs = [to + back + back.rot90() * 0.5, to + back - back.rot90() * 0.5];
    painter.add(Shape::convex_polygon(vec![to, barbs[0], barbs[1]], color, Stroke::NONE));
}
