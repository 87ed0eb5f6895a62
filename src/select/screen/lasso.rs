use glam::DVec2;

use super::sweep::Sweep;
use super::visibility::{bounds_of, edges};
use crate::labels::TriangleId;
use crate::space::PixelPos;

/// The triangles whose centre is inside the outline.
pub fn lasso(sweep: &Sweep, outline: &[PixelPos]) -> Vec<TriangleId> {
    let points: Vec<DVec2> = outline.iter().copied().map(DVec2::from).collect();
    let lasso = Lasso::new(&points);
    sweep.take(lasso.corners, |triangle, outline| {
        let center = sweep
            .screen
            .frame
            .project(sweep.screen.mesh().geometry.centroid(triangle))?;
        lasso.contains(center.into()).then_some(outline)
    })
}

/// An outline whose edges are filed by row, because one drawn with the mouse has hundreds.
pub(crate) struct Lasso {
    corners: [DVec2; 2],
    rows: Vec<Vec<(DVec2, DVec2)>>,
}

impl Lasso {
    const ROWS: usize = 128;

    pub fn new(points: &[DVec2]) -> Self {
        let corners = bounds_of(points.iter().copied());
        let mut lasso = Self {
            corners,
            rows: vec![Vec::new(); Self::ROWS],
        };
        for (from, to) in edges(points) {
            for row in lasso.row(from.y.min(to.y))..=lasso.row(from.y.max(to.y)) {
                lasso.rows[row].push((from, to));
            }
        }
        lasso
    }

    fn row(&self, y: f64) -> usize {
        let [low, high] = self.corners;
        (((y - low.y) / (high.y - low.y) * Self::ROWS as f64) as usize).min(Self::ROWS - 1)
    }

    /// By winding number, so that going round a part twice does not leave it out.
    #[inline]
    pub fn contains(&self, point: DVec2) -> bool {
        let winding = |&(from, to): &(DVec2, DVec2)| {
            let side = (to - from).perp_dot(point - from);
            i32::from(from.y <= point.y && point.y < to.y && side > 0.0)
                - i32::from(to.y <= point.y && point.y < from.y && side < 0.0)
        };
        self.rows[self.row(point.y)].iter().map(winding).sum::<i32>() != 0
    }
}
