//! The figures that are several square pictures with captions.

use egui::{Align2, FontId, Pos2, Rect, Ui, Vec2, vec2};

use crate::course::expression::Digits;
use crate::editor::Editor;
use crate::trace::comparisons::{self, COARSE_SIDE, Variant};
use crate::ui::widgets::common::closed_path;
use crate::ui::widgets::theme::{ACCENT, from_color};

const CAPTION_HEIGHT: f32 = 52.0;
const MOST_IN_A_ROW: usize = 3;
/// Of a larger model, the first stages show only this many vertices and triangles.
const MOST_ELEMENTS: usize = 2000;

/// Room for each of that many pictures, in rows.
fn squares(area: Rect, count: usize) -> Vec<Rect> {
    let columns = count.clamp(1, MOST_IN_A_ROW);
    let rows = count.div_ceil(columns);
    let side = (area.width() / columns as f32 - 16.0)
        .min(area.height() / rows as f32 - CAPTION_HEIGHT - 16.0)
        .max(1.0);
    let pitch = vec2(side + 14.0, side + CAPTION_HEIGHT + 12.0);
    let first = area.center() - pitch * vec2(columns as f32, rows as f32) / 2.0 + Vec2::splat(7.0);
    let square = |place: usize| {
        Rect::from_min_size(
            first + pitch * vec2((place % columns) as f32, (place / columns) as f32),
            Vec2::splat(side),
        )
    };
    (0..count).map(square).collect()
}

fn caption(ui: &Ui, square: Rect, name: &str, text: &str) {
    let write = |below: f32, text: &str, size: f32, ink| {
        ui.painter().text(
            square.center_bottom() + vec2(0.0, below),
            Align2::CENTER_TOP,
            text,
            FontId::proportional(size),
            ink,
        );
    };
    write(6.0, name, 16.0, ui.visuals().strong_text_color());
    write(27.0, text, 13.0, ui.visuals().text_color());
}

fn picture(ui: &Ui, square: Rect, variant: &Variant) {
    let side = variant.pixels.len().isqrt();
    // Each pixel takes a whole number of the screen's, or the screen would add a pattern of its own.
    let cell = (square.width() * ui.pixels_per_point() / side as f32).floor().max(1.0) / ui.pixels_per_point();
    let corner = (square.center() - Vec2::splat(cell * side as f32 / 2.0)).round();
    // A mesh, because egui would feather the edges of single rectangles.
    let mut mesh = egui::Mesh::default();
    for (index, &color) in variant.pixels.iter().enumerate() {
        let at = corner + vec2((index % side) as f32, (index / side) as f32) * cell;
        mesh.add_colored_rect(Rect::from_min_size(at, Vec2::splat(cell)), from_color(color));
    }
    ui.painter().add(mesh);
    caption(ui, square, &variant.name, &variant.caption);
}

pub fn show(variants: crate::Result<Vec<Variant>>, area: Rect, ui: &Ui) {
    let variants = variants.unwrap_or_default();
    for (square, variant) in squares(area, variants.len().max(1)).into_iter().zip(&variants) {
        picture(ui, square, variant);
    }
}

/// The model after each stage of the pipeline.
pub fn stages(editor: &Editor, area: Rect, ui: &Ui) {
    let squares = squares(area, 6);
    for (square, variant) in squares[3..]
        .iter()
        .zip(comparisons::last_stages(&editor.scene(), editor.view()).unwrap_or_default())
    {
        picture(ui, *square, &variant);
    }
    let Ok(frame) = comparisons::square_frame(editor.view(), COARSE_SIDE) else {
        return;
    };
    let mesh = editor.mesh();
    let ink = ui.visuals().text_color();
    let [listed, placed, joined] = [0, 1, 2].map(|stage| {
        ui.painter()
            .rect_filled(squares[stage], 0.0, ui.visuals().extreme_bg_color);
        ui.painter().with_clip_rect(squares[stage])
    });
    let place = |square: Rect, vertex: u32| -> Option<Pos2> {
        let at = frame.project(mesh.position(vertex))?;
        Some(square.lerp_inside(vec2(at.x as f32, at.y as f32) / COARSE_SIDE as f32))
    };
    let line_height = squares[0].height() / 9.0;
    for vertex in 0..mesh.vertex_count().min(MOST_ELEMENTS) as u32 {
        let [x, y, z] = mesh.position(vertex).to_array().map(|number| Digits::Three.of(number));
        let row = squares[0].center_top() + vec2(0.0, (vertex + 1) as f32 * line_height);
        listed.text(
            row,
            Align2::CENTER_CENTER,
            format!("{vertex}: {x:>3} {y:>3} {z:>3}"),
            FontId::monospace(14.0),
            ink,
        );
        if let Some(at) = place(squares[1], vertex) {
            placed.circle_filled(at, 3.5, ACCENT);
            placed.text(
                at + vec2(6.0, -2.0),
                Align2::LEFT_BOTTOM,
                vertex,
                FontId::proportional(14.0),
                ink,
            );
        }
    }
    for triangle in mesh.triangle_ids().take(MOST_ELEMENTS) {
        let corners: Option<Vec<Pos2>> = mesh
            .vertices(triangle)
            .into_iter()
            .map(|vertex| place(squares[2], vertex))
            .collect();
        let stroke = if frame.sees_front(mesh.corners(triangle)) {
            (1.5, ACCENT)
        } else {
            (1.0, ink.gamma_multiply(0.15))
        };
        closed_path(&joined, &corners.unwrap_or_default(), stroke.into());
    }
    caption(ui, squares[0], "1. Vertex list", "x, y and z of each corner");
    caption(ui, squares[1], "2. Vertex shader", "a place in the picture for each");
    caption(ui, squares[2], "3. Assembly", "triangles, clipped and culled");
}
