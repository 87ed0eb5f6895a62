//! Paint as the shader reads it: four bytes for a triangle or a piece. Twin: `shaders/paint.wgsl`.

use crate::labels::{Color, Label, Rgba, TriangleId, rgba_from_unit};
use crate::paint::Appearance;
use crate::scene::{Highlight, Scene, label_code};

pub const UNPAINTED: Rgba = [0; 4];
pub const HIDDEN: Rgba = [255, 0, 0, 0];
const PREVIEW_CODE: u8 = 1;
/// How much of the colour under it a preview covers.
const PREVIEW_COVER: f32 = 0.55;

pub fn texel(appearance: Appearance, label: Label, preview: Option<Color>) -> Rgba {
    let with_code = |Color([red, green, blue]): Color, code: u8| [red, green, blue, code];
    match (appearance, preview) {
        (Appearance::Hidden, _) => HIDDEN,
        (Appearance::Unpainted, None) => UNPAINTED,
        (Appearance::Unpainted, Some(preview)) => with_code(preview, PREVIEW_CODE),
        // A colour map or class 0 colours a triangle that has no label.
        (Appearance::Painted(color), None) => with_code(color, label_code(label).max(PREVIEW_CODE + 1)),
        (Appearance::Painted(color), Some(preview)) => {
            let mixed = color.to_unit().lerp(preview.to_unit(), PREVIEW_COVER);
            with_code(Color::from_rgba(rgba_from_unit(mixed.extend(1.0))), label_code(label))
        }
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
    texel(scene.appearance(triangle), label, preview_of(highlight, triangle))
}
