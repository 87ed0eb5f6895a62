//! The shape diameter: how far it is through the model from a point of its surface.
//!
//! See Shapira, Shamir and Cohen-Or, "Consistent mesh partitioning and skeletonisation using the shape diameter
//! function" (2008).

use glam::DVec3;

use crate::labels::TriangleId;
use crate::pick::Picker;
use crate::select::parts::graphs::Node;
use crate::space::Ray;

const RAYS: usize = 16;
/// The sine of the cone's half angle.
const CONE: f64 = 0.7;
/// For an open surface, whose rays meet nothing.
const THICKEST: f64 = 0.5;

/// The logarithm of the median over a cone of rays. `unit` is the graph's unit of length in the file's.
pub fn log_thickness(picker: &Picker, triangle: TriangleId, node: &Node, unit: f64) -> f32 {
    let inwards = (-node.normal.as_dvec3()).normalize_or(DVec3::X);
    let (across, along) = inwards.any_orthonormal_pair();
    let origin = picker.mesh().geometry.centroid(triangle);
    let mut lengths: [f64; RAYS] = std::array::from_fn(|place| {
        // A sunflower spiral spreads the rays evenly.
        let radius = CONE * ((place as f64 + 0.5) / RAYS as f64).sqrt();
        let (sine, cosine) = (place as f64 * std::f64::consts::GOLDEN_RATIO * std::f64::consts::TAU).sin_cos();
        let direction = inwards * (1.0 - radius * radius).sqrt() + radius * (cosine * across + sine * along);
        let ray = Ray {
            origin,
            direction,
            t_min: 1e-4 * unit,
            t_max: THICKEST * unit,
        };
        picker
            .nearest(&ray, |crossing| crossing.triangle != triangle)
            .map_or(THICKEST, |crossing| crossing.t / unit)
    });
    lengths.sort_by(f64::total_cmp);
    lengths[RAYS / 2].max(0.003).ln() as f32
}
