//! `Mesh`: the public face of a model. Each of its parts has one job, and our own code takes the part that it needs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use rayon::iter::Either;

use super::cloud::CloudIndex;
use super::draft::Draft;
use super::edges::adjacency::{Adjacency, Topology};
use super::file_info::FileInfo;
use super::looks::materials::Materials;
use super::looks::normals::Normals;
use super::objects::{Node, Objects};
use super::outline::Outline;
use super::property::Properties;
use super::shape::back_to_back::has_back_to_back_faces;
use super::shape::bulk::Bulk;
use super::shape::coordinates::Coordinates;
use super::shape::geometry::{Extents, Geometry};
use crate::error::Parsed;
use crate::labels::{Color, ElementId, LabelSource, Labelling, TriangleId};
use crate::space::Bounds;
use crate::{Error, Result};

/// A model in the file's own coordinates and ids. Methods that take an id panic if the mesh has no such element.
#[derive(Debug)]
pub struct Mesh {
    pub(crate) file: FileInfo,
    pub(crate) geometry: Arc<Geometry>,
    pub(crate) extents: Extents,
    pub(crate) adjacency: Adjacency,
    /// Only for a cloud.
    pub(crate) cloud: CloudIndex,
    pub(crate) normals: Normals,
    pub(crate) materials: Materials,
    pub(crate) objects: Objects,
    pub(crate) properties: Properties,
    known: Known,
}

/// Each is worked out when it is first asked for.
#[derive(Debug, Default)]
struct Known {
    area: OnceLock<f64>,
    fingerprint: OnceLock<u64>,
    has_back_to_back_faces: OnceLock<bool>,
    bulk: OnceLock<Option<Bulk>>,
    outline: OnceLock<Outline>,
}

/// Unlike `get_or_init`, this never waits for another thread, which may be one of low priority.
fn known_or<T: Copy>(cell: &OnceLock<T>, work_out: impl FnOnce() -> T) -> T {
    let value = cell.get().copied().unwrap_or_else(work_out);
    *cell.get_or_init(|| value)
}

impl Mesh {
    /// A mesh from plain arrays.
    pub fn new(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        if let Some(vertex) = triangles
            .as_flattened()
            .iter()
            .find(|&&vertex| vertex as usize >= positions.len())
        {
            return Err(Error::Usage(format!(
                "a triangle uses vertex {vertex}, but there are {}",
                positions.len()
            )));
        }
        let positions = Coordinates::Double(positions);
        let draft = Draft {
            file: FileInfo::in_memory(),
            positions,
            triangles,
            ..Draft::default()
        };
        Self::from_draft(draft).map_err(Error::Usage)
    }

    pub(crate) fn from_draft(mut draft: Draft) -> Parsed<Self> {
        let nan_count = draft.positions.mark_unusable();
        let is_cloud = draft.is_cloud();
        if is_cloud {
            if draft.points.iter().all(|point| point.material.is_none()) {
                draft.points = Vec::new();
            }
            // A reader may have made labels for the faces, of which there are none.
            draft.labelling.take_if(|labelling| labelling.labels().is_empty());
        }
        let geometry = Arc::new(Geometry {
            positions: draft.positions,
            triangles: draft.triangles,
            face_starts: draft.face_starts,
            lines: draft.lines,
            points: draft.points,
            is_cloud,
            rewound_runs: draft.rewound_runs,
        });
        let extents = Extents::of(&geometry, nan_count)?;
        if nan_count > 0 && is_cloud {
            let warning =
                format!("{nan_count} points have NaN or infinite coordinates; they keep their ids but are not shown");
            draft.file.warnings.push(warning);
        } else if nan_count > 0 {
            let unshown = geometry
                .triangle_ids()
                .filter(|&triangle| geometry.centroid(triangle).is_nan())
                .count();
            draft.file.warnings.push(format!(
                "{nan_count} vertices have NaN or infinite coordinates; \
                 {unshown} triangles that use them keep their ids but are not shown"
            ));
        }

        Ok(Self {
            file: draft.file,
            adjacency: Adjacency::new(geometry.clone()),
            cloud: CloudIndex::new(geometry.clone(), extents.of_model),
            normals: Normals::new(geometry.clone(), draft.normals, extents.of_all_drawn.radius()),
            materials: Materials {
                geometry: geometry.clone(),
                list: draft.materials,
                runs: draft.material_runs,
                colors: draft.colors,
                colors_multiply: draft.colors_multiply,
                uvs: draft.uvs,
            },
            objects: Objects {
                runs_by_name: Default::default(),
                triangle_count: geometry.triangle_count(),
                parts: draft.parts,
                part_runs: draft.part_runs,
                nodes: draft.nodes,
                naming: draft.naming,
            },
            properties: Properties {
                vertex_count: geometry.vertex_count(),
                list: draft.properties,
                fields: draft.fields,
                own_labelling: draft.labelling,
                own_label_place: draft.label_property,
                class_names: draft.class_names,
                layer_palettes: draft.layer_palettes,
            },
            known: Known::default(),
            extents,
            geometry,
        })
    }

    /// `obj`, `stl`, `ply`, `off`, `gltf`, `glb`, `3mf`, `vtp` or `vtk`; or for a cloud, its extension.
    pub fn format(&self) -> &'static str {
        self.file.format
    }

    /// The unit of length, if the format has one.
    pub fn unit(&self) -> Option<&str> {
        self.file.unit.as_deref()
    }

    /// The format's customary up axis.
    pub fn up(&self) -> DVec3 {
        if self.file.z_is_up { DVec3::Z } else { DVec3::Y }
    }

    /// What could not be read or shown.
    pub fn warnings(&self) -> &[String] {
        &self.file.warnings
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.geometry.vertex_count()
    }

    /// The number of polygons in the file.
    pub fn face_count(&self) -> usize {
        self.geometry.face_count()
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.geometry.triangle_count()
    }

    /// The number of line segments.
    pub fn line_count(&self) -> usize {
        self.geometry.lines.len()
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.geometry.point_count()
    }

    /// Whether it has nothing but points. Its labels then belong to those, and a point's id is that of its vertex.
    #[inline]
    pub fn is_cloud(&self) -> bool {
        self.geometry.is_cloud
    }

    /// How many labels it takes: one for each triangle, or for each point of a cloud.
    pub fn element_count(&self) -> usize {
        self.geometry.element_count()
    }

    /// The sum of the weights of all elements.
    pub(crate) fn total_weight(&self) -> f64 {
        if self.is_cloud() {
            self.extents.finite_point_count as f64
        } else {
            self.area()
        }
    }

    /// Every triangle's id.
    pub fn triangle_ids(&self) -> impl ExactSizeIterator<Item = TriangleId> + Clone + use<> {
        self.geometry.triangle_ids()
    }

    /// A vertex's position.
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.geometry.position(vertex)
    }

    /// A triangle's vertex ids.
    #[inline(always)]
    pub fn vertices(&self, triangle: TriangleId) -> [u32; 3] {
        self.geometry.vertices(triangle)
    }

    /// A triangle's corner positions.
    #[inline(always)]
    pub fn corners(&self, triangle: TriangleId) -> [DVec3; 3] {
        self.geometry.corners(triangle)
    }

    /// The polygon that a triangle is part of.
    pub fn face_of(&self, triangle: TriangleId) -> u32 {
        self.geometry.face_of(triangle)
    }

    /// The ids of a polygon's triangles.
    pub fn triangles_of(&self, face: u32) -> Range<u32> {
        self.geometry.triangles_of(face)
    }

    /// Around the triangles, or around the lines and points if there are none.
    pub fn bounds(&self) -> Bounds {
        self.extents.of_model
    }

    /// The unit normal of a triangle's front, unless it has no area.
    #[inline]
    pub fn normal(&self, triangle: TriangleId) -> Option<DVec3> {
        self.geometry.normal(triangle)
    }

    /// A triangle's area; 0 if a corner is NaN.
    pub fn triangle_area(&self, triangle: TriangleId) -> f64 {
        self.geometry.triangle_area(triangle)
    }

    /// The area of all triangles.
    pub fn area(&self) -> f64 {
        known_or(&self.known.area, || self.geometry.area())
    }

    /// The signed volume, taken about the centre of the bounds so that far-off coordinates do not cancel.
    pub fn volume(&self) -> f64 {
        self.geometry.volume_about(self.bounds().center())
    }

    /// A hash of the connectivity: it survives moving vertices, but not adding, removing or reordering triangles.
    /// For a cloud it is a hash of the positions.
    pub fn fingerprint(&self) -> u64 {
        known_or(&self.known.fingerprint, || self.geometry.fingerprint())
    }

    /// The triangles across each edge.
    pub fn neighbours(&self, triangle: TriangleId) -> impl Iterator<Item = TriangleId> {
        self.adjacency.neighbours(triangle)
    }

    /// Those across a triangle's edges, or the points that are nearest to a point.
    pub(crate) fn element_neighbours(&self, element: ElementId) -> impl Iterator<Item = ElementId> {
        if self.is_cloud() {
            Either::Left(self.cloud.neighbours(element))
        } else {
            Either::Right(self.neighbours(element))
        }
    }

    /// For a thread that has time to spare before they are asked for.
    pub(crate) fn prepare_neighbours(&self) {
        if self.is_cloud() {
            self.cloud.prepare_neighbours()
        } else {
            self.adjacency.prepare()
        }
    }

    /// Counts components and faults.
    pub fn topology(&self) -> Topology {
        self.adjacency.topology()
    }

    /// The unlit colour at a point of a triangle, given by its barycentric weights.
    pub fn color_at(&self, triangle: TriangleId, weights: DVec3) -> Color {
        self.materials.color_at(triangle, weights)
    }

    /// The name of the object, group, solid or node that a triangle is in.
    pub fn object_of(&self, triangle: TriangleId) -> Option<&str> {
        self.objects.name_of(triangle)
    }

    /// The nodes above a triangle, from the root down.
    pub fn nodes_above(&self, triangle: TriangleId) -> Vec<&Node> {
        let chain = self.objects.node_chain(self.objects.part_of(triangle));
        chain.into_iter().map(|node| self.objects.node(node)).collect()
    }

    /// The labels stored in the model's own file.
    pub fn labelling(&self) -> Option<&Labelling> {
        self.properties.own_labelling.as_ref()
    }

    /// What `labels-from` can take from this model. For colours it suggests a count.
    pub fn label_sources(&self) -> Vec<LabelSource> {
        let mut sources = Vec::new();
        if self.element_count() == 0 {
            return sources;
        }
        for property in &self.properties.list {
            let source = LabelSource::Property(property.name.clone());
            if !sources.contains(&source) {
                sources.push(source);
            }
        }
        if self.is_cloud() {
            return sources;
        }
        if self.objects.part_runs.is_varied() {
            sources.push(LabelSource::Objects);
        }
        let has_several_materials = self.materials.runs.is_varied();
        if has_several_materials {
            sources.push(LabelSource::Materials);
        }
        if has_several_materials || self.materials.has_textures() || self.materials.has_own_colors() {
            sources.push(LabelSource::Colors(4));
        }
        sources
    }

    pub(crate) fn outline(&self) -> &Outline {
        self.known.outline.get_or_init(|| Outline::new(&self.objects))
    }

    pub(crate) fn has_back_to_back_faces(&self) -> bool {
        known_or(&self.known.has_back_to_back_faces, || {
            has_back_to_back_faces(&self.geometry)
        })
    }

    /// For a thread that has time to spare before the first picture.
    pub(crate) fn prepare_to_draw(&self) {
        self.has_back_to_back_faces();
        if self.is_cloud() {
            self.cloud.spacing();
        }
    }

    pub(crate) fn bulk(&self) -> Option<Bulk> {
        *self.known.bulk.get_or_init(|| Bulk::of(&self.geometry, &self.extents))
    }

    /// Where single precision must be at its best.
    pub(crate) fn bulk_bounds(&self) -> Bounds {
        self.bulk().map_or(self.extents.of_all_drawn, |bulk| bulk.bounds)
    }
}

#[cfg(test)]
impl Mesh {
    /// Of `2 * side * side` triangles.
    pub(crate) fn rippled_sheet(side: u32) -> Self {
        let position = |vertex: u32| {
            let [x, y] = [vertex % (side + 1), vertex / (side + 1)].map(|step| f64::from(step) / f64::from(side));
            DVec3::new(x, y, 0.05 * (9.0 * x).sin() * (7.0 * y).cos())
        };
        let corners = (0..side * side).map(|cell| cell / side * (side + 1) + cell % side);
        let triangles = corners.flat_map(|at| [[at, at + 1, at + side + 2], [at, at + side + 2, at + side + 1]]);
        Self::new((0..(side + 1).pow(2)).map(position).collect(), triangles.collect()).unwrap()
    }
}
