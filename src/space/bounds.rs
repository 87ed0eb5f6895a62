use glam::{BVec3, DMat4, DVec3, DVec4};

use super::Ray;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The smallest coordinates.
    pub min: DVec3,
    /// The largest coordinates.
    pub max: DVec3,
}

impl Bounds {
    /// The box around the finite points, if there are any.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        let mut min = DVec3::INFINITY;
        let mut max = DVec3::NEG_INFINITY;
        for point in points.into_iter().filter(|point| point.is_finite()) {
            min = min.min(point);
            max = max.max(point);
        }
        (min.x <= max.x).then_some(Self { min, max })
    }

    /// The box around both.
    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// The middle of the box.
    pub fn center(self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    /// Half the diagonal; for a single point, a size that a camera can frame.
    pub fn radius(self) -> f64 {
        let radius = self.min.distance(self.max) / 2.0;
        let resolvable = 1e-11 * self.center().length();
        if radius > 1e-30 {
            radius.max(resolvable)
        } else {
            resolvable.max(1.0)
        }
    }

    /// The eight corners. Bits 0, 1 and 2 of the index choose the larger x, y and z.
    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// The box around this one after a transform.
    pub fn transformed(self, to_from_here: DMat4) -> Self {
        Self::around(self.corners().map(|corner| to_from_here.project_point3(corner))).unwrap_or(self)
    }

    /// Whether any of the box can be on the positive side of every plane.
    pub(crate) fn reaches(self, planes: &[DVec4]) -> bool {
        let half_size = (self.max - self.min) / 2.0 + 1e-12 * (self.min.abs() + self.max.abs()).max_element();
        planes
            .iter()
            .all(|plane| plane.dot(self.center().extend(1.0)) + plane.truncate().abs().dot(half_size) >= 0.0)
    }

    /// The part of a ray's range that is inside the box grown by `margin`.
    #[inline]
    pub(crate) fn span(self, ray: &Ray, margin: f64) -> Option<(f64, f64)> {
        let mut enter = ray.t_min;
        let mut leave = ray.t_max;
        let inverse = ray.direction.recip();
        let low = self.min - margin - ray.origin;
        let high = self.max + margin - ray.origin;
        for axis in 0..3 {
            if ray.direction[axis] != 0.0 {
                let a = low[axis] * inverse[axis];
                let b = high[axis] * inverse[axis];
                let (first, last) = if a < b { (a, b) } else { (b, a) };
                enter = if first > enter { first } else { enter };
                leave = if last < leave { last } else { leave };
            } else if low[axis] > 0.0 || high[axis] < 0.0 {
                return None;
            }
        }
        (enter <= leave).then_some((enter, leave))
    }
}
