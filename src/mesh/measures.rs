//! Normals, areas and volume.

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;
use crate::labels::TriangleId;

impl Mesh {
    /// The unit normal of a triangle's front, unless it has no area.
    #[inline]
    pub fn normal(&self, triangle: TriangleId) -> Option<DVec3> {
        self.area_vector(triangle).try_normalize()
    }

    #[inline]
    pub(crate) fn centroid(&self, triangle: TriangleId) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (a + b + c) / 3.0
    }

    /// A triangle's area; 0 if a corner is NaN.
    pub fn triangle_area(&self, triangle: TriangleId) -> f64 {
        self.area_vector(triangle).length().max(0.0)
    }

    /// The area of all triangles.
    pub fn area(&self) -> f64 {
        let area = self.area.get().copied().unwrap_or_else(|| self.sum(|triangle| self.triangle_area(triangle)));
        *self.area.get_or_init(|| area)
    }

    /// The signed volume, taken about the centre of the bounds so that far-off coordinates do not cancel.
    pub fn volume(&self) -> f64 {
        let center = self.bounds().center();
        let cone = |triangle| (self.corners(triangle)[0] - center).dot(self.area_vector(triangle)) / 3.0;
        self.sum(|triangle| Some(cone(triangle)).filter(|volume| volume.is_finite()).unwrap_or(0.0))
    }

    #[inline]
    fn area_vector(&self, triangle: TriangleId) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    /// Block by block, so that the result does not depend on the number of threads.
    fn sum(&self, term: impl Fn(TriangleId) -> f64 + Sync) -> f64 {
        let blocks = (0..self.block_bounds.len()).into_par_iter();
        let sums: Vec<f64> = blocks.map(|block| self.block(block).map(&term).sum()).collect();
        sums.iter().sum::<f64>() + 0.0
    }
}
