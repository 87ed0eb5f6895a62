//! All that lies between two heights.

use std::ops::RangeInclusive;

use glam::DVec3;
use rayon::prelude::*;

use super::canvas::{Canvas, Piece, Source, Verdict};
use crate::Result;
use crate::labels::{Label, PieceMap, TriangleId};
use crate::paint::{Appearance, Paint};

#[derive(Clone, Copy)]
pub struct Band<'a> {
    /// Heights are measured along this.
    pub direction: DVec3,
    pub heights: &'a RangeInclusive<f64>,
    pub label: Label,
}

impl Band<'_> {
    /// Those whose centre is in it.
    pub fn triangles(&self, paint: &Paint) -> Vec<TriangleId> {
        let is_within = |&triangle: &TriangleId| {
            self.heights
                .contains(&self.direction.dot(paint.mesh().geometry.element_center(triangle)))
        };
        paint.only_shown(paint.mesh().geometry.element_ids().filter(is_within))
    }

    pub fn pieces(&self, paint: &Paint, canvas: &Canvas) -> Result<PieceMap> {
        let all = (0..canvas.mesh.triangle_count() as u32).into_par_iter().map(TriangleId);
        canvas.paint_each(
            all.filter(|&triangle| paint.appearance(triangle) != Appearance::Hidden),
            |_, painter| painter.paint(self),
        )
    }
}

impl Source for Band<'_> {
    fn judge(&self, piece: &Piece) -> Verdict<Self> {
        let heights = DVec3::from(piece.corners.map(|corner| self.direction.dot(corner)));
        let low = heights.min_element();
        let high = heights.max_element();
        if low >= *self.heights.start() && high <= *self.heights.end() {
            Verdict::All(Some(self.label))
        } else if high <= *self.heights.start() || low >= *self.heights.end() {
            Verdict::All(None)
        } else {
            Verdict::Mixed(*self)
        }
    }

    fn label_of(&self, piece: &Piece) -> Option<Label> {
        self.heights
            .contains(&self.direction.dot(piece.center()))
            .then_some(self.label)
    }
}
