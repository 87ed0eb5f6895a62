//! The main body of a model that has a stray piece far away.

use glam::DVec3;

use super::geometry::{Extents, Geometry};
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

impl Bulk {
    /// `None` for nearly every model, which a small sample shows at once.
    pub fn of(geometry: &Geometry, extents: &Extents) -> Option<Self> {
        let is_far_larger_than = |radius: f64| extents.of_model.radius() >= LEAST_RATIO * radius;
        let (center, radius) = innermost_sphere(geometry)?;
        if !is_far_larger_than(radius) {
            return None;
        }
        let bulk = Self::within(geometry, extents, center, REACH * radius)?;
        is_far_larger_than(bulk.bounds.radius()).then_some(bulk)
    }

    /// The start of a message.
    pub fn describe_strays(&self) -> String {
        let strays = match self.stray_count {
            1 => "A stray triangle lies".into(),
            count => format!("{count} stray triangles lie"),
        };
        format!("{strays} far from the bulk of the model")
    }

    fn within(geometry: &Geometry, extents: &Extents, center: DVec3, reach: f64) -> Option<Self> {
        let is_near = |point: &DVec3| point.distance(center) <= reach;
        let mut near_bounds = Vec::new();
        let mut strays = Vec::new();
        for (block, bounds) in extents.of_blocks.iter().enumerate() {
            if bounds.is_none_or(|bounds| bounds.corners().iter().all(is_near)) {
                near_bounds.extend(bounds);
                continue;
            }
            let finite = geometry
                .block(block)
                .filter(|&triangle| geometry.centroid(triangle).is_finite());
            let (near, far): (Vec<_>, Vec<_>) =
                finite.partition(|&triangle| geometry.corners(triangle).iter().all(is_near));
            near_bounds.extend(Bounds::around(
                near.into_iter().flat_map(|triangle| geometry.corners(triangle)),
            ));
            strays.extend(far);
        }

        let spike_count = strays
            .iter()
            .filter(|&&triangle| geometry.corners(triangle).iter().any(is_near))
            .count();
        if spike_count as f64 > MOST_SPIKES * geometry.triangle_count() as f64 {
            return None;
        }
        let bounds = near_bounds.into_iter().reduce(Bounds::union)?;
        Some(Self {
            bounds,
            first_stray: *strays.first()?,
            stray_count: strays.len(),
        })
    }
}

/// The centre and the radius of a sphere about the median, which holds [`LEAST_SHARE`] of a sample.
fn innermost_sphere(geometry: &Geometry) -> Option<(DVec3, f64)> {
    let step = geometry.triangle_count().div_ceil(SAMPLES).max(1);
    let mut sample: Vec<TriangleId> = geometry.triangle_ids().step_by(step).collect();
    sample.retain(|&triangle| geometry.centroid(triangle).is_finite());
    let quantile = |share: f64, measure: &dyn Fn(TriangleId) -> f64| {
        let mut values: Vec<f64> = sample.iter().map(|&triangle| measure(triangle)).collect();
        values.sort_by(f64::total_cmp);
        values.get((values.len() as f64 * share) as usize).copied()
    };

    let median = |axis: usize| quantile(0.5, &|triangle| geometry.centroid(triangle)[axis]);
    let center = DVec3::new(median(0)?, median(1)?, median(2)?);
    let farthest_corner = |triangle| {
        geometry
            .corners(triangle)
            .map(|corner| corner.distance(center))
            .into_iter()
            .fold(0.0, f64::max)
    };
    let radius = quantile(LEAST_SHARE, &farthest_corner)?;
    (radius > 0.0).then_some((center, radius))
}
