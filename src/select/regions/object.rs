use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::Paint;

/// The seed's named object, or else its unnamed stretch of the file.
pub fn object_at(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    let name = mesh.object_of(seed);
    let part = mesh.objects.part_of(seed);
    let runs = mesh
        .objects
        .runs()
        .filter(|run| run.part == part || Some(run.name) == name);
    paint.only_shown(runs.flat_map(|run| run.ids()))
}
