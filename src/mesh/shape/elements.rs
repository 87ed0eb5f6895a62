//! What labels belong to: the triangles of a mesh, or the points of a cloud.

use glam::DVec3;

use super::geometry::{BLOCK, Geometry};
use crate::labels::{ElementId, TriangleId};

impl Geometry {
    pub fn element_count(&self) -> usize {
        if self.is_cloud {
            self.vertex_count()
        } else {
            self.triangle_count()
        }
    }

    pub fn element_ids(&self) -> impl ExactSizeIterator<Item = ElementId> + Clone + use<> {
        (0..self.element_count() as u32).map(TriangleId)
    }

    pub fn element_block_count(&self) -> usize {
        self.element_count().div_ceil(BLOCK)
    }

    pub fn element_block(&self, block: usize) -> impl ExactSizeIterator<Item = ElementId> + Clone + use<> {
        let end = ((block + 1) * BLOCK).min(self.element_count());
        ((block * BLOCK) as u32..end as u32).map(TriangleId)
    }

    #[inline]
    pub fn element_center(&self, element: ElementId) -> DVec3 {
        if self.is_cloud {
            self.position(element.0)
        } else {
            self.centroid(element)
        }
    }

    /// What it counts in a share or a score: a triangle its area, and a point 1. What is NaN counts nothing.
    #[inline]
    pub fn element_weight(&self, element: ElementId) -> f64 {
        if self.is_cloud {
            f64::from(!self.position(element.0).x.is_nan())
        } else {
            self.triangle_area(element)
        }
    }

    /// For messages.
    pub fn element_name(&self) -> &'static str {
        if self.is_cloud { "point" } else { "triangle" }
    }
}
