//! What surrounds each site in space, at several scales. None of it changes if the model is turned or moved.
//!
//! The histograms are the spin images of Johnson and Hebert, "Using spin images for efficient object recognition in
//! cluttered 3D scenes" (1999). Lengths are relative to a model of area 1.

use glam::Vec3;
use rayon::prelude::*;

use crate::select::parts::graphs::Node;
use crate::space::linear::Moments;

/// The surroundings are looked up among this many sites, so that the cost grows only with the number described.
const MOST_SURROUNDING: usize = 1500;
const RADII: [f32; 5] = [0.04, 0.08, 0.16, 0.32, 0.64];
/// The sines of the angles above the tangent plane at which the histogram is divided.
const ELEVATIONS: [f32; 3] = [-0.65, -0.25, 0.1];

/// About `count` sites that cover the model evenly, each with its place among all and the area that it stands for.
pub fn thinned(sites: &[Node], count: usize) -> Vec<(usize, Node)> {
    let step = sites.iter().map(|site| site.area).sum::<f32>() / count as f32;
    let mut gathered = 0.0;
    let mut kept = Vec::new();
    for (place, site) in sites.iter().enumerate() {
        if site.area >= step {
            kept.push((place, *site));
            continue;
        }
        gathered += site.area;
        if gathered >= step {
            gathered -= step;
            kept.push((place, Node { area: step, ..*site }));
        }
    }
    kept
}

pub fn moments_of(sites: impl IntoIterator<Item = Node>) -> Moments {
    Moments::of(
        sites
            .into_iter()
            .map(|site| (site.center.as_dvec3(), f64::from(site.area))),
    )
}

/// A row of features for each site.
pub fn describe(sites: &[Node]) -> Vec<Vec<f32>> {
    let surrounding = thinned(sites, MOST_SURROUNDING);
    let frame = PrincipalFrame::of(sites);
    let row = |site: &Node| [surroundings_of(site, &surrounding), frame.place_of(site)].concat();
    sites.par_iter().map(row).collect()
}

#[derive(Clone, Copy, Default)]
struct Shell {
    moments: Moments,
    normal: Vec3,
    area_by_elevation: [f32; ELEVATIONS.len() + 1],
}

fn surroundings_of(site: &Node, others: &[(usize, Node)]) -> Vec<f32> {
    let mut shells = [Shell::default(); RADII.len()];
    for (_, other) in others {
        let offset = other.center - site.center;
        let distance = offset.length();
        if let Some(shell) = shells.get_mut(RADII.iter().filter(|&&radius| distance > radius).count()) {
            let height = offset.dot(site.normal);
            shell.area_by_elevation[ELEVATIONS.iter().filter(|&&sine| height > sine * distance).count()] += other.area;
            shell.moments.add(offset.as_dvec3(), f64::from(other.area));
            shell.normal += other.area * other.normal;
        }
    }
    let mut features = Vec::new();
    let mut ball = Shell::default();
    for (shell, radius) in shells.iter().zip(RADII) {
        ball.moments.join(&shell.moments);
        ball.normal += shell.normal;
        let area = ball.moments.weight as f32;
        let [long, wide, thin] = ball
            .moments
            .principal_axes()
            .map(|(deviation, axis)| (deviation as f32, axis.as_vec3()));
        let middle = ball.moments.mean().as_vec3() / radius;
        features.extend(shell.area_by_elevation);
        features.extend([area, wide.0 / long.0, thin.0 / wide.0, long.0, thin.0]);
        features.extend([long.1.dot(site.normal).abs(), thin.1.dot(site.normal).abs()]);
        features.extend([middle.length(), middle.dot(site.normal), ball.normal.length() / area]);
    }
    features
}

/// The model's own axes. Each points to the side on which the model reaches further.
pub struct PrincipalFrame {
    pub center: Vec3,
    pub axes: [Vec3; 3],
    pub deviations: Vec3,
}

impl PrincipalFrame {
    pub fn of(sites: &[Node]) -> Self {
        let moments = moments_of(sites.iter().copied());
        let center = moments.mean().as_vec3();
        let principal = moments.principal_axes();
        let axes = principal.map(|(_, axis)| {
            let skew: f32 = sites
                .iter()
                .map(|site| site.area * (site.center - center).dot(axis.as_vec3()).powi(3))
                .sum();
            axis.as_vec3() * skew.signum()
        });
        Self {
            center,
            axes,
            deviations: principal.map(|(deviation, _)| (deviation as f32).max(1e-6)).into(),
        }
    }

    fn place_of(&self, site: &Node) -> Vec<f32> {
        let offset = site.center - self.center;
        let mut features = vec![
            offset.length() / self.deviations.length(),
            offset.normalize_or_zero().dot(site.normal),
        ];
        for (axis, deviation) in self.axes.into_iter().zip(self.deviations.to_array()) {
            let along = offset.dot(axis) / deviation;
            let from_axis = offset.reject_from_normalized(axis).length() / self.deviations.length();
            features.extend([along, along.abs(), from_axis, site.normal.dot(axis).abs()]);
        }
        features
    }
}
