//! The rings of triangles on either side of a label's border.

use crate::labels::{Label, TriangleId};
use crate::mesh::Mesh;
use crate::paint::Paint;

/// The unpainted triangles that share an edge with the label.
pub fn outer_ring(mesh: &Mesh, paint: &Paint, label: Label) -> Vec<TriangleId> {
    let around = paint
        .triangles_with(label)
        .flat_map(|triangle| mesh.element_neighbours(triangle));
    paint.only_shown(around.filter(|&next| paint.label(next) == Label::NONE))
}

/// The label's triangles that share an edge with anything else.
pub fn inner_ring(mesh: &Mesh, paint: &Paint, label: Label) -> Vec<TriangleId> {
    let is_on_border =
        |&triangle: &TriangleId| mesh.element_neighbours(triangle).any(|next| paint.label(next) != label);
    paint.only_shown(paint.triangles_with(label).filter(is_on_border))
}
