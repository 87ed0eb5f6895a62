//! Another mesh from this one's triangles: some of them, or all of them with shared vertices.

use glam::DMat4;

use super::runs::Runs;
use super::{Attribute, Coordinates, Draft, FileInfo, Indexing, Mesh, Primitive};
use crate::error::Parsed;
use crate::labels::{Labelling, Origin, TriangleId};

struct Rebuilder<'a> {
    mesh: &'a Mesh,
    /// In order.
    triangles: &'a [TriangleId],
    /// The old vertex behind each new one.
    old_vertices: Vec<u32>,
    /// The new id of each old vertex that is still used.
    new_ids: Vec<u32>,
}

impl Mesh {
    /// These elements alone, which come in order, and the vertices that they use.
    pub(crate) fn subset(&self, triangles: &[TriangleId], labelling: &Labelling) -> Parsed<(Self, Labelling)> {
        if self.is_cloud() {
            let labels = triangles
                .iter()
                .map(|point| labelling.labels()[point.index()])
                .collect();
            let labelling = Labelling::new(labels, labelling.palette().clone());
            return Ok((self.some_points(triangles)?, labelling));
        }
        let rebuilder = Rebuilder::new(
            self,
            triangles,
            triangles.iter().flat_map(|&triangle| self.vertices(triangle)),
        );
        Ok((Self::from_draft(rebuilder.draft())?, rebuilder.labelling(labelling)))
    }

    /// A cloud of these points of a cloud, with their colours.
    pub(crate) fn some_points(&self, points: &[TriangleId]) -> Parsed<Self> {
        let is_colored = self.materials.has_own_colors() || !self.materials.list.is_empty();
        let colors = || {
            points
                .iter()
                .map(|point| self.materials.point_color(point.index()))
                .collect()
        };
        Self::from_draft(Draft {
            positions: Coordinates::Double(points.iter().map(|point| self.position(point.0)).collect()),
            colors: if is_colored {
                Attribute::per_vertex(colors())
            } else {
                None
            },
            ..Draft::default()
        })
    }

    /// Its triangles and their ids alone, at another place. The transform must not mirror.
    pub(crate) fn moved(&self, new_from_old: DMat4) -> Parsed<Self> {
        let positions =
            (0..self.vertex_count() as u32).map(|vertex| new_from_old.transform_point3(self.position(vertex)));
        Self::from_draft(Draft {
            positions: Coordinates::Double(positions.collect()),
            triangles: self.geometry.triangles.clone(),
            rewound_runs: self.geometry.rewound_runs.clone(),
            ..Draft::default()
        })
    }

    /// With one vertex for each position. Triangles and polygons keep their ids.
    pub(crate) fn joined(&self, labelling: &Labelling) -> Parsed<(Self, Labelling)> {
        let first_at_position = self.geometry.welded();
        let triangles: Vec<TriangleId> = self.triangle_ids().collect();
        let mut rebuilder = Rebuilder::new(self, &triangles, first_at_position.iter().copied());
        rebuilder.new_ids = first_at_position
            .iter()
            .map(|&first| rebuilder.new_ids[first as usize])
            .collect();
        let draft = Draft {
            face_starts: self.geometry.face_starts.clone(),
            lines: rebuilder.primitives(&self.geometry.lines),
            points: rebuilder.primitives(&self.geometry.points),
            ..rebuilder.draft()
        };
        Ok((Self::from_draft(draft)?, rebuilder.labelling(labelling)))
    }
}

impl<'a> Rebuilder<'a> {
    /// The vertices may repeat, and keep the model's order.
    fn new(mesh: &'a Mesh, triangles: &'a [TriangleId], vertices: impl Iterator<Item = u32>) -> Self {
        let mut old_vertices: Vec<u32> = vertices.collect();
        old_vertices.sort_unstable();
        old_vertices.dedup();
        // Only the pages that are written cost anything, so a small part of a large model is quick.
        let mut new_ids = vec![0; mesh.vertex_count()];
        for (new, &old) in (0..).zip(&old_vertices) {
            new_ids[old as usize] = new;
        }
        Self {
            mesh,
            triangles,
            old_vertices,
            new_ids,
        }
    }

    fn renumbered<const N: usize>(&self, vertices: [u32; N]) -> [u32; N] {
        vertices.map(|old| self.new_ids[old as usize])
    }

    fn primitives<const N: usize>(&self, old: &[Primitive<N>]) -> Vec<Primitive<N>> {
        old.iter()
            .map(|one| Primitive {
                vertices: self.renumbered(one.vertices),
                material: one.material,
            })
            .collect()
    }

    fn runs(&self, old: &Runs) -> Runs {
        let mut runs = Runs::default();
        for (new, triangle) in self.triangles.iter().enumerate() {
            runs.switch(new, old.at(triangle.index()));
        }
        runs
    }

    /// It stays on the vertices, unless some that have become one differ in it.
    fn attribute<T: Copy + PartialEq>(&self, old: &Attribute<T>) -> Attribute<T> {
        let at_corners = |triangle: &TriangleId| old.at_corners(triangle.index(), self.mesh.vertices(*triangle));
        let per_vertex: Option<Vec<T>> = self.old_vertices.iter().map(|&vertex| old.at_vertex(vertex)).collect();
        if let Some(values) = per_vertex {
            let stays = |triangle: &TriangleId| {
                self.renumbered(self.mesh.vertices(*triangle))
                    .map(|new| Some(values[new as usize]))
                    == at_corners(triangle)
            };
            if self.triangles.iter().all(stays) {
                return Attribute {
                    values,
                    indexing: Indexing::Vertex,
                };
            }
        }
        let mut values = Vec::new();
        let mut place_of = |value: Option<T>| match value {
            Some(value) => {
                if values.last() != Some(&value) {
                    values.push(value);
                }
                values.len() as u32 - 1
            }
            None => u32::MAX,
        };
        let corners = self
            .triangles
            .iter()
            .map(|triangle| at_corners(triangle).map(&mut place_of))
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
        Draft {
            file: FileInfo {
                warnings: Vec::new(),
                unread: Vec::new(),
                ..file.clone()
            },
            positions: Coordinates::Double(self.old_vertices.iter().map(|&old| geometry.position(old)).collect()),
            triangles: self
                .triangles
                .iter()
                .map(|&triangle| self.renumbered(geometry.vertices(triangle)))
                .collect(),
            rewound_runs: self.runs(&geometry.rewound_runs),
            normals: normals.of_file.as_ref().map(|normals| self.attribute(normals)),
            uvs: materials.uvs.as_ref().map(|uvs| self.attribute(uvs)),
            colors: materials.colors.as_ref().map(|colors| self.attribute(colors)),
            colors_multiply: materials.colors_multiply,
            materials: materials.list.clone(),
            material_runs: self.runs(&materials.runs),
            parts: objects.parts.clone(),
            part_runs: self.runs(&objects.part_runs),
            nodes: objects.nodes.clone(),
            naming: objects.naming,
            ..Draft::default()
        }
    }

    /// Pieces are left out.
    fn labelling(&self, old: &Labelling) -> Labelling {
        let labels = self
            .triangles
            .iter()
            .map(|triangle| old.labels[triangle.index()])
            .collect();
        let of_vertices = self.mesh.properties.vertex_values_behind(old);
        let vertex_values =
            of_vertices.map(|values| self.old_vertices.iter().map(|&old| values[old as usize]).collect());
        Labelling {
            origin: Origin {
                source: None,
                vertex_values,
                confidence: None,
                ..old.origin.clone()
            },
            ..Labelling::new(labels, old.palette.clone())
        }
    }
}
