//! The positions of a model, and the triangles, lines and points between them.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::coordinates::Coordinates;
use crate::error::Parsed;
use crate::labels::TriangleId;
use crate::mesh::runs::Runs;
use crate::space::Bounds;

/// Triangles are culled, scanned and marked dirty in consecutive blocks of this many.
pub(crate) const BLOCK: usize = 4096;

/// A line segment (`N` = 2) or a point (`N` = 1).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Primitive<const N: usize> {
    pub vertices: [u32; N],
    pub material: Option<u32>,
}

/// Every vertex index in it is valid. A position that cannot be used is NaN.
#[derive(Debug)]
pub(crate) struct Geometry {
    pub positions: Coordinates,
    pub triangles: Vec<[u32; 3]>,
    /// The first triangle of each face, and then the triangle count. Empty when every face is one triangle.
    pub face_starts: Vec<u32>,
    pub lines: Vec<Primitive<2>>,
    /// A cloud lists its points only if they have materials. Read them through [`Geometry::point`].
    pub points: Vec<Primitive<1>>,
    /// Each vertex is a point, and there is nothing else.
    pub is_cloud: bool,
    /// Some value for the triangles whose last two corners a mirroring transform has swapped.
    pub rewound_runs: Runs,
}

/// The boxes around a geometry.
#[derive(Debug)]
pub(crate) struct Extents {
    /// `None` for a block without a finite triangle.
    pub of_blocks: Vec<Option<Bounds>>,
    /// The same for the points of a cloud.
    pub of_point_blocks: Vec<Option<Bounds>>,
    /// Of a cloud.
    pub finite_point_count: usize,
    /// Around the triangles, or around the lines and points if there are none.
    pub of_model: Bounds,
    /// Around triangles, lines and points together.
    pub of_all_drawn: Bounds,
}

impl Geometry {
    pub fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    pub fn face_count(&self) -> usize {
        if self.face_starts.is_empty() {
            self.triangle_count()
        } else {
            self.face_starts.len() - 1
        }
    }

    /// Triangles, lines and points together.
    pub fn primitive_count(&self) -> usize {
        self.triangles.len() + self.lines.len() + self.point_count()
    }

    pub fn point_count(&self) -> usize {
        if self.is_cloud {
            self.vertex_count()
        } else {
            self.points.len()
        }
    }

    #[inline]
    pub fn point(&self, place: usize) -> Primitive<1> {
        let bare = Primitive {
            vertices: [place as u32],
            material: None,
        };
        self.points.get(place).copied().unwrap_or(bare)
    }

    pub fn all_points(&self) -> impl ExactSizeIterator<Item = Primitive<1>> + Clone {
        (0..self.point_count()).map(|place| self.point(place))
    }

    /// The ids in one block of a cloud's points.
    pub fn point_block(&self, block: usize) -> Range<u32> {
        (block * BLOCK) as u32..((block + 1) * BLOCK).min(self.vertex_count()) as u32
    }

    pub fn triangle_ids(&self) -> impl ExactSizeIterator<Item = TriangleId> + Clone + use<> {
        (0..self.triangle_count() as u32).map(TriangleId)
    }

    pub fn block_count(&self) -> usize {
        self.triangle_count().div_ceil(BLOCK)
    }

    pub fn block(&self, block: usize) -> impl ExactSizeIterator<Item = TriangleId> + Clone + use<> {
        let end = ((block + 1) * BLOCK).min(self.triangle_count());
        ((block * BLOCK) as u32..end as u32).map(TriangleId)
    }

    #[inline(always)]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.positions.get(vertex)
    }

    #[inline(always)]
    pub fn vertices(&self, triangle: TriangleId) -> [u32; 3] {
        self.triangles[triangle.index()]
    }

    #[inline(always)]
    pub fn corners(&self, triangle: TriangleId) -> [DVec3; 3] {
        let [a, b, c] = self.vertices(triangle);
        [self.position(a), self.position(b), self.position(c)]
    }

    /// Without three different positions, a triangle has no edges that it could share.
    pub fn has_three_corners(&self, triangle: TriangleId) -> bool {
        let [a, b, c] = self.corners(triangle);
        a != b && b != c && c != a && (a + b + c).is_finite()
    }

    pub fn face_of(&self, triangle: TriangleId) -> u32 {
        if self.face_starts.is_empty() {
            return triangle.0;
        }
        let faces_begun = self.face_starts.partition_point(|&start| start <= triangle.0);
        faces_begun as u32 - 1
    }

    pub fn triangles_of(&self, face: u32) -> Range<u32> {
        match self.face_starts.as_slice() {
            [] => face..face + 1,
            starts => starts[face as usize]..starts[face as usize + 1],
        }
    }

    /// The vertices that lines and points use, with repeats.
    pub fn primitive_vertices(&self) -> impl Iterator<Item = u32> + Clone {
        let of_lines = self.lines.iter().flat_map(|line| line.vertices);
        of_lines.chain(self.all_points().flat_map(|point| point.vertices))
    }

    /// Whether a mirroring transform has swapped the last two corners. Pieces go by the file's order of them, because
    /// a split of two sides has no mirror image.
    pub fn is_rewound(&self, triangle: TriangleId) -> bool {
        self.rewound_runs.at(triangle.index()).is_some()
    }

    /// From the order of a triangle's corners to that of its tree of pieces, or back.
    pub fn in_piece_order<T>(&self, triangle: TriangleId, [a, b, c]: [T; 3]) -> [T; 3] {
        if self.is_rewound(triangle) {
            [a, c, b]
        } else {
            [a, b, c]
        }
    }

    pub fn piece_corners(&self, triangle: TriangleId) -> [DVec3; 3] {
        self.in_piece_order(triangle, self.corners(triangle))
    }

    pub fn piece_weights(&self, triangle: TriangleId, weights: DVec3) -> DVec3 {
        self.in_piece_order(triangle, weights.to_array()).into()
    }
}

impl Extents {
    /// Fails if nothing can be drawn. `nan_count` says how many positions are NaN.
    pub fn of(geometry: &Geometry, nan_count: usize) -> Parsed<Self> {
        let has_nan = nan_count > 0;
        let around_block = |block: usize| {
            let mut min = DVec3::INFINITY;
            let mut max = DVec3::NEG_INFINITY;
            for triangle in geometry.block(block) {
                let [a, b, c] = geometry.corners(triangle);
                if !has_nan || (a + b + c).is_finite() {
                    min = min.min(a.min(b).min(c));
                    max = max.max(a.max(b).max(c));
                }
            }
            Bounds::around([min, max])
        };
        let of_blocks: Vec<_> = (0..geometry.block_count()).into_par_iter().map(around_block).collect();
        let of_triangles = of_blocks.iter().flatten().copied().reduce(Bounds::union);
        let point_block_count = if geometry.is_cloud {
            geometry.vertex_count().div_ceil(BLOCK)
        } else {
            0
        };
        let around_points = |block| Bounds::around(geometry.point_block(block).map(|point| geometry.position(point)));
        let of_point_blocks: Vec<_> = (0..point_block_count).into_par_iter().map(around_points).collect();
        let of_primitives = if geometry.is_cloud {
            of_point_blocks.iter().flatten().copied().reduce(Bounds::union)
        } else {
            Bounds::around(geometry.primitive_vertices().map(|vertex| geometry.position(vertex)))
        };

        let Some(of_model) = of_triangles.or(of_primitives) else {
            let which = if has_nan {
                " whose coordinates are numbers below 1e30 (they are NaN or infinite)"
            } else {
                ""
            };
            return Err(format!("there is no geometry in it{which}"));
        };
        let of_all_drawn = of_primitives.map_or(of_model, |primitives| primitives.union(of_model));
        Ok(Self {
            of_blocks,
            of_point_blocks,
            finite_point_count: geometry.vertex_count() - nan_count,
            of_model,
            of_all_drawn,
        })
    }
}
