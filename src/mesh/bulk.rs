//! The main body of a model that has a stray piece far away.

use glam::DVec3;

use super::Mesh;
use crate::labels::TriangleId;
use crate::space::Bounds;

const SAMPLES: usize = 512;
/// At least this share of the triangles is in the bulk.
const LEAST_SHARE: f64 = 0.8;
/// The whole model is at least this many times the size of its bulk.
const LEAST_RATIO: f64 = 10.0;
/// The bulk lies within this many times the reach of its innermost share.
const REACH: f64 = 4.0;
/// A larger share of triangles that run out from the bulk is the model's own shape, like a pole under a lamp.
const MOST_SPIKES: f64 = 0.001;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bulk {
    pub bounds: Bounds,
    pub first_stray: TriangleId,
    pub stray_count: usize,
}

impl Mesh {
    /// `None` for nearly every model, which a small sample shows at once.
    pub(crate) fn bulk(&self) -> Option<Bulk> {
        *self.bulk.get_or_init(|| {
            let (center, radius) = self.innermost_sphere()?;
            if self.bounds().radius() < LEAST_RATIO * radius {
                return None;
            }
            let bulk = self.bulk_within(center, REACH * radius)?;
            (self.bounds().radius() >= LEAST_RATIO * bulk.bounds.radius()).then_some(bulk)
        })
    }

    /// About the median, holding the least share of a sample.
    fn innermost_sphere(&self) -> Option<(DVec3, f64)> {
        let sample = self.triangle_ids().step_by(self.triangle_count().div_ceil(SAMPLES).max(1));
        let sample: Vec<TriangleId> = sample.filter(|&triangle| self.centroid(triangle).is_finite()).collect();
        let quantile = |share: f64, measure: &dyn Fn(TriangleId) -> f64| {
            let mut values: Vec<f64> = sample.iter().map(|&triangle| measure(triangle)).collect();
            values.sort_by(f64::total_cmp);
            values.get((values.len() as f64 * share) as usize).copied()
        };
        let median = |axis: usize| quantile(0.5, &|triangle| self.centroid(triangle)[axis]);
        let center = DVec3::new(median(0)?, median(1)?, median(2)?);
        let farthest =
            |triangle| self.corners(triangle).map(|corner| corner.distance(center)).into_iter().fold(0.0, f64::max);
        Some((center, quantile(LEAST_SHARE, &farthest).filter(|&radius| radius > 0.0)?))
    }

    fn bulk_within(&self, center: DVec3, reach: f64) -> Option<Bulk> {
        let is_near = |point: &DVec3| point.distance(center) <= reach;
        let mut near_bounds = Vec::new();
        let mut strays = Vec::new();
        let mut spike_count = 0;
        for (block, bounds) in self.block_bounds.iter().enumerate() {
            if bounds.is_none_or(|bounds| bounds.corners().iter().all(is_near)) {
                near_bounds.extend(bounds);
                continue;
            }
            let finite = self.block(block).filter(|&triangle| self.centroid(triangle).is_finite());
            let (near, far): (Vec<_>, Vec<_>) =
                finite.partition(|&triangle| self.corners(triangle).iter().all(is_near));
            near_bounds.extend(Bounds::around(near.into_iter().flat_map(|triangle| self.corners(triangle))));
            spike_count += far.iter().filter(|&&triangle| self.corners(triangle).iter().any(is_near)).count();
            strays.extend(far);
        }
        if spike_count as f64 > MOST_SPIKES * self.triangle_count() as f64 {
            return None;
        }
        let bounds = near_bounds.into_iter().reduce(Bounds::union)?;
        Some(Bulk { bounds, first_stray: *strays.first()?, stray_count: strays.len() })
    }

    /// Where single precision must be at its best.
    pub(crate) fn bulk_bounds(&self) -> Bounds {
        self.bulk().map_or(self.drawn_bounds, |bulk| bulk.bounds)
    }
}
