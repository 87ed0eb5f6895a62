//! Pieces as triangles of their own, without cracks.
//!
//! Neighbours need not split alike, so one's corner may lie on another's side. Every such point is reached by halving
//! that side, so a triangle is halved for as long as the middle of one of its sides is some piece's corner.

use std::collections::{HashMap, HashSet};

use glam::{DMat3, DVec3, Vec2, Vec3};

use super::{Attribute, Coordinates, Draft, FileInfo, Indexing, Mesh};
use crate::labels::{Label, Labelling, Rgba, TriangleId, linear_from_rgba, rgba_from_linear};

/// A point as vertices with the bits of their weights, in order. Halving is exact, so neighbours agree on it.
type PointKey = [(u32, u64); 3];

fn key_of(vertices: [u32; 3], weights: DVec3) -> PointKey {
    let mut key = [0, 1, 2].map(|k| {
        if weights[k] > 0.0 {
            (vertices[k], weights[k].to_bits())
        } else {
            (u32::MAX, 0)
        }
    });
    key.sort_unstable();
    key
}

/// A new triangle or vertex, by its weights in an old triangle.
struct Within<W> {
    triangle: TriangleId,
    weights: W,
}

struct Cutter<'a> {
    mesh: &'a Mesh,
    welded: Vec<u32>,
    /// By welded vertices.
    corners_of_pieces: HashSet<PointKey>,
    /// By the file's own vertices, so that seams stay.
    vertex_at: HashMap<PointKey, u32>,
    new_vertices: Vec<Within<DVec3>>,
    triangles: Vec<[u32; 3]>,
    origins: Vec<Within<[DVec3; 3]>>,
    labels: Vec<Label>,
}

impl Cutter<'_> {
    fn welded_key(&self, triangle: TriangleId, weights: DVec3) -> PointKey {
        key_of(
            self.mesh.vertices(triangle).map(|vertex| self.welded[vertex as usize]),
            weights,
        )
    }

    fn add(&mut self, triangle: TriangleId, label: Label, weights: [DVec3; 3]) {
        let [a, b, c] = self.mesh.corners(triangle);
        let side = |k: usize| (weights[k], weights[(k + 1) % 3]);
        let length = |k: usize| (DMat3::from_cols(a, b, c) * (side(k).0 - side(k).1)).length_squared();
        let is_met = |&k: &usize| {
            self.corners_of_pieces
                .contains(&self.welded_key(triangle, side(k).0.midpoint(side(k).1)))
        };
        if let Some(k) = (0..3).filter(is_met).max_by(|&j, &k| length(j).total_cmp(&length(k))) {
            let (from, to) = side(k);
            let opposite = weights[(k + 2) % 3];
            self.add(triangle, label, [from, from.midpoint(to), opposite]);
            return self.add(triangle, label, [from.midpoint(to), to, opposite]);
        }
        let vertices = weights.map(|weights| self.vertex(triangle, weights));
        self.triangles.push(vertices);
        self.origins.push(Within { triangle, weights });
        self.labels.push(label);
    }

    fn vertex(&mut self, triangle: TriangleId, weights: DVec3) -> u32 {
        let vertices = self.mesh.vertices(triangle);
        if weights.max_element() == 1.0 {
            return vertices[weights.max_position()];
        }
        *self.vertex_at.entry(key_of(vertices, weights)).or_insert_with(|| {
            self.new_vertices.push(Within { triangle, weights });
            (self.mesh.vertex_count() + self.new_vertices.len() - 1) as u32
        })
    }

    /// Summed in the order of the welded vertices, so that both sides of a seam round alike.
    fn position(&self, point: &Within<DVec3>) -> DVec3 {
        let terms = self
            .welded_key(point.triangle, point.weights)
            .into_iter()
            .filter(|&(_, bits)| bits != 0);
        terms
            .map(|(vertex, bits)| self.mesh.position(vertex) * f64::from_bits(bits))
            .sum()
    }

    fn attribute<T: Copy + Default>(&self, old: &Attribute<T>, mix: impl Fn([T; 3], Vec3) -> T) -> Attribute<T> {
        let at = |triangle: TriangleId, weights: DVec3| match old
            .at_corners(triangle.index(), self.mesh.vertices(triangle))
        {
            corners if weights.max_element() == 1.0 => corners[weights.max_position()],
            [Some(a), Some(b), Some(c)] => Some(mix([a, b, c], weights.as_vec3())),
            _ => None,
        };
        let mut values = old.values.clone();
        if matches!(old.indexing, Indexing::Vertex) && values.len() == self.mesh.vertex_count() {
            values.extend(
                self.new_vertices
                    .iter()
                    .map(|new| at(new.triangle, new.weights).unwrap_or_default()),
            );
            return Attribute {
                values,
                indexing: Indexing::Vertex,
            };
        }
        values.clear();
        let mut index_of = |value: Option<T>| {
            values.extend(value);
            value.map_or(u32::MAX, |_| values.len() as u32 - 1)
        };
        let corners = self
            .origins
            .iter()
            .map(|new| new.weights.map(|weights| index_of(at(new.triangle, weights))))
            .collect();
        Attribute {
            values,
            indexing: Indexing::Corner(corners),
        }
    }

    fn draft(&self) -> Draft {
        let Mesh {
            file,
            geometry,
            normals,
            materials,
            objects,
            ..
        } = self.mesh;
        let old_positions = (0..geometry.vertex_count() as u32).map(|vertex| geometry.position(vertex));
        let first_of = |triangle: usize| self.origins.partition_point(|new| new.triangle.index() < triangle);
        let mix_colors = |colors: [Rgba; 3], w: Vec3| {
            let [a, b, c] = colors.map(linear_from_rgba);
            rgba_from_linear(a * w.x + b * w.y + c * w.z)
        };
        let mix_normals = |[a, b, c]: [Vec3; 3], w: Vec3| (a * w.x + b * w.y + c * w.z).normalize_or(a);
        let mix_uvs = |[a, b, c]: [Vec2; 3], w: Vec3| a * w.x + b * w.y + c * w.z;
        Draft {
            file: FileInfo {
                warnings: Vec::new(),
                unread: Vec::new(),
                ..file.clone()
            },
            positions: Coordinates::Double(
                old_positions
                    .chain(self.new_vertices.iter().map(|new| self.position(new)))
                    .collect(),
            ),
            triangles: self.triangles.clone(),
            lines: geometry.lines.clone(),
            points: geometry.points.clone(),
            normals: normals
                .of_file
                .as_ref()
                .map(|normals| self.attribute(normals, mix_normals)),
            uvs: materials.uvs.as_ref().map(|uvs| self.attribute(uvs, mix_uvs)),
            colors: materials
                .colors
                .as_ref()
                .map(|colors| self.attribute(colors, mix_colors)),
            colors_multiply: materials.colors_multiply,
            materials: materials.list.clone(),
            material_runs: materials.runs.renumbered(first_of),
            parts: objects.parts.clone(),
            part_runs: objects.part_runs.renumbered(first_of),
            nodes: objects.nodes.clone(),
            naming: objects.naming,
            ..Draft::default()
        }
    }
}

impl Mesh {
    /// The same surface, with one label on each triangle. The old vertices keep their ids.
    pub(crate) fn cut_along(&self, labelling: &Labelling) -> Result<(Self, Labelling), String> {
        let mut cutter = Cutter {
            mesh: self,
            welded: self.geometry.welded(),
            corners_of_pieces: HashSet::new(),
            vertex_at: HashMap::new(),
            new_vertices: Vec::new(),
            triangles: Vec::new(),
            origins: Vec::new(),
            labels: Vec::new(),
        };
        for (&triangle, pieces) in labelling
            .split
            .iter()
            .filter(|(triangle, _)| self.geometry.has_three_corners(**triangle))
        {
            pieces.for_each(
                self.geometry.in_piece_order(triangle, DVec3::AXES),
                &mut |_, corners| {
                    cutter
                        .corners_of_pieces
                        .extend(corners.map(|weights| cutter.welded_key(triangle, weights)));
                },
            );
        }
        for triangle in self.triangle_ids() {
            if !self.geometry.has_three_corners(triangle) {
                cutter.add(triangle, labelling.labels[triangle.index()], DVec3::AXES);
                continue;
            }
            labelling.pieces(triangle).for_each(
                self.geometry.in_piece_order(triangle, DVec3::AXES),
                &mut |label, corners| {
                    cutter.add(triangle, label, self.geometry.in_piece_order(triangle, corners));
                },
            );
        }
        let mesh = Self::from_draft(cutter.draft())?;
        Ok((mesh, Labelling::new(cutter.labels, labelling.palette.clone())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::labels::Palette;
    use crate::labels::pieces::tests::random_pieces;

    #[test]
    fn a_closed_mesh_stays_closed_with_its_volume_and_its_areas() {
        for seed in 0..40 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|corner| corner + 0.3 * rng.f64());
            let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
            // Every other time, each triangle has vertices of its own, and the last ones are rewound.
            let mut mesh = Mesh::new(corners.to_vec(), faces.to_vec()).unwrap();
            if seed % 2 == 1 {
                let positions = faces
                    .as_flattened()
                    .iter()
                    .map(|&vertex| corners[vertex as usize])
                    .collect();
                let triangles = (0..4).map(|face| [0, 1, 2].map(|k| 3 * face + k)).collect();
                let mut draft = Draft {
                    positions: Coordinates::Double(positions),
                    triangles,
                    ..Draft::default()
                };
                draft.rewound_runs.switch(2, Some(0));
                mesh = Mesh::from_draft(draft).unwrap();
            }
            let pieces = mesh
                .triangle_ids()
                .map(|triangle| (triangle, random_pieces(&mut rng, 6, &[0, 1, 2])))
                .collect();
            let labelling = Labelling::with_pieces(vec![Label::NONE; 4], pieces, Palette::default());
            let (cut, labels) = mesh.cut_along(&labelling).unwrap();
            let topology = cut.topology();
            assert!(
                topology.closed && topology.flipped_edges + topology.degenerate_triangles == 0,
                "seed {seed}"
            );
            assert!((cut.volume() - mesh.volume()).abs() < 1e-12);
            let share = |t| {
                labelling
                    .pieces(t)
                    .shares()
                    .find(|share| share.0 == Label(1))
                    .map_or(0.0, |share| share.1)
            };
            let before: f64 = mesh.triangle_ids().map(|t| share(t) * mesh.triangle_area(t)).sum();
            let after = cut
                .triangle_ids()
                .filter(|t| labels.labels[t.index()] == Label(1))
                .map(|t| cut.triangle_area(t));
            assert!((after.sum::<f64>() - before).abs() < 1e-12);
        }
    }
}
