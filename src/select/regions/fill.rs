use super::flood::Flood;
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::{Appearance, Paint};

/// The triangles of the seed's label that it reaches across edges that bend by at most the angle.
pub fn fill(mesh: &Mesh, paint: &Paint, seed: TriangleId, max_bend_degrees: f64) -> Vec<TriangleId> {
    let is_like_seed =
        |triangle| paint.label(triangle) == paint.label(seed) && paint.appearance(triangle) != Appearance::Hidden;
    Flood::new(mesh, max_bend_degrees)
        .across_cracks()
        .spread(seed, is_like_seed)
}
