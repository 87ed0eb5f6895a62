use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::Paint;

/// The file's polygon that the seed is part of.
pub fn polygon(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    paint.only_shown(mesh.triangles_of(mesh.face_of(seed)).map(TriangleId))
}
