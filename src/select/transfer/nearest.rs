//! Each triangle takes the labels of the nearest surface of the other model.

use glam::DMat4;
use rayon::prelude::*;

use super::alignment::{MOST_FAR_SHARE, far_distance};
use crate::Result;
use crate::labels::{Label, Labelling, Pieces, TriangleId};
use crate::mesh::Mesh;
use crate::pick::Picker;
use crate::select::detail::{Canvas, Original, WALL, typical_piece_size};
use crate::select::parts::surface::Surface;
use crate::space::numbers::readable;

/// For each triangle of a mesh, the nearest one of another that faces the same way, with its distance.
pub fn counterparts(
    (mesh, own_surface): (&Mesh, &Surface),
    other_from_mesh: DMat4,
    (other, other_surface): (&Picker, &Surface),
    reach: f64,
) -> Vec<Option<(TriangleId, f64)>> {
    other.prepare();
    let other_mesh: &Mesh = other.mesh();
    let wall = WALL * own_surface.unit_length();
    let counterpart = |triangle: TriangleId| {
        let normal = other_from_mesh
            .transform_vector3(own_surface.node(mesh, triangle).normal.as_dvec3())
            .as_vec3();
        let handicap = |near| {
            let alignment = f64::from(other_surface.node(other_mesh, near).normal.dot(normal)).min(1.0);
            if alignment < -0.1 {
                return wall;
            }
            // Where parts cut through each other or lie flush, several triangles are equally near. The most alike wins.
            let [own_area, other_area] = [mesh.triangle_area(triangle), other_mesh.triangle_area(near)];
            let size_difference = (own_area - other_area).abs() / (own_area + other_area).max(f64::MIN_POSITIVE);
            wall * (0.03 * (1.0 - alignment) + 1e-4 * size_difference)
        };
        let closest = other.closest(
            other_from_mesh.transform_point3(mesh.geometry.centroid(triangle)),
            reach,
            handicap,
        )?;
        Some((closest.triangle, closest.distance))
    };
    (0..mesh.triangle_count() as u32)
        .into_par_iter()
        .map(TriangleId)
        .map(counterpart)
        .collect()
}

/// Without a `detail`, pieces are about as fine as they were. Also returns a warning if the two models do not lie
/// on each other.
pub fn transfer(
    mesh: &Mesh,
    (other, from): (&Picker, &Labelling),
    detail: Option<f64>,
) -> Result<(Labelling, Option<String>)> {
    let (own_surface, other_surface) = rayon::join(|| Surface::new(mesh), || Surface::new(other.mesh()));
    let found = counterparts(
        (mesh, &own_surface),
        DMat4::IDENTITY,
        (other, &other_surface),
        f64::INFINITY,
    );
    let labels: Vec<Label> = found
        .iter()
        .map(|near| near.map_or(Label::NONE, |(triangle, _)| from.labels()[triangle.index()]))
        .collect();
    let far = far_distance(mesh);
    let is_far = |triangle: &TriangleId| found[triangle.index()].is_none_or(|(_, distance)| distance > far);
    let far_share = mesh
        .triangle_ids()
        .filter(is_far)
        .map(|triangle| mesh.triangle_area(triangle))
        .sum::<f64>()
        / mesh.area();
    let warning = (far_share > MOST_FAR_SHARE).then(|| {
        let percent = (100.0 * far_share).round();
        let far = readable(far);
        format!("the two models do not lie on each other: {percent}% of this one is more than {far} from the other")
    });
    let mut pieces = Default::default();
    if let Some(size) = detail.or_else(|| typical_piece_size(other.mesh(), &from.split)) {
        let twins: Vec<_> = found.iter().map(|near| near.map(|(triangle, _)| triangle)).collect();
        let pieces_of = &|triangle| from.pieces(triangle);
        let original = Original {
            picker: other,
            pieces_of,
            original_from_copy: DMat4::IDENTITY,
            twins: &twins,
            paints: &Some,
            reach: f64::INFINITY,
        };
        let canvas = Canvas {
            mesh,
            size,
            old: &|triangle| Pieces::Whole(labels[triangle.index()]),
            may_replace: &|_| true,
        };
        pieces = original.copy_onto(mesh.triangle_ids().collect(), &canvas)?;
    }
    Ok((Labelling::with_pieces(labels, pieces, from.palette().clone()), warning))
}
