//! Paint as the shader reads it: four bytes for a triangle or a piece. Twin: `shaders/paint.wgsl`.

use crate::labels::{Color, Label, Rgba, TriangleId};
use crate::paint::Appearance;
use crate::scene::{Highlight, Scene, label_code};

pub const UNPAINTED: Rgba = [0; 4];
pub const HIDDEN: Rgba = [255, 0, 0, 0];
pub const PREVIEW_CODE: u8 = 1;

pub fn texel(appearance: Appearance, label: Label, preview: Option<Color>) -> Rgba {
    let with_code = |Color([red, green, blue]): Color, code: u8| [red, green, blue, code];
    match (appearance, preview) {
        (Appearance::Hidden, _) => HIDDEN,
        (Appearance::Unpainted, None) => UNPAINTED,
        // Mixed with paint, it would look like a third label.
        (_, Some(preview)) => with_code(preview, PREVIEW_CODE),
        // A colour map or class 0 colours a triangle that has no label.
        (Appearance::Painted(color), None) => with_code(color, label_code(label).max(PREVIEW_CODE + 1)),
    }
}

/// The colour in which a tool previews the triangle, if it does.
pub fn preview_of(highlight: Option<&Highlight>, triangle: TriangleId) -> Option<Color> {
    let highlight = highlight?;
    highlight
        .triangles
        .binary_search(&triangle)
        .is_ok()
        .then_some(highlight.color)
}

#[inline]
pub fn paint_of(scene: &Scene, highlight: Option<&Highlight>, triangle: TriangleId) -> Rgba {
    let label = scene.outlined_label(triangle, scene.paint.label(scene.source(triangle)));
    texel(
        scene.appearance(triangle),
        label,
        preview_of(highlight, triangle).or_else(|| scene.proposed_color(triangle)),
    )
}
