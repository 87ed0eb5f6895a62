use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use glam::{DMat4, DVec3, Vec3};
use rayon::prelude::*;

use super::adjacency::Adjacency;
use super::bulk::Bulk;
use super::outline::Outline;
use super::{Coordinates, Draft, Primitive};
use crate::io::stamp::FileStamp;
use crate::labels::{Labelling, TriangleId};
use crate::space::Bounds;
use crate::space::numbers::LARGEST;
use crate::{Error, Result};

/// Triangles are culled, scanned and marked dirty in consecutive blocks of this many.
pub(crate) const BLOCK: usize = 4096;

/// One level of a file's hierarchy. The mesh's coordinates already include these transforms.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// The name in the file.
    pub name: String,
    /// The node's own transform.
    pub parent_from_node: DMat4,
    pub(crate) parent: Option<u32>,
}

/// A model in the file's own coordinates and ids. Methods that take an id panic if the mesh has no such element.
#[derive(Debug)]
pub struct Mesh {
    pub(super) data: Draft,
    /// `None` for a block without a finite corner.
    pub(crate) block_bounds: Vec<Option<Bounds>>,
    bounds: Bounds,
    pub(crate) drawn_bounds: Bounds,
    pub(super) area: OnceLock<f64>,
    pub(super) adjacency: OnceLock<Adjacency>,
    pub(super) smooth_normals: OnceLock<Vec<[Vec3; 3]>>,
    pub(super) fingerprint: OnceLock<u64>,
    pub(super) back_to_back: OnceLock<bool>,
    pub(super) bulk: OnceLock<Option<Bulk>>,
    pub(super) outline: OnceLock<Outline>,
}

impl Mesh {
    /// A mesh from plain arrays.
    pub fn new(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        if let Some(vertex) = triangles.as_flattened().iter().find(|&&vertex| vertex as usize >= positions.len()) {
            return Err(Error::Usage(format!("a triangle uses vertex {vertex}, but there are {}", positions.len())));
        }
        let draft =
            Draft { format: "memory", positions: Coordinates::Double(positions), triangles, ..Draft::default() };
        Self::from_draft(draft).map_err(Error::Usage)
    }

    pub(crate) fn from_draft(mut data: Draft) -> Result<Self, String> {
        let all_finite = mark_unusable_positions(&mut data.positions);
        if data.triangles.is_empty() && data.lines.is_empty() && data.points.is_empty() {
            let all = 0..data.positions.len() as u32;
            data.points = all.map(|vertex| Primitive { vertices: [vertex], material: None }).collect();
        }
        let is_finite = |vertices: &[u32]| all_finite || vertices.iter().all(|&v| data.positions.get(v).is_finite());
        let block_bounds: Vec<Option<Bounds>> = (data.triangles.par_chunks(BLOCK))
            .map(|block| {
                let (mut min, mut max) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
                for triangle in block.iter().filter(|triangle| is_finite(*triangle)) {
                    let (a, b, c) = (
                        data.positions.get(triangle[0]),
                        data.positions.get(triangle[1]),
                        data.positions.get(triangle[2]),
                    );
                    (min, max) = (min.min(a.min(b).min(c)), max.max(a.max(b).max(c)));
                }
                Bounds::around([min, max])
            })
            .collect();
        let of_triangles = block_bounds.iter().flatten().copied().reduce(Bounds::union);
        let of_primitives = Bounds::around(data.primitive_vertices().map(|vertex| data.positions.get(vertex)));
        let Some(bounds) = of_triangles.or(of_primitives) else {
            return Err(match all_finite {
                true => "there is no geometry in it".into(),
                false => {
                    "there is no geometry in it whose coordinates are numbers below 1e30 (they are NaN or infinite)"
                        .into()
                }
            });
        };
        if !all_finite {
            let triangles = data.triangles.iter().filter(|triangle| !is_finite(*triangle)).count();
            let vertices = (0..data.positions.len() as u32).filter(|&vertex| !is_finite(&[vertex])).count();
            data.warnings.push(format!(
                "{vertices} vertices have NaN or infinite coordinates; {triangles} triangles that use them keep their ids but are not shown"
            ));
        }
        Ok(Self {
            data,
            block_bounds,
            bounds,
            drawn_bounds: of_primitives.map_or(bounds, |primitives| primitives.union(bounds)),
            area: OnceLock::new(),
            adjacency: OnceLock::new(),
            smooth_normals: OnceLock::new(),
            fingerprint: OnceLock::new(),
            back_to_back: OnceLock::new(),
            bulk: OnceLock::new(),
            outline: OnceLock::new(),
        })
    }

    /// `obj`, `stl`, `ply`, `off`, `gltf`, `glb`, `3mf` or `vtp`.
    pub fn format(&self) -> &'static str {
        self.data.format
    }

    /// The unit of length, if the format has one.
    pub fn unit(&self) -> Option<&str> {
        self.data.unit.as_deref()
    }

    /// The format's customary up axis.
    pub fn up(&self) -> DVec3 {
        if self.data.z_is_up { DVec3::Z } else { DVec3::Y }
    }

    /// What could not be read or shown.
    pub fn warnings(&self) -> &[String] {
        &self.data.warnings
    }

    /// The model's file and every file that it refers to.
    pub(crate) fn sources(&self) -> &[PathBuf] {
        &self.data.sources
    }

    pub(crate) fn file_stamp(&self) -> Option<FileStamp> {
        self.data.stamp
    }

    /// What the file holds besides the mesh, each as a noun phrase.
    pub(crate) fn unread(&self) -> &[String] {
        &self.data.unread
    }

    /// Whether the file ends early, as one does while it is being written.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.data.cut_short
    }

    /// The labels stored in the model's own file.
    pub fn labelling(&self) -> Option<&Labelling> {
        self.data.labelling.as_ref()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.data.positions.len()
    }

    /// The number of polygons in the file.
    pub fn face_count(&self) -> usize {
        self.data.face_starts.len().checked_sub(1).unwrap_or(self.triangle_count())
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.data.triangles.len()
    }

    /// The number of line segments.
    pub fn line_count(&self) -> usize {
        self.data.lines.len()
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.data.points.len()
    }

    pub(crate) fn triangles(&self) -> &[[u32; 3]] {
        &self.data.triangles
    }

    pub(crate) fn lines(&self) -> &[Primitive<2>] {
        &self.data.lines
    }

    pub(crate) fn points(&self) -> &[Primitive<1>] {
        &self.data.points
    }

    /// The vertices that lines and points use, with repeats.
    pub(crate) fn primitive_vertices(&self) -> impl Iterator<Item = u32> {
        self.data.primitive_vertices()
    }

    /// Triangles, lines and points together.
    pub(crate) fn element_count(&self) -> usize {
        self.triangle_count() + self.line_count() + self.point_count()
    }

    /// Every triangle's id.
    pub fn triangle_ids(&self) -> impl ExactSizeIterator<Item = TriangleId> + Clone + use<> {
        (0..self.triangle_count() as u32).map(TriangleId)
    }

    /// A vertex's position.
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.data.positions.get(vertex)
    }

    /// A triangle's vertex ids.
    #[inline(always)]
    pub fn vertices(&self, triangle: TriangleId) -> [u32; 3] {
        self.data.triangles[triangle.index()]
    }

    /// A triangle's corner positions.
    #[inline(always)]
    pub fn corners(&self, triangle: TriangleId) -> [DVec3; 3] {
        let [a, b, c] = self.vertices(triangle);
        [self.position(a), self.position(b), self.position(c)]
    }

    /// The polygon that a triangle is part of.
    pub fn face_of(&self, triangle: TriangleId) -> u32 {
        let faces_begun = self.data.face_starts.partition_point(|&start| start <= triangle.0);
        faces_begun.checked_sub(1).map_or(triangle.0, |face| face as u32)
    }

    /// The ids of a polygon's triangles.
    pub fn triangles_of(&self, face: u32) -> Range<u32> {
        match self.data.face_starts.as_slice() {
            [] => face..face + 1,
            starts => starts[face as usize]..starts[face as usize + 1],
        }
    }

    /// Around the triangles, or around the lines and points if there are none.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub(crate) fn block(&self, block: usize) -> impl ExactSizeIterator<Item = TriangleId> + Clone + use<> {
        ((block * BLOCK) as u32..((block + 1) * BLOCK).min(self.triangle_count()) as u32).map(TriangleId)
    }
}

/// Makes every infinite or absurdly large position NaN, so that later code has one case to skip.
fn mark_unusable_positions(positions: &mut Coordinates) -> bool {
    fn mark<P: Send + Sync + Copy>(points: &mut [P], nan: P, usable: impl Fn(&P) -> bool + Sync) -> bool {
        let all_usable = points.par_chunks(BLOCK).all(|block| block.iter().all(&usable));
        if !all_usable {
            for point in points.iter_mut().filter(|point| !usable(point)) {
                *point = nan;
            }
        }
        all_usable
    }
    match positions {
        Coordinates::Single(points) => mark(points, Vec3::NAN, |p| p.abs().element_sum() <= LARGEST as f32),
        Coordinates::Double(points) => mark(points, DVec3::NAN, |p| p.abs().element_sum() <= LARGEST),
    }
}

impl Mesh {
    /// Whether a mirroring transform has swapped the last two corners. Pieces go by the file's order of them, because
    /// a split of two sides has no mirror image.
    pub(crate) fn is_rewound(&self, triangle: TriangleId) -> bool {
        self.data.rewound_runs.at(triangle.index()).is_some()
    }

    /// From the order of a triangle's corners to that of its tree of pieces, or back.
    pub(crate) fn in_piece_order<T>(&self, triangle: TriangleId, [a, b, c]: [T; 3]) -> [T; 3] {
        if self.is_rewound(triangle) { [a, c, b] } else { [a, b, c] }
    }

    pub(crate) fn piece_corners(&self, triangle: TriangleId) -> [DVec3; 3] {
        self.in_piece_order(triangle, self.corners(triangle))
    }

    pub(crate) fn piece_weights(&self, triangle: TriangleId, weights: DVec3) -> DVec3 {
        self.in_piece_order(triangle, weights.to_array()).into()
    }
}
