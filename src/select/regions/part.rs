use super::flood::Flood;
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::Paint;

/// Everything that is joined to the seed by edges.
pub fn connected_part(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    paint.only_shown(Flood::new(mesh, 180.0).spread(seed, |_| true))
}
