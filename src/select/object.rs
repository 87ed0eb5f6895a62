use crate::mesh::{Mesh, ObjectRun, TriangleId};
use crate::paint::Paint;
use crate::{Error, Result};

/// Every object of that name, with the groups inside an OBJ object of that name.
pub fn object_named(mesh: &Mesh, paint: &Paint, name: &str) -> Result<Vec<TriangleId>> {
    let has_the_name = |run: &ObjectRun| {
        let rest = run.name.strip_prefix(name);
        run.part.is_some() && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    let runs: Vec<ObjectRun> = mesh.object_runs().filter(has_the_name).collect();
    if runs.is_empty() {
        return Err(Error::Failed(format!("the model has no object named '{name}'")));
    }
    Ok(paint.only_shown(runs.iter().flat_map(ObjectRun::ids)))
}

/// The seed's named object, or else its unnamed stretch of the file.
pub fn object_at(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    let name = mesh.object_of(seed);
    let part = mesh.part_of(seed);
    let runs = mesh.object_runs().filter(|run| run.part == part || Some(run.name) == name);
    paint.only_shown(runs.flat_map(|run| run.ids()))
}
