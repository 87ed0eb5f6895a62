//! Finding the change of unit, up axis and place that puts one model onto another.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DMat4, DVec3};

use crate::mesh::Mesh;
use crate::pick::Picker;
use crate::select::symmetry::samples;
use crate::space::numbers::readable;

/// As a share of the root of the model's area.
const FAR: f64 = 0.03;
/// Two models lie on each other if no more than this share of one is far from the other.
pub const MOST_FAR_SHARE: f64 = 0.1;
/// In millimetres: a micrometre, a millimetre, a centimetre, an inch, a foot and a metre.
const UNITS: [f64; 6] = [0.001, 1.0, 10.0, 25.4, 304.8, 1000.0];
/// Each puts another axis up. The first two go between Y and Z.
const TURNS: [(DVec3, f64, &str); 7] = [
    (DVec3::X, FRAC_PI_2, "90 degrees about X"),
    (DVec3::X, -FRAC_PI_2, "-90 degrees about X"),
    (DVec3::Y, FRAC_PI_2, "90 degrees about Y"),
    (DVec3::Y, -FRAC_PI_2, "-90 degrees about Y"),
    (DVec3::Z, FRAC_PI_2, "90 degrees about Z"),
    (DVec3::Z, -FRAC_PI_2, "-90 degrees about Z"),
    (DVec3::X, PI, "180 degrees about X"),
];

pub fn far_distance(mesh: &Mesh) -> f64 {
    FAR * mesh.area().sqrt()
}

pub struct Alignment {
    pub own_from_other: DMat4,
    /// In words, in the order in which they are applied.
    changes: Vec<String>,
}

impl Alignment {
    /// `None` if the two lie on each other as they are, or after no such change.
    pub fn find(own: &Picker, other: &Picker) -> Option<Self> {
        let fit = Fit::new(own, other);
        if fit.misfit(DMat4::IDENTITY).is_some() {
            return None;
        }
        let fitting = candidates(own.mesh(), other.mesh())
            .into_iter()
            .filter_map(|one| Some((fit.misfit(one.own_from_other)?, one)));
        // The fewest changes win, and then the better fit. Fits that differ only by rounding count as equal.
        fitting
            .min_by_key(|(misfit, one)| (one.changes.len(), (misfit * 100.0) as u32))
            .map(|(_, one)| one)
    }

    pub fn note(&self) -> String {
        format!(
            "the other model was first {}, to lie on this one",
            self.changes.join(", then ")
        )
    }

    fn then(&self, change: DMat4, words: String) -> Self {
        Self {
            own_from_other: change * self.own_from_other,
            changes: [&self.changes[..], &[words]].concat(),
        }
    }
}

fn candidates(own: &Mesh, other: &Mesh) -> Vec<Alignment> {
    let mut candidates = vec![Alignment {
        own_from_other: DMat4::IDENTITY,
        changes: Vec::new(),
    }];
    let size_ratio = own.bounds().radius() / other.bounds().radius();
    let mut factors: Vec<f64> = UNITS.iter().flat_map(|from| UNITS.map(|to| from / to)).collect();
    // A cloud may be a good deal smaller than its surface, and a model that was given a height has no unit at all.
    factors.retain(|&factor| factor != 1.0 && (0.6..1.25).contains(&(factor / size_ratio)));
    if !(0.8..1.25).contains(&size_ratio) {
        factors.push(size_ratio);
    }
    for factor in factors {
        candidates.push(candidates[0].then(
            DMat4::from_scale(DVec3::splat(factor)),
            format!("scaled by {}", readable(factor)),
        ));
    }
    for place in 0..candidates.len() {
        for (axis, angle, words) in TURNS {
            let turn = DMat4::from_cols_array(&DMat4::from_axis_angle(axis, angle).to_cols_array().map(f64::round));
            candidates.push(candidates[place].then(turn, format!("turned by {words}")));
        }
    }
    for place in 0..candidates.len() {
        let shift = own.bounds().center()
            - candidates[place]
                .own_from_other
                .transform_point3(other.bounds().center());
        let words = format!("moved by {}", shift.to_array().map(readable).join(","));
        candidates.push(candidates[place].then(DMat4::from_translation(shift), words));
    }
    candidates
}

struct Fit<'a> {
    own: &'a Picker,
    other: &'a Picker,
    own_samples: Vec<DVec3>,
    other_samples: Vec<DVec3>,
}

impl<'a> Fit<'a> {
    fn new(own: &'a Picker, other: &'a Picker) -> Self {
        rayon::join(|| own.prepare(), || other.prepare());
        Self {
            own,
            other,
            own_samples: samples(own.mesh()),
            other_samples: points_of(other.mesh()),
        }
    }

    /// From 0 to 1, if they lie on each other. One that is left where it is may be a mere part of the other.
    fn misfit(&self, own_from_other: DMat4) -> Option<f64> {
        let mut far = far_distance(self.own.mesh());
        if own_from_other == DMat4::IDENTITY {
            // Otherwise a model in metres would lie on any surface that passes the origin in millimetres.
            let smaller_radius = self
                .own
                .mesh()
                .bounds()
                .radius()
                .min(self.other.mesh().bounds().radius());
            far = far.min(0.1 * smaller_radius);
        }
        let onto_own = mean_distance(&self.other_samples, own_from_other, self.own, far);
        let scale = own_from_other.x_axis.length();
        let onto_other = || mean_distance(&self.own_samples, own_from_other.inverse(), self.other, far / scale);
        // Much of a surface may be far from every point of a sparse cloud.
        if self.other.mesh().area() == 0.0 {
            onto_own
        } else if own_from_other == DMat4::IDENTITY {
            onto_own.or_else(onto_other)
        } else {
            Some(onto_own? + onto_other()?).map(|sum| sum / 2.0)
        }
    }
}

/// Some of a cloud's points, or of a surface's.
fn points_of(mesh: &Mesh) -> Vec<DVec3> {
    const MOST_POINTS: usize = 400;
    if mesh.area() > 0.0 {
        return samples(mesh);
    }
    (0..mesh.vertex_count() as u32)
        .step_by(mesh.vertex_count().div_ceil(MOST_POINTS))
        .map(|vertex| mesh.position(vertex))
        .collect()
}

/// As a share of `far`. `None` if too many of the points are further.
fn mean_distance(points: &[DVec3], surface_from_points: DMat4, surface: &Picker, far: f64) -> Option<f64> {
    let mut sum = 0.0;
    let mut far_count = 0.0;
    for &point in points {
        let closest = surface.closest(surface_from_points.transform_point3(point), far, |_| 0.0);
        sum += closest.map_or(1.0, |closest| closest.distance / far);
        far_count += f64::from(closest.is_none());
        if far_count > MOST_FAR_SHARE * points.len() as f64 {
            return None;
        }
    }
    Some(sum / points.len() as f64)
}
