//! A simplified copy of a large mesh, for frames that must be quick. Nothing is ever picked on it.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::{Attribute, Coordinates, Draft, Mesh, Primitive, Rgba, TriangleId};

pub(crate) struct StandIn {
    pub mesh: Arc<Mesh>,
    /// For each simplified triangle, a full-detail one at the same place, whose paint it shows.
    pub sources: Vec<TriangleId>,
}

impl StandIn {
    /// `budget` is for the triangles, and again for the lines and the points, of which an even share is kept.
    pub fn new(full: &Mesh, budget: usize) -> Option<Self> {
        let corners = if full.triangle_count() > budget {
            simplified_corners(full, budget)?
        } else {
            full.data.triangles.concat()
        };
        let mut place_of_vertex = vec![0u32; full.vertex_count()];
        for (place, &vertex) in full.data.triangles.as_flattened().iter().enumerate() {
            place_of_vertex[vertex as usize] = place as u32;
        }
        let source = |vertex: u32| TriangleId(place_of_vertex[vertex as usize] / 3);
        let color = |vertex: u32| {
            full.color_at(source(vertex), DVec3::AXES[place_of_vertex[vertex as usize] as usize % 3]).opaque()
        };
        let mut vertices: Vec<(DVec3, Rgba)> =
            corners.iter().map(|&vertex| (full.position(vertex), color(vertex))).collect();
        let lines = thinned(full, &full.data.lines, budget, &mut vertices);
        let points = thinned(full, &full.data.points, budget, &mut vertices);

        let (positions, colors) = vertices.into_iter().unzip();
        let draft = Draft {
            positions: Coordinates::Double(positions),
            triangles: (0..corners.len() as u32 / 3).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect(),
            colors: Attribute::per_vertex(colors)
                .filter(|_| full.data.colors.is_some() || !full.data.materials.is_empty()),
            lines,
            points,
            ..Draft::default()
        };
        let sources = corners.iter().step_by(3).map(|&vertex| source(vertex)).collect();
        Some(Self { mesh: Arc::new(Mesh::from_draft(draft).ok()?), sources })
    }
}

/// Three of the mesh's own vertex ids for each simplified triangle.
fn simplified_corners(full: &Mesh, budget: usize) -> Option<Vec<u32>> {
    let (origin, radius) = (full.bulk_bounds().center(), full.bulk_bounds().radius());
    let unit_position = |vertex| Some(((full.position(vertex) - origin) / radius).as_vec3()).filter(|p| p.is_finite());
    // A stray piece is drawn in, or the whole bulk would fall into one cluster.
    let all_vertices = (0..full.vertex_count() as u32).into_par_iter();
    let positions: Vec<Vec3> =
        all_vertices.map(|vertex| unit_position(vertex).unwrap_or_default().clamp(-Vec3::ONE, Vec3::ONE)).collect();
    let adapter = meshopt::VertexDataAdapter::new(bytemuck::cast_slice(&positions), size_of::<Vec3>(), 0).ok()?;
    // Clustering is quick and joins STL's separate triangles. Collapsing edges after it keeps the shape.
    let all = full.data.triangles.as_flattened();
    let clustered = meshopt::simplify_sloppy(all, &adapter, (3 * 6 * budget).min(all.len()), 1.0, None);
    let collapsed = meshopt::simplify(
        &clustered,
        &adapter,
        (3 * budget).min(clustered.len()),
        0.05,
        meshopt::SimplifyOptions::Sparse,
        None,
    );
    // Collapsing gives up on a tangle of non-manifold edges, and clustering never does.
    Some(if collapsed.len() > 4 * budget {
        meshopt::simplify_sloppy(&collapsed, &adapter, 3 * budget, 1.0, None)
    } else {
        collapsed
    })
}

fn thinned<const N: usize>(
    full: &Mesh,
    primitives: &[Primitive<N>],
    budget: usize,
    vertices: &mut Vec<(DVec3, Rgba)>,
) -> Vec<Primitive<N>> {
    let copy = |primitive: &Primitive<N>| {
        let first = vertices.len() as u32;
        vertices.extend(
            primitive.vertices.map(|vertex| full.position(vertex)).into_iter().zip(full.primitive_colors(primitive)),
        );
        Primitive { vertices: std::array::from_fn(|end| first + end as u32), material: None }
    };
    primitives.iter().step_by(primitives.len().div_ceil(budget).max(1)).map(copy).collect()
}
