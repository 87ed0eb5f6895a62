//! NDC depth against distance from the eye.

use egui::{Align2, FontId, Sense, Shape, Ui, pos2, vec2};

use crate::space::numbers::readable;
use crate::space::{Convention, View};
use crate::trace::Explanation;
use crate::ui::widgets::common::heading;
use crate::ui::widgets::matrix;
use crate::ui::widgets::theme::ACCENT;

pub fn show(view: &View, convention: Convention, explanation: Option<&Explanation>, ui: &mut Ui) {
    heading(ui, "NDC z against the depth, -z");
    let distance = explanation.and_then(|explanation| Some(-explanation.point.as_ref()?.camera.z));
    plot(view, convention, distance, ui);
}

fn plot(view: &View, convention: Convention, point_distance: Option<f64>, ui: &mut Ui) {
    let volume = view.frame().volume;
    let ink = ui.visuals().weak_text_color();
    let digits = matrix::digits(ui.ctx());
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width() - 12.0, 130.0), Sense::hover());
    let plot = egui::Rect::from_min_max(response.rect.min + vec2(22.0, 6.0), response.rect.max - vec2(6.0, 18.0));
    let lowest = if convention == Convention::OpenGl { -1.0 } else { 0.0 };
    let place = |distance: f64| {
        let across = (distance - volume.near) / (volume.far - volume.near);
        let depth = volume.ndc_depth(distance, convention)?;
        Some((
            plot.lerp_inside(vec2(across as f32, ((1.0 - depth) / (1.0 - lowest)) as f32)),
            depth,
        ))
    };
    painter.rect_filled(plot, 2.0, ui.visuals().extreme_bg_color);
    // Steps crowd towards the near plane, where the curve is steep.
    let curve =
        (0..=96).filter_map(|step| place(volume.near + (volume.far - volume.near) * (f64::from(step) / 96.0).powi(3)));
    painter.add(Shape::line(
        curve.map(|(at, _)| at).collect(),
        (1.5, ui.visuals().text_color()),
    ));
    let caption = |at, anchor, text: String, color| {
        painter.text(at, anchor, text, FontId::proportional(13.0), color);
    };
    caption(plot.left_top() - vec2(4.0, 0.0), Align2::RIGHT_TOP, "1".into(), ink);
    caption(
        plot.left_bottom() - vec2(4.0, 0.0),
        Align2::RIGHT_BOTTOM,
        readable(lowest),
        ink,
    );
    caption(
        plot.left_bottom() + vec2(0.0, 3.0),
        Align2::LEFT_TOP,
        format!("near {}", readable(volume.near)),
        ink,
    );
    caption(
        plot.right_bottom() + vec2(0.0, 3.0),
        Align2::RIGHT_TOP,
        format!("far {}", readable(volume.far)),
        ink,
    );
    let inside = point_distance.filter(|distance| (volume.near..=volume.far).contains(distance));
    if let Some((distance, (at, depth))) = inside.zip(inside.and_then(place)) {
        painter.line_segment([pos2(at.x, plot.max.y), at], (1.0, ACCENT));
        painter.circle_filled(at, 3.5, ACCENT);
        caption(
            plot.right_bottom() - vec2(4.0, 4.0),
            Align2::RIGHT_BOTTOM,
            format!("the point: {} at {}", digits.of(depth), digits.of(distance)),
            ui.visuals().text_color(),
        );
    }
}
