//! A simplified copy of a large mesh, for frames that must be quick. Nothing is ever picked on it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::{Attribute, Coordinates, Draft, Mesh, Primitive};
use crate::labels::{Rgba, TriangleId};

/// `3 t + k` for corner `k` of the full mesh's triangle `t`.
type Corner = u32;

/// meshopt needs over a hundred bytes for each triangle of an STL, so it is given no more than about this many.
const MOST_FOR_MESHOPT: usize = 400_000;

pub(crate) struct Proxy {
    pub mesh: Arc<Mesh>,
    /// For each simplified triangle, a full-detail one at the same place, whose paint it shows.
    pub sources: Vec<TriangleId>,
}

impl Proxy {
    /// `budget` is for the triangles, and again for the lines and the points, of which an even share is kept.
    pub fn new(full: &Mesh, budget: usize) -> Option<Self> {
        if full.is_cloud() {
            let sources: Vec<TriangleId> = super::cloud::even_sample(full.point_count(), budget)
                .map(TriangleId)
                .collect();
            return Some(Self {
                mesh: Arc::new(full.some_points(&sources).ok()?),
                sources,
            });
        }
        let corners = if full.triangle_count() > budget {
            simplified_corners(full, budget)?
        } else {
            (0..3 * full.triangle_count() as u32).collect()
        };
        let color = |corner: Corner| {
            full.color_at(TriangleId(corner / 3), DVec3::AXES[corner as usize % 3])
                .opaque()
        };
        let mut vertices: Vec<(DVec3, Rgba)> = corners
            .iter()
            .map(|&corner| (full.position(vertex_at(full, corner)), color(corner)))
            .collect();
        let lines = thinned(full, &full.geometry.lines, budget, &mut vertices);
        let points = thinned(full, &full.geometry.points, budget, &mut vertices);

        let (positions, colors) = vertices.into_iter().unzip();
        let is_colored = full.materials.has_own_colors() || !full.materials.list.is_empty();
        let draft = Draft {
            positions: Coordinates::Double(positions),
            triangles: (0..corners.len() as u32 / 3)
                .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
                .collect(),
            colors: if is_colored {
                Attribute::per_vertex(colors)
            } else {
                None
            },
            lines,
            points,
            ..Draft::default()
        };
        let sources = corners
            .iter()
            .step_by(3)
            .map(|&corner| TriangleId(corner / 3))
            .collect();
        Some(Self {
            mesh: Arc::new(Mesh::from_draft(draft).ok()?),
            sources,
        })
    }
}

fn vertex_at(full: &Mesh, corner: Corner) -> u32 {
    full.geometry.triangles.as_flattened()[corner as usize]
}

/// The mesh with its bulk in the cube from -1 to 1.
struct UnitMesh<'a> {
    full: &'a Mesh,
    origin: DVec3,
    scale: f64,
}

impl UnitMesh<'_> {
    /// A stray piece is drawn in, or the whole bulk would fall into one cluster.
    #[inline]
    fn position(&self, vertex: u32) -> Vec3 {
        let position = ((self.full.position(vertex) - self.origin) * self.scale).as_vec3();
        if position.is_finite() {
            position.clamp(-Vec3::ONE, Vec3::ONE)
        } else {
            Vec3::ZERO
        }
    }

    #[inline]
    fn cell(&self, vertex: u32, cells_per_unit: f32) -> UVec3 {
        ((self.position(vertex) + 1.0) * cells_per_unit).as_uvec3()
    }

    /// Whether anything is left of the triangle once each cell's vertices are one.
    #[inline]
    fn spans_three_cells(&self, triangle: usize, cells_per_unit: f32) -> bool {
        let [a, b, c] = self.full.geometry.triangles[triangle].map(|vertex| self.cell(vertex, cells_per_unit));
        a != b && b != c && c != a
    }

    /// About `most` triangles at most, as indices into a list of corners. It needs memory for those alone.
    fn clustered(&self, most: usize) -> (Vec<u32>, Vec<Corner>) {
        const SAMPLES: usize = 20_000;
        let count = self.full.triangle_count();
        let sample = || (0..count).step_by((count / SAMPLES) | 1);
        let is_few_enough = |&cells_per_unit: &f32| {
            let left = sample()
                .filter(|&triangle| self.spans_three_cells(triangle, cells_per_unit))
                .count();
            left as f64 / sample().len() as f64 * count as f64 <= most as f64
        };
        let grids: Vec<f32> = (0..=160).map(|step| (step as f32 / 8.0).exp2()).collect();
        let cells_per_unit = grids[grids.partition_point(is_few_enough).saturating_sub(1)];
        let is_left = |&triangle: &usize| self.spans_three_cells(triangle, cells_per_unit);
        let left: Vec<usize> = (0..count).into_par_iter().filter(is_left).collect();

        let mut index_of_cell = HashMap::new();
        let mut corners = Vec::new();
        let index_of = |corner: Corner| {
            *index_of_cell
                .entry(self.cell(vertex_at(self.full, corner), cells_per_unit))
                .or_insert_with(|| {
                    corners.push(corner);
                    corners.len() as u32 - 1
                })
        };
        let indices = left
            .into_iter()
            .flat_map(|triangle| 3 * triangle as u32..3 * triangle as u32 + 3)
            .map(index_of)
            .collect();
        (indices, corners)
    }
}

/// Three for each simplified triangle.
fn simplified_corners(full: &Mesh, budget: usize) -> Option<Vec<Corner>> {
    let unit = UnitMesh {
        full,
        origin: full.bulk_bounds().center(),
        scale: full.bulk_bounds().radius().recip(),
    };
    let (all, corners) = unit.clustered(MOST_FOR_MESHOPT.max(4 * budget));
    if all.is_empty() {
        return None;
    }
    let positions: Vec<Vec3> = corners
        .iter()
        .map(|&corner| unit.position(vertex_at(full, corner)))
        .collect();
    let adapter = meshopt::VertexDataAdapter::new(bytemuck::cast_slice(&positions), size_of::<Vec3>(), 0).ok()?;
    // Clustering is quick. Collapsing edges after it keeps the shape.
    let clustered = meshopt::simplify_sloppy(&all, &adapter, (3 * 6 * budget).min(all.len()), 1.0, None);
    let collapsed = meshopt::simplify(
        &clustered,
        &adapter,
        (3 * budget).min(clustered.len()),
        0.05,
        meshopt::SimplifyOptions::Sparse,
        None,
    );
    // Collapsing gives up on a tangle of non-manifold edges, and clustering never does.
    let indices = if collapsed.len() > 4 * budget {
        meshopt::simplify_sloppy(&collapsed, &adapter, 3 * budget, 1.0, None)
    } else {
        collapsed
    };
    Some(indices.into_iter().map(|index| corners[index as usize]).collect())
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
            primitive
                .vertices
                .map(|vertex| full.position(vertex))
                .into_iter()
                .zip(full.materials.primitive_colors(primitive)),
        );
        Primitive {
            vertices: std::array::from_fn(|end| first + end as u32),
            material: None,
        }
    };
    primitives
        .iter()
        .step_by(primitives.len().div_ceil(budget).max(1))
        .map(copy)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_mesh_keeps_its_area_and_each_triangle_starts_at_its_source() {
        let full = Mesh::rippled_sheet(600);
        let Proxy { mesh, sources } = Proxy::new(&full, 5000).unwrap();
        assert!(
            (4000..=6700).contains(&mesh.triangle_count()),
            "{}",
            mesh.triangle_count()
        );
        assert!(
            (mesh.area() / full.area() - 1.0).abs() < 0.03,
            "{} of {}",
            mesh.area(),
            full.area()
        );
        for (triangle, source) in mesh.triangle_ids().zip(sources) {
            assert!(
                full.corners(source)
                    .iter()
                    .any(|corner| corner.distance(mesh.corners(triangle)[0]) < 1e-6)
            );
        }
    }
}
