//! One pixel: the triangles on its ray, and a magnified patch of how one of them is rasterized.

use egui::{Align2, Button, Color32, FontId, Rect, RichText, Sense, Shape, Ui, Vec2, pos2, vec2};
use glam::DVec2;

use crate::app::{Action, App};
use crate::editor::Editor;
use crate::labels::{Color, TriangleId};
use crate::space::PixelPos;
use crate::space::clip::{Polygon, clip_polygon};
use crate::space::numbers::readable;
use crate::trace::{Clipped, Explanation, covered_samples, nearest_edge_pixel};
use crate::ui::overlay::guides::arrow;
use crate::ui::overlay::strokes;
use crate::ui::widgets::common::{closed_path, heading, remark};
use crate::ui::widgets::matrix;
use crate::ui::widgets::theme::{ACCENT, from_color};

const REACH: i64 = 4;
const CELL: f32 = 24.0;
const MOST_LISTED: usize = 200;

pub fn show(editor: &Editor, explanation: &Explanation, ui: &mut Ui, actions: &mut Vec<Action>) {
    if explanation.at.is_none() {
        ui.label(explanation.verdict());
        return;
    }
    history(explanation, ui, actions);
    if explanation.is_culled() {
        facing(editor, explanation, ui);
        clipping(editor, explanation, ui);
    } else {
        samples(editor, explanation, ui, actions);
        facing(editor, explanation, ui);
        clipping(editor, explanation, ui);
        edge_values(explanation, ui);
        weights(explanation, ui);
    }
}

/// The samples come from the CPU renderer, which cannot run a shader.
pub fn warn_of_shader(app: &App, ui: &mut Ui) {
    let Some(shader) = app.shader() else { return };
    let text = if shader.has_vertex {
        "This is the model before the shader, which moves its vertices. The picture differs from what is explained here."
    } else {
        "The colours here are those before the shader. The pixel on screen has the colour that the shader returns."
    };
    ui.colored_label(ui.visuals().warn_fg_color, text);
}

pub fn history(explanation: &Explanation, ui: &mut Ui, actions: &mut Vec<Action>) {
    let Some(at) = explanation.at else { return };
    heading(ui, &format!("Pixel {}, {}: near to far", at.x.floor(), at.y.floor()));
    if explanation.history.is_empty() {
        ui.label("The ray meets no triangle.");
    }
    for event in explanation.history.iter().take(MOST_LISTED) {
        let triangle = event.crossing.triangle;
        let distance = matrix::digits(ui.ctx()).of(event.crossing.t);
        let row = Button::selectable(
            explanation.triangle == Some(triangle),
            format!("triangle {triangle} at depth {distance}: {}", event.fate),
        );
        if ui.add(row).on_hover_text("Explain this triangle").clicked() {
            actions.push(Action::ExplainTriangle(triangle));
        }
    }
}

pub fn samples(editor: &Editor, explanation: &Explanation, ui: &mut Ui, actions: &mut Vec<Action>) {
    let (Some(at), Some(triangle), Some(resolve)) = (explanation.at, explanation.triangle, &explanation.resolve) else {
        return;
    };
    heading(
        ui,
        &format!(
            "Triangle {triangle} has {} of {} samples",
            resolve.count_of(triangle),
            resolve.samples.len()
        ),
    );
    ui.horizontal_top(|ui| {
        actions.extend(patch(editor, ui, explanation, triangle, at).map(Action::ExplainPixel));
        ui.vertical(|ui| {
            for sample in &resolve.samples {
                color_line(ui, sample.color, &sample.owner());
            }
            ui.separator();
            color_line(ui, resolve.color, "their average");
            if ui
                .button("Go to its edge")
                .on_hover_text("The nearest pixel that this triangle covers only in part")
                .clicked()
            {
                let corners = editor.mesh().corners(triangle);
                actions.extend(
                    nearest_edge_pixel(&explanation.frame, corners, at, editor.style().samples)
                        .map(Action::ExplainPixel),
                );
            }
        });
    });
    remark(
        ui,
        "Each cell is a pixel, and each dot a sample. The triangle covers the filled dots. The pixel's colour is the average of its samples.",
    );
}

fn color_line(ui: &mut Ui, color: Color, text: &str) {
    ui.horizontal(|ui| {
        let (swatch, _) = ui.allocate_exact_size(vec2(24.0, 24.0), Sense::hover());
        ui.painter().rect(
            swatch,
            3.0,
            from_color(color),
            (1.0, ui.visuals().weak_text_color()),
            egui::StrokeKind::Inside,
        );
        ui.label(RichText::new(format!("{text}\n{color}")).size(11.0));
    });
}

pub fn facing(editor: &Editor, explanation: &Explanation, ui: &mut Ui) {
    let Some((triangle, facing)) = explanation.triangle.zip(explanation.facing) else {
        return;
    };
    heading(ui, &format!("Triangle {triangle}: front or back"));
    ui.horizontal_top(|ui| {
        corner_order(
            editor
                .mesh()
                .corners(triangle)
                .map(|corner| explanation.frame.project(corner)),
            ui,
        );
        ui.add(egui::Label::new(facing.corner_order()).wrap());
    });
    for (name, value, sentence) in facing.figures() {
        ui.monospace(format!("{name:<13}{value}"));
        remark(ui, sentence);
    }
}

/// The triangle as it lies on screen, with an arrow from each corner to the next.
fn corner_order(corners: [Option<PixelPos>; 3], ui: &mut Ui) {
    let [Some(a), Some(b), Some(c)] = corners.map(|corner| corner.map(|at| pos2(at.x as f32, at.y as f32))) else {
        return;
    };
    let (response, painter) = ui.allocate_painter(vec2(130.0, 96.0), Sense::hover());
    painter.rect_filled(response.rect, 3.0, ui.visuals().extreme_bg_color);
    let bounds = Rect::from_points(&[a, b, c]);
    let area = response.rect.shrink(16.0);
    let scale = (area.size() / bounds.size().max(Vec2::splat(1e-6))).min_elem();
    let corners = [a, b, c].map(|corner| area.center() + (corner - bounds.center()) * scale);
    let middle = corners[0] + ((corners[1] - corners[0]) + (corners[2] - corners[0])) / 3.0;
    for (place, corner) in corners.into_iter().enumerate() {
        arrow(&painter, corner, corners[(place + 1) % 3], ACCENT);
        let at = corner + (corner - middle).normalized() * 9.0;
        painter.text(
            at,
            Align2::CENTER_CENTER,
            place + 1,
            FontId::proportional(12.0),
            ui.visuals().text_color(),
        );
    }
}

pub fn clipping(editor: &Editor, explanation: &Explanation, ui: &mut Ui) {
    let Some((triangle, clipped)) = explanation.triangle.zip(explanation.clipped.as_ref()) else {
        return;
    };
    heading(ui, &format!("Triangle {triangle}: clipping"));
    ui.horizontal_top(|ui| {
        what_is_left(editor, ui, explanation, triangle, clipped);
        ui.vertical(|ui| {
            ui.label(clipped.summary());
            for corner in &clipped.pixels {
                ui.monospace(format!("{:.2}, {:.2}", corner.x, corner.y));
            }
        });
    });
}

fn edge_values(explanation: &Explanation, ui: &mut Ui) {
    let Some(coverage) = &explanation.coverage else { return };
    heading(ui, "Edge functions");
    remark(
        ui,
        "Each edge's function is positive on its inner side. A sample is in the triangle if all three are positive there.",
    );
    for sample in &coverage.samples {
        let [a, b, c] = sample.edge_values.to_array().map(readable);
        ui.monospace(format!(
            "{a:>12} {b:>12} {c:>12}  {}",
            if sample.covered { "in" } else { "out" }
        ));
    }
}

pub fn weights(explanation: &Explanation, ui: &mut Ui) {
    let Some(coverage) = &explanation.coverage else { return };
    heading(ui, "The corners' barycentric weights");
    remark(
        ui,
        "On screen: the share of the triangle's area that lies opposite each corner.",
    );
    figures(ui, &coverage.screen_weights.to_array());
    remark(
        ui,
        "On the surface: each divided by its corner's w, and scaled to add up to 1. Colours and textures use these.",
    );
    figures(ui, &coverage.weights.to_array());
}

fn figures(ui: &mut Ui, numbers: &[f64]) {
    ui.label(
        RichText::new(matrix::digits(ui.ctx()).of_each(numbers))
            .monospace()
            .size(15.0)
            .strong(),
    );
}

/// Returns the pixel that was clicked in it.
fn patch(
    editor: &Editor,
    ui: &mut Ui,
    explanation: &Explanation,
    triangle: TriangleId,
    at: PixelPos,
) -> Option<PixelPos> {
    let side = (2 * REACH + 1) as f32;
    let (response, painter) = ui.allocate_painter(Vec2::splat(side * CELL), Sense::CLICK);
    let rect = response.rect;
    let first = DVec2::from(at).floor() - REACH as f64;
    let place = |pixel: DVec2| rect.min + Vec2::from((pixel - first).as_vec2().to_array()) * CELL;
    let ink = ui.visuals().text_color();
    let rule = ui.visuals().weak_text_color().gamma_multiply(0.4);
    painter.rect_filled(rect, 0.0, ui.visuals().extreme_bg_color);

    let mut outline: Polygon<DVec2> = explanation
        .clipped
        .iter()
        .flat_map(|clipped| &clipped.pixels)
        .map(|&corner| DVec2::from(corner))
        .collect();
    for axis in 0..2 {
        outline = clip_polygon(&outline, |corner| (corner - first)[axis] + 1.0);
        outline = clip_polygon(&outline, |corner| (first - corner)[axis] + f64::from(side) + 1.0);
    }
    polygon(
        &painter,
        &outline.iter().map(|&corner| place(corner)).collect::<Vec<_>>(),
    );
    for line in 0..=2 * REACH + 1 {
        painter.hline(rect.x_range(), rect.min.y + line as f32 * CELL, (1.0, rule));
        painter.vline(rect.min.x + line as f32 * CELL, rect.y_range(), (1.0, rule));
    }
    painter.rect_stroke(
        Rect::from_center_size(rect.center(), Vec2::splat(CELL)),
        0.0,
        (1.5, ink),
        egui::StrokeKind::Middle,
    );
    for (sample, is_covered) in covered_samples(
        &explanation.frame,
        editor.mesh().corners(triangle),
        at,
        REACH,
        editor.style().samples,
    ) {
        painter.circle(
            place(sample),
            1.8,
            if is_covered { ink } else { Color32::TRANSPARENT },
            (0.8, if is_covered { ink } else { rule }),
        );
    }
    if !response.clicked() {
        return None;
    }
    let clicked = (response.interact_pointer_pos()? - rect.min) / CELL;
    Some((first + DVec2::new(clicked.x.into(), clicked.y.into()).floor() + 0.5).into())
}

fn polygon(painter: &egui::Painter, corners: &[egui::Pos2]) {
    strokes::fill(painter, corners.to_vec(), ACCENT.gamma_multiply(0.25));
    closed_path(painter, corners, (1.5, ACCENT).into());
}

/// The viewport, the whole triangle dashed, and what is left of it.
fn what_is_left(editor: &Editor, ui: &mut Ui, explanation: &Explanation, triangle: TriangleId, clipped: &Clipped) {
    let frame = &explanation.frame;
    let ink = ui.visuals().weak_text_color();
    let (response, painter) = ui.allocate_painter(vec2(170.0, 120.0), Sense::hover());
    let extent = frame.viewport.extent().as_vec2();
    let half = vec2(extent.x, -extent.y) * (60.0 / extent.x).min(42.0 / extent.y);
    let place = |at: PixelPos| {
        response.rect.center() + Vec2::from(frame.viewport.ndc_from_pixel(at).as_vec2().to_array()) * half
    };
    painter.rect_filled(response.rect, 0.0, ui.visuals().extreme_bg_color);
    painter.rect_stroke(
        Rect::from_center_size(response.rect.center(), 2.0 * half.abs()),
        0.0,
        (1.0, ink),
        egui::StrokeKind::Middle,
    );
    let whole = editor
        .mesh()
        .corners(triangle)
        .map(|corner| frame.project(corner).map(place));
    if let [Some(a), Some(b), Some(c)] =
        whole.map(|corner| corner.filter(|at| at.distance(response.rect.center()) < 5000.0))
    {
        painter.extend(Shape::dashed_line(&[a, b, c, a], (1.0, ink), 4.0, 3.0));
    }
    polygon(&painter, &clipped.pixels.iter().copied().map(place).collect::<Vec<_>>());
}
