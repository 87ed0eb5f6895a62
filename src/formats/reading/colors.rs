//! Colours in the formats that do not say whether they run to 1 or to 255.

use glam::Vec3;

use crate::labels::{Color, Rgba, rgba_from_unit};

/// Marks an element without a colour.
pub const ABSENT: Vec3 = Vec3::NAN;

/// Sets the colour of element `index`, and marks those that were skipped as having none.
pub fn set(colors: &mut Vec<Vec3>, index: usize, color: [f64; 3]) {
    colors.resize(index, ABSENT);
    colors.push(Vec3::from(color.map(|value| value as f32)));
}

/// The scale is decided once for the whole list, or dark colours on the 255 scale would turn bright.
pub fn on_either_scale(colors: &[Vec3]) -> Vec<Rgba> {
    // Float colours overshoot 1 a little by rounding; whole numbers start at 2.
    let runs_to_255 = colors
        .iter()
        .any(|color| color.is_finite() && color.max_element() >= 2.0);
    on_scale(colors, if runs_to_255 { 255.0 } else { 1.0 })
}

pub fn on_scale(colors: &[Vec3], full: f32) -> Vec<Rgba> {
    let convert = |color: &Vec3| {
        if color.is_finite() {
            rgba_from_unit((color / full).extend(1.0))
        } else {
            Color::PLAIN.opaque()
        }
    };
    colors.iter().map(convert).collect()
}

/// Vertex colours win over face colours, as in MeshLab, unless they are all the same filler.
pub fn choose(per_vertex: Vec<Rgba>, per_triangle: Vec<Rgba>) -> Option<crate::mesh::Attribute<Rgba>> {
    use crate::mesh::{Attribute, Indexing};
    if per_triangle.is_empty() || per_vertex.windows(2).any(|pair| pair[0] != pair[1]) {
        Attribute::per_vertex(per_vertex)
    } else {
        Attribute::new(per_triangle, Indexing::Triangle)
    }
}
