//! Finding a model's plane of symmetry from its shape alone.

use glam::{DMat3, DMat4, DVec3};
use rayon::prelude::*;

use crate::mesh::Mesh;
use crate::pick::Picker;

const SAMPLES: usize = 400;
/// A point has a mirror image if the surface is this near it, as a share of the root of the model's area.
pub const TOLERANCE: f64 = 0.012;
const MOST_REFINED: usize = 8;

#[derive(Clone, Copy)]
pub struct Plane {
    normal: DVec3,
    point: DVec3,
}

impl Plane {
    pub fn reflection(self) -> DMat4 {
        let linear = DMat3::IDENTITY - outer(self.normal, self.normal) * 2.0;
        DMat4::from_translation(self.point) * DMat4::from_mat3(linear) * DMat4::from_translation(-self.point)
    }
}

fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

struct Search<'a> {
    picker: &'a Picker,
    samples: Vec<DVec3>,
    tolerance: f64,
}

/// The best plane, across an axis if one is given, and the share of the surface that it mirrors.
pub fn best_plane(picker: &Picker, axis: Option<DVec3>) -> (Plane, f64) {
    picker.prepare();
    let mesh: &Mesh = picker.mesh();
    let search = Search {
        picker,
        samples: samples(mesh),
        tolerance: TOLERANCE * mesh.area().sqrt(),
    };
    let (center, spread) = moments(mesh);
    let starts: Vec<Plane> = match axis {
        Some(normal) => [center, mesh.bounds().center()]
            .map(|point| Plane { normal, point })
            .to_vec(),
        None => directions(spread)
            .into_iter()
            .map(|normal| Plane { normal, point: center })
            .collect(),
    };
    let mut ranked: Vec<(usize, f64)> = starts
        .par_iter()
        .map(|&plane| search.misfit(plane))
        .enumerate()
        .collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    ranked.truncate(MOST_REFINED);
    ranked.sort_by_key(|(place, _)| *place);
    let refine = |&(place, misfit): &(usize, f64)| {
        let refined = search.refined(starts[place], axis.is_none());
        if search.misfit(refined) < misfit {
            (refined, search.misfit(refined))
        } else {
            (starts[place], misfit)
        }
    };
    let planes: Vec<(Plane, f64)> = ranked.par_iter().map(refine).collect();
    // Of planes that fit alike, the first is the most natural.
    let least = planes.iter().map(|(_, misfit)| *misfit).fold(f64::INFINITY, f64::min);
    let plane = planes
        .iter()
        .find(|(_, misfit)| *misfit <= least + 0.005)
        .map_or(starts[0], |(plane, _)| *plane);
    (
        plane,
        search.pairs(plane, search.tolerance).len() as f64 / SAMPLES as f64,
    )
}

impl Search<'_> {
    /// Each sample whose mirror image is near the surface, with that point of the surface.
    fn pairs(&self, plane: Plane, reach: f64) -> Vec<(DVec3, DVec3)> {
        let reflection = plane.reflection();
        let pair = |&sample: &DVec3| {
            Some((
                sample,
                self.picker
                    .closest(reflection.transform_point3(sample), reach, |_| 0.0)?
                    .point,
            ))
        };
        self.samples.iter().filter_map(pair).collect()
    }

    /// From 0 to 1.
    fn misfit(&self, plane: Plane) -> f64 {
        let reach = 3.0 * self.tolerance;
        let reflection = plane.reflection();
        let fit = |(sample, image): (DVec3, DVec3)| 1.0 - reflection.transform_point3(sample).distance(image) / reach;
        1.0 - self.pairs(plane, reach).into_iter().map(fit).sum::<f64>() / SAMPLES as f64
    }

    /// Moves the plane to midway between the samples and their images, again and again.
    fn refined(&self, mut plane: Plane, may_turn: bool) -> Plane {
        for round in 0..40 {
            let pairs = self.pairs(plane, self.tolerance * if round < 25 { 5.0 } else { 1.5 });
            if pairs.is_empty() {
                break;
            }
            let point = pairs.iter().map(|(a, b)| a.midpoint(*b)).sum::<DVec3>() / pairs.len() as f64;
            let across: DVec3 = pairs.iter().map(|(a, b)| (a - b) * (a - b).dot(plane.normal)).sum();
            plane = Plane {
                normal: if may_turn {
                    across.normalize_or(plane.normal)
                } else {
                    plane.normal
                },
                point,
            };
        }
        plane
    }
}

/// A sequence of barycentric weights that covers a triangle evenly.
pub(super) fn even_weights(place: usize) -> DVec3 {
    let [u, v] = [0.754_877_666, 0.569_840_291].map(|stride| (0.5 + stride * place as f64).fract());
    DVec3::X.lerp(DVec3::Y.lerp(DVec3::Z, v), u.sqrt())
}

/// Evenly by area.
pub(super) fn samples(mesh: &Mesh) -> Vec<DVec3> {
    let step = mesh.area() / SAMPLES as f64;
    let mut samples = Vec::new();
    let mut area = 0.0;
    for triangle in mesh.triangle_ids() {
        area += mesh.triangle_area(triangle);
        while samples.len() < SAMPLES && area > (samples.len() as f64 + 0.5) * step {
            let [a, b, c] = mesh.corners(triangle);
            samples.push(DMat3::from_cols(a, b, c) * even_weights(samples.len()));
        }
    }
    samples
}

/// The centroid and the covariance of the surface, exactly, so that they do not depend on its triangles.
fn moments(mesh: &Mesh) -> (DVec3, DMat3) {
    let origin = mesh.bounds().center();
    let mut first = DVec3::ZERO;
    let mut second = DMat3::ZERO;
    for triangle in mesh
        .triangle_ids()
        .filter(|&triangle| mesh.triangle_area(triangle) > 0.0)
    {
        let [a, b, c] = mesh.corners(triangle).map(|corner| corner - origin);
        let share = mesh.triangle_area(triangle) / mesh.area();
        first += (a + b + c) * (share / 3.0);
        second += (outer(a + b + c, a + b + c) + outer(a, a) + outer(b, b) + outer(c, c)) * (share / 12.0);
    }
    (origin + first, second - outer(first, first))
}

/// The file's axes and the principal ones come first. Where two moments are equal, any direction between may do.
fn directions(spread: DMat3) -> Vec<DVec3> {
    let longest = |matrix: DMat3| {
        let scaled = |matrix: DMat3| {
            matrix
                / matrix
                    .to_cols_array()
                    .iter()
                    .fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most))
        };
        let power = (0..24).fold(scaled(matrix), |power, _| scaled(power * power));
        let columns = [power.x_axis, power.y_axis, power.z_axis];
        columns
            .into_iter()
            .max_by(|a, b| a.length().total_cmp(&b.length()))
            .unwrap_or_default()
    };
    let first = longest(spread).normalize_or(DVec3::X);
    let flatten = DMat3::IDENTITY - outer(first, first);
    let second = longest(flatten * spread * flatten)
        .reject_from(first)
        .normalize_or(first.any_orthonormal_vector());
    let third = first.cross(second);
    let mut directions = vec![DVec3::X, DVec3::Y, DVec3::Z, first, second, third];
    for (a, b) in [(first, second), (second, third)] {
        directions.extend(
            (1..24)
                .map(|step| (f64::from(step) * 7.5).to_radians().sin_cos())
                .map(|(sine, cosine)| cosine * a + sine * b),
        );
    }
    directions.extend((0..120).map(|step| {
        let height = (f64::from(step) + 0.5) / 120.0;
        let (sine, cosine) = (f64::from(step) * 2.399_963).sin_cos();
        height * first + (1.0 - height * height).sqrt() * (cosine * second + sine * third)
    }));
    directions
}
