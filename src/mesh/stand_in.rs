//! A simplified copy of a large mesh, for frames that must be quick. Nothing is ever picked on it.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::{Attribute, Coordinates, Draft, Indexing, Mesh, TriangleId};

pub(crate) struct StandIn {
    pub mesh: Arc<Mesh>,
    /// For each simplified triangle, a full-detail one at the same place, whose paint it shows.
    pub sources: Vec<TriangleId>,
}

impl StandIn {
    pub fn new(full: &Mesh, triangle_budget: usize) -> Option<Self> {
        let (origin, radius) = (full.origin(), full.drawn_bounds.radius());
        let unit_position =
            |vertex| Some(((full.position(vertex) - origin) / radius).as_vec3()).filter(|p| p.is_finite());
        let all_vertices = (0..full.vertex_count() as u32).into_par_iter();
        let positions: Vec<Vec3> = all_vertices.map(|vertex| unit_position(vertex).unwrap_or_default()).collect();
        let adapter = meshopt::VertexDataAdapter::new(bytemuck::cast_slice(&positions), size_of::<Vec3>(), 0).ok()?;
        // Clustering is quick and joins STL's separate triangles. Collapsing edges after it keeps the shape.
        let all = full.data.triangles.as_flattened();
        let clustered =
            meshopt::simplify_sloppy(all, &adapter, (3 * 6 * triangle_budget).min(all.len() / 6 * 3), 1.0, None);
        let collapsed =
            meshopt::simplify(&clustered, &adapter, 3 * triangle_budget, 0.05, meshopt::SimplifyOptions::Sparse, None);
        // Collapsing gives up on a tangle of non-manifold edges, and clustering never does.
        let corners = match collapsed.len() > 4 * triangle_budget {
            true => meshopt::simplify_sloppy(&collapsed, &adapter, 3 * triangle_budget, 1.0, None),
            false => collapsed,
        };
        drop(positions);

        let mut place_of_vertex = vec![0u32; full.vertex_count()];
        for (place, &vertex) in full.data.triangles.as_flattened().iter().enumerate() {
            place_of_vertex[vertex as usize] = place as u32;
        }
        let source = |vertex: u32| TriangleId(place_of_vertex[vertex as usize] / 3);
        let color = |&vertex: &u32| {
            full.color_at(source(vertex), DVec3::AXES[place_of_vertex[vertex as usize] as usize % 3]).opaque()
        };
        let is_colored = full.data.colors.is_some() || !full.data.materials.is_empty();
        let draft = Draft {
            positions: Coordinates::Double(corners.iter().map(|&vertex| full.position(vertex)).collect()),
            triangles: (0..corners.len() as u32 / 3).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect(),
            colors: is_colored
                .then(|| Attribute { values: corners.iter().map(color).collect(), indexing: Indexing::Vertex }),
            ..Draft::default()
        };
        let sources = corners.iter().step_by(3).map(|&vertex| source(vertex)).collect();
        Some(Self { mesh: Arc::new(Mesh::from_draft(draft).ok()?), sources })
    }
}
