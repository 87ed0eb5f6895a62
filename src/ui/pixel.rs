//! One pixel: the triangles on its ray, and a magnified patch of how one of them is rasterized.

use egui::{Button, Color32, Rect, RichText, Sense, Shape, Ui, Vec2, vec2};
use glam::DVec2;

use super::theme::ACCENT;
use super::widgets::{closed_path, heading};
use crate::app::Action;
use crate::editor::Editor;
use crate::mesh::TriangleId;
use crate::space::PixelPos;
use crate::space::clip::{Polygon, clip_polygon};
use crate::space::numbers::{readable, readable_vector};
use crate::trace::{Clipped, Explanation, covered_samples};

const REACH: i64 = 4;
const CELL: f32 = 24.0;
const MOST_LISTED: usize = 200;

pub fn show(editor: &Editor, explanation: &Explanation, ui: &mut Ui, actions: &mut Vec<Action>) {
    let Some(at) = explanation.at else {
        ui.label(explanation.verdict());
        return;
    };
    heading(ui, &format!("Pixel {}, {}: near to far", at.x.floor(), at.y.floor()));
    if explanation.history.is_empty() {
        ui.label("The ray meets no triangle.");
    }
    for event in explanation.history.iter().take(MOST_LISTED) {
        let (triangle, distance) = (event.crossing.triangle, readable(event.crossing.t));
        let row = Button::selectable(
            explanation.triangle == Some(triangle),
            format!("triangle {triangle} at {distance}: {}", event.fate),
        );
        if ui.add(row).on_hover_text("Show this triangle's clipping and coverage").clicked() {
            actions.push(Action::ExplainTriangle(triangle));
        }
    }
    let Some((triangle, clipped)) = explanation.triangle.zip(explanation.clipped.as_ref()) else { return };
    heading(ui, &format!("Triangle {triangle}: coverage"));
    ui.horizontal_top(|ui| {
        patch(editor, ui, explanation, triangle, at);
        ui.add(
            egui::Label::new(
                RichText::new("Each cell is a pixel, and each dot a sample. Filled dots are covered.").small().weak(),
            )
            .wrap(),
        );
    });
    if let Some(coverage) = &explanation.coverage {
        ui.label(RichText::new("Edge values at this pixel's samples, positive inside").small().weak());
        for sample in &coverage.samples {
            let [a, b, c] = sample.edge_values.to_array().map(readable);
            ui.monospace(format!("{a:>12} {b:>12} {c:>12}  {}", if sample.covered { "in" } else { "out" }));
        }
        ui.label(RichText::new("Barycentric weights: on screen, and perspective-correct").small().weak());
        ui.monospace(readable_vector(coverage.screen_weights));
        ui.monospace(readable_vector(coverage.weights));
    }
    heading(ui, &format!("Triangle {triangle}: clipping"));
    ui.horizontal_top(|ui| {
        clipping(editor, ui, explanation, triangle, clipped);
        ui.vertical(|ui| {
            ui.label(clipped.summary());
            for corner in &clipped.pixels {
                ui.monospace(format!("{:.2}, {:.2}", corner.x, corner.y));
            }
        });
    });
}

fn patch(editor: &Editor, ui: &mut Ui, explanation: &Explanation, triangle: TriangleId, at: PixelPos) {
    let side = (2 * REACH + 1) as f32;
    let (response, painter) = ui.allocate_painter(Vec2::splat(side * CELL), Sense::hover());
    let (rect, first) = (response.rect, DVec2::from(at).floor() - REACH as f64);
    let place = |pixel: DVec2| rect.min + Vec2::from((pixel - first).as_vec2().to_array()) * CELL;
    let (ink, rule) = (ui.visuals().text_color(), ui.visuals().weak_text_color().gamma_multiply(0.4));
    painter.rect_filled(rect, 0.0, ui.visuals().extreme_bg_color);

    let mut outline: Polygon<DVec2> =
        explanation.clipped.iter().flat_map(|clipped| &clipped.pixels).map(|&corner| DVec2::from(corner)).collect();
    for axis in 0..2 {
        outline = clip_polygon(&outline, |corner| (corner - first)[axis] + 1.0);
        outline = clip_polygon(&outline, |corner| (first - corner)[axis] + f64::from(side) + 1.0);
    }
    polygon(&painter, &outline.iter().map(|&corner| place(corner)).collect::<Vec<_>>());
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
    for (sample, is_covered) in
        covered_samples(&explanation.frame, editor.mesh().corners(triangle), at, REACH, editor.style().samples)
    {
        painter.circle(
            place(sample),
            1.8,
            if is_covered { ink } else { Color32::TRANSPARENT },
            (0.8, if is_covered { ink } else { rule }),
        );
    }
}

/// A fan of plain triangles, because egui's feathering shoots spikes out of thin polygons.
fn polygon(painter: &egui::Painter, corners: &[egui::Pos2]) {
    let mut mesh = egui::Mesh::default();
    for &corner in corners {
        mesh.colored_vertex(corner, ACCENT.gamma_multiply(0.25));
    }
    for last in 2..corners.len() as u32 {
        mesh.add_triangle(0, last - 1, last);
    }
    painter.add(mesh);
    closed_path(painter, corners, (1.5, ACCENT).into());
}

/// The viewport, the whole triangle dashed, and what is left of it.
fn clipping(editor: &Editor, ui: &mut Ui, explanation: &Explanation, triangle: TriangleId, clipped: &Clipped) {
    let (frame, ink) = (&explanation.frame, ui.visuals().weak_text_color());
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
    let whole = editor.mesh().corners(triangle).map(|corner| frame.project(corner).map(place));
    if let [Some(a), Some(b), Some(c)] =
        whole.map(|corner| corner.filter(|at| at.distance(response.rect.center()) < 5000.0))
    {
        painter.extend(Shape::dashed_line(&[a, b, c, a], (1.0, ink), 4.0, 3.0));
    }
    polygon(&painter, &clipped.pixels.iter().copied().map(place).collect::<Vec<_>>());
}
