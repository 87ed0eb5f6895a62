//! First estimates of the surface that some triangles lie on. Fitting needs one that is not far off.

use glam::{DMat3, DVec2, DVec3};

use super::surface::{Kind, Surface};
use crate::space::linear::{Moments, eigen, outer, solve};

/// A torus has seven unknowns, and some points must be left to confirm it.
const LEAST_POINTS_ON_A_TORUS: usize = 11;
/// The curvatures at one place leave open how its axis is tilted.
const TILTS: u8 = 6;

/// A few connected triangles.
pub struct Sample {
    pub points: Vec<DVec3>,
    /// Of each triangle, as long as its area.
    pub normals: Vec<DVec3>,
}

impl Sample {
    /// The simplest surface that passes through all the points, and is no more intricate than `most`.
    pub fn simplest_surface(&self, most: Kind, tolerance: f64) -> Option<Surface> {
        let kinds = [Kind::Cylinder, Kind::Cone, Kind::Sphere, Kind::Torus]
            .into_iter()
            .filter(|&kind| kind <= most);
        let estimates = kinds.flat_map(|kind| self.estimates(kind));
        estimates
            .map(|estimate| estimate.fitted_to(&self.points))
            .find(|surface| surface.passes_through(&self.points, tolerance))
    }

    fn estimates(&self, kind: Kind) -> Vec<Surface> {
        let units = || {
            self.normals
                .iter()
                .map(|normal| (normal.normalize_or_zero(), normal.length()))
        };
        // A cylinder's normals lie in a plane through 0, and a cone's in another plane.
        let [.., (_, cylinder_axis)] = eigen(units().map(|(unit, area)| outer(area * unit, unit)).sum::<DMat3>());
        let [.., (_, cone_axis)] = Moments::of(units()).principal_axes();
        match kind {
            Kind::Cylinder => Vec::from_iter(self.around(kind, cylinder_axis)),
            Kind::Cone => [cone_axis, cylinder_axis]
                .into_iter()
                .filter_map(|axis| self.around(kind, axis))
                .collect(),
            Kind::Sphere => Vec::from_iter(self.sphere()),
            Kind::Torus if self.points.len() >= LEAST_POINTS_ON_A_TORUS => self.tori().unwrap_or_default(),
            Kind::Torus => Vec::new(),
        }
    }

    /// Their mean, and their greatest distance from it.
    fn extent(&self) -> (DVec3, f64) {
        let middle = self.points.iter().sum::<DVec3>() / self.points.len() as f64;
        (
            middle,
            self.points
                .iter()
                .map(|point| point.distance(middle))
                .fold(0.0, f64::max),
        )
    }

    /// Within a ball of radius 1, with `up` as z. Also returns the way back for a direction.
    fn local_points(&self, up: DVec3) -> (Vec<DVec3>, DMat3) {
        let (middle, size) = self.extent();
        let (x, y) = up.any_orthonormal_pair();
        let frame = DMat3::from_cols(x, y, up);
        (
            self.points
                .iter()
                .map(|&point| frame.transpose() * (point - middle) / size)
                .collect(),
            frame,
        )
    }

    /// Seen along the axis, the points lie on circles, whose equation is linear in their centre.
    fn around(&self, kind: Kind, axis: DVec3) -> Option<Surface> {
        let (middle, size) = self.extent();
        let (points, frame) = self.local_points(axis);
        let taper = f64::from(kind == Kind::Cone);
        let equation = |p: &DVec3| {
            (
                [2.0 * p.x, 2.0 * p.y, 1.0, taper * p.z, taper * p.z * p.z],
                p.truncate().length_squared(),
            )
        };
        let [x, y, ..] = least_squares(points.iter().map(equation))?;
        let [radius, slope] = least_squares(
            points
                .iter()
                .map(|p| ([1.0, taper * p.z], p.truncate().distance(DVec2::new(x, y)))),
        )?;
        Some(Surface {
            kind,
            origin: middle + size * frame * DVec3::new(x, y, 0.0),
            axis,
            radius: size * radius,
            shape: slope.atan(),
        })
    }

    fn sphere(&self) -> Option<Surface> {
        let (middle, size) = self.extent();
        let (points, frame) = self.local_points(DVec3::Z);
        let [x, y, z, rest] = least_squares(
            points
                .iter()
                .map(|p| ([2.0 * p.x, 2.0 * p.y, 2.0 * p.z, 1.0], p.length_squared())),
        )?;
        let center = DVec3::new(x, y, z);
        let radius = size * (rest + center.length_squared()).sqrt();
        Some(Surface {
            kind: Kind::Sphere,
            origin: middle + size * frame * center,
            axis: DVec3::Z,
            radius,
            shape: 0.0,
        })
    }

    /// One centre of curvature lies in the middle of the tube, and the other on the axis.
    fn tori(&self) -> Option<Vec<Surface>> {
        let (middle, size) = self.extent();
        let up = self.normals.iter().sum::<DVec3>().try_normalize()?;
        let (points, frame) = self.local_points(up);
        let equation = |p: &DVec3| ([p.x * p.x / 2.0, p.x * p.y, p.y * p.y / 2.0, p.x, p.y, 1.0], p.z);
        let [xx, xy, yy, x, y, height] = least_squares(points.iter().map(equation))?;
        let place = middle + size * height * up;
        let normal = (frame * DVec3::new(-x, -y, 1.0)).normalize();
        let first = DVec2::from_angle(0.5 * (2.0 * xy).atan2(xx - yy));
        let mut curves = [first, first.perp()].map(|d| {
            let radius = size / (xx * d.x * d.x + 2.0 * xy * d.x * d.y + yy * d.y * d.y);
            (
                radius.clamp(-50.0 * size, 50.0 * size),
                (frame * d.extend(0.0)).reject_from(normal).normalize(),
            )
        });
        curves.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));

        let mut tori = Vec::new();
        for [(tube_radius, meridian), (other_radius, _)] in [curves, [curves[1], curves[0]]] {
            let (in_tube, on_axis) = (place + tube_radius * normal, place + other_radius * normal);
            for tilt in 0..TILTS {
                let (sine, cosine) = ((f64::from(tilt) + 0.3) * std::f64::consts::PI / f64::from(TILTS)).sin_cos();
                let axis = cosine * meridian + sine * normal;
                let origin = on_axis + (in_tube - on_axis).project_onto(axis);
                tori.push(Surface {
                    kind: Kind::Torus,
                    origin,
                    axis,
                    radius: origin.distance(in_tube),
                    shape: tube_radius.abs(),
                });
            }
        }
        Some(tori)
    }
}

/// Each equation is its coefficients and its right side. An unknown that they leave open becomes 0.
fn least_squares<const N: usize>(equations: impl Iterator<Item = ([f64; N], f64)>) -> Option<[f64; N]> {
    let mut matrix = [[0.0; N]; N];
    let mut right = [0.0; N];
    for (row, value) in equations {
        for (place, coefficient) in row.into_iter().enumerate() {
            right[place] += coefficient * value;
            matrix[place]
                .iter_mut()
                .zip(row)
                .for_each(|(sum, other)| *sum += coefficient * other);
        }
    }
    (0..N).for_each(|place| matrix[place][place] += 1e-11);
    solve(&matrix, &right)
}
