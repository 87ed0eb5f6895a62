use super::flood::Flood;
use crate::mesh::Mesh;
use crate::paint::{Appearance, Edit, Paint};
use crate::{Error, Result};

/// Gives each smooth patch of the unpainted surface a label that is neither in use nor named.
pub fn split_by_creases(mesh: &Mesh, paint: &Paint, crease_degrees: f64) -> Result<Edit> {
    let mut free_labels = paint.free_labels();
    let mut flood = Flood::new(mesh, crease_degrees).across_cracks();
    let mut edit = Edit::default();
    let is_unpainted = |triangle| paint.appearance(triangle) == Appearance::Unpainted;
    for seed in mesh.triangle_ids() {
        if flood.has_reached(seed) || !is_unpainted(seed) || mesh.normal(seed).is_none() {
            continue;
        }
        let Some(label) = free_labels.next() else {
            return Err(Error::Failed(format!(
                "creases of {crease_degrees} degrees make more patches than the 65535 labels; use a larger angle"
            )));
        };
        edit.labels.extend(
            flood
                .spread(seed, is_unpainted)
                .into_iter()
                .map(|triangle| (triangle, label)),
        );
    }
    Ok(edit)
}
