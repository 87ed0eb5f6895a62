//! Normals, areas and volume.

use glam::DVec3;
use rayon::prelude::*;

use super::geometry::Geometry;
use crate::labels::TriangleId;
use crate::space::numbers::without_negative_zero;

impl Geometry {
    #[inline]
    pub fn normal(&self, triangle: TriangleId) -> Option<DVec3> {
        self.area_vector(triangle).try_normalize()
    }

    #[inline]
    pub fn centroid(&self, triangle: TriangleId) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (a + b + c) / 3.0
    }

    pub fn triangle_area(&self, triangle: TriangleId) -> f64 {
        // `max` turns NaN into 0.
        self.area_vector(triangle).length().max(0.0)
    }

    pub fn area(&self) -> f64 {
        self.sum(|triangle| self.triangle_area(triangle))
    }

    /// The signed volumes of the cones from `apex` to each triangle add up to the volume inside a closed surface.
    pub fn volume_about(&self, apex: DVec3) -> f64 {
        self.sum(|triangle| {
            let cone = (self.corners(triangle)[0] - apex).dot(self.area_vector(triangle)) / 3.0;
            if cone.is_finite() { cone } else { 0.0 }
        })
    }

    /// Along the normal, and as long as the triangle's area.
    #[inline]
    fn area_vector(&self, triangle: TriangleId) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    /// Block by block, so that the result does not depend on the number of threads.
    fn sum(&self, term: impl Fn(TriangleId) -> f64 + Sync) -> f64 {
        let blocks = (0..self.block_count()).into_par_iter();
        let sums: Vec<f64> = blocks.map(|block| self.block(block).map(&term).sum()).collect();
        without_negative_zero(sums.iter().sum())
    }
}
