//! The curved surfaces of CAD programs, and fitting one to points.

use glam::{DQuat, DVec2, DVec3};

use crate::space::linear::solve;

/// The simpler ones come first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Kind {
    Cylinder,
    Cone,
    Sphere,
    Torus,
}

/// A line or a circle, turned about an axis.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub kind: Kind,
    /// On the axis.
    pub origin: DVec3,
    pub axis: DVec3,
    /// Of a cone, at its origin. Of a torus, from the axis to the middle of its tube.
    pub radius: f64,
    /// A cone's half angle, or the radius of a torus's tube.
    pub shape: f64,
}

/// A point as a surface sees it.
struct Offset {
    /// Signed.
    distance: f64,
    normal: DVec3,
    /// How the distance changes with `radius` and with `shape`.
    slopes: [f64; 2],
}

impl Surface {
    /// A point's distance from the axis and its height along it, and the direction away from the axis.
    pub fn profile_of(&self, point: DVec3) -> (DVec2, DVec3) {
        let height = (point - self.origin).dot(self.axis);
        let (outwards, from_axis) = (point - self.origin - height * self.axis).normalize_and_length();
        (DVec2::new(from_axis, height), outwards)
    }

    fn offset_of(&self, point: DVec3) -> Offset {
        let (profile, outwards) = self.profile_of(point);
        let relative = profile - DVec2::new(self.radius, 0.0);
        let (distance, normal, slopes) = match self.kind {
            Kind::Cylinder => (relative.x, DVec2::X, [-1.0, 0.0]),
            Kind::Cone => {
                let normal = DVec2::from_angle(-self.shape);
                (relative.dot(normal), normal, [-normal.x, -relative.dot(normal.perp())])
            }
            Kind::Sphere => (profile.length() - self.radius, profile.normalize_or_zero(), [-1.0, 0.0]),
            Kind::Torus => {
                let normal = relative.normalize_or_zero();
                (relative.length() - self.shape, normal, [-normal.x, -1.0])
            }
        };
        Offset {
            distance,
            normal: normal.x * outwards + normal.y * self.axis,
            slopes,
        }
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.offset_of(point).distance.abs()
    }

    pub fn normal(&self, point: DVec3) -> DVec3 {
        self.offset_of(point).normal
    }

    pub fn passes_through(&self, points: &[DVec3], tolerance: f64) -> bool {
        points.iter().all(|&point| self.distance(point) <= tolerance)
    }

    /// Least squares by the method of Levenberg and Marquardt. The unknowns are a shift, a turn of the axis, and the
    /// two sizes. Those that change nothing, such as a shift along a cylinder, are held still by the damping.
    pub fn fitted_to(mut self, points: &[DVec3]) -> Self {
        const MOST_STEPS: usize = 60;
        /// Steps that gain less than this share show that the fit has come to rest.
        const STALLED: f64 = 0.02;
        let error_of = |surface: &Self| points.iter().map(|&point| surface.distance(point).powi(2)).sum::<f64>();
        let mut error = error_of(&self);
        let mut damping = 1e-4;
        let mut stalled_steps = 0;
        for _ in 0..MOST_STEPS {
            let next = self.step_towards(points, damping).map(|next| (next, error_of(&next)));
            stalled_steps = if next.is_some_and(|(_, new)| new < (1.0 - STALLED) * error) {
                0
            } else {
                stalled_steps + 1
            };
            match next.filter(|&(_, new)| new < error) {
                Some(better) => {
                    (self, error) = better;
                    damping = (damping / 10.0).max(1e-13);
                }
                None => damping *= 10.0,
            }
            if stalled_steps > 4 {
                break;
            }
        }
        self
    }

    fn step_towards(&self, points: &[DVec3], damping: f64) -> Option<Self> {
        // Angles are measured as arcs of this radius, so that all unknowns are lengths.
        let lever = points
            .iter()
            .map(|point| point.distance_squared(self.origin))
            .fold(0.0, f64::max)
            .sqrt();
        let shape_unit = if self.kind == Kind::Cone { lever } else { 1.0 };
        let mut matrix = [[0.0; 8]; 8];
        let mut right = [0.0; 8];
        for &point in points {
            let Offset {
                distance,
                normal,
                slopes,
            } = self.offset_of(point);
            let turn = normal.cross(point - self.origin) / lever;
            let row = [
                -normal.x,
                -normal.y,
                -normal.z,
                turn.x,
                turn.y,
                turn.z,
                slopes[0],
                slopes[1] / shape_unit,
            ];
            for (place, slope) in row.into_iter().enumerate() {
                right[place] -= slope * distance;
                matrix[place]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, other)| *sum += slope * other);
            }
        }
        (0..8).for_each(|place| matrix[place][place] += damping * points.len() as f64);
        let step = solve(&matrix, &right)?;
        Some(Self {
            kind: self.kind,
            origin: self.origin + DVec3::from_slice(&step),
            axis: (DQuat::from_scaled_axis(DVec3::from_slice(&step[3..]) / lever) * self.axis).normalize(),
            radius: self.radius + step[6],
            shape: self.shape + step[7] / shape_unit,
        })
    }
}
