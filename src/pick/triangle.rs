//! The watertight ray and triangle test of Woop, Benthin and Wald (JCGT 2013), in double precision.

use glam::DVec3;

use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::space::Ray;
use crate::space::numbers::without_negative_zero;

/// Where a ray passes through a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The triangle.
    pub triangle: TriangleId,
    /// The ray's parameter.
    pub t: f64,
    /// The weights of the three corners.
    pub barycentric: DVec3,
    /// Whether the ray meets the triangle's front.
    pub front: bool,
}

impl Crossing {
    /// The point in object space, from the corners rather than the ray so that it lies on the triangle.
    pub fn position(&self, mesh: &Mesh) -> DVec3 {
        let [a, b, c] = mesh.corners(self.triangle);
        a + (b - a) * self.barycentric.y + (c - a) * self.barycentric.z
    }
}

/// The shear that lays a ray along +z from the origin. A corner lands on the same point in every triangle that
/// shares it, which is what closes the gaps.
pub(super) struct Shear {
    origin: DVec3,
    rows: [DVec3; 3],
}

impl Shear {
    #[inline]
    pub fn new(ray: &Ray) -> Self {
        let z = ray.direction.abs().max_position();
        let x = [1, 2, 0][z];
        let y = [2, 0, 1][z];
        let (x, y) = if ray.direction[z] < 0.0 { (y, x) } else { (x, y) };
        let along = DVec3::AXES[z] * ray.direction[z].recip();
        let across = |axis: usize| DVec3::AXES[axis] - along * ray.direction[axis];
        Self {
            origin: ray.origin,
            rows: [across(x), across(y), along],
        }
    }

    /// At any `t`; the caller checks the range.
    #[inline(always)]
    pub fn cross(&self, triangle: TriangleId, [a, b, c]: [DVec3; 3]) -> Option<Crossing> {
        let a = a - self.origin;
        let b = b - self.origin;
        let c = c - self.origin;
        let sheared = |row: DVec3| DVec3::new(row.dot(a), row.dot(b), row.dot(c));
        let x = sheared(self.rows[0]);
        let y = sheared(self.rows[1]);
        let areas = y.cross(x);
        let straddles = |values: DVec3| values.cmple(DVec3::ZERO).any() & values.cmpge(DVec3::ZERO).any();
        let is_inside = areas.cmpge(DVec3::ZERO).all() | areas.cmple(DVec3::ZERO).all();
        // Seen edge-on, the areas can round to one sign far outside the triangle; its extent rules that out.
        if !is_inside || !straddles(x) || !straddles(y) || areas.element_sum() == 0.0 {
            return None;
        }
        let barycentric = without_negative_zero(areas / areas.element_sum());
        Some(Crossing {
            triangle,
            t: barycentric.dot(sheared(self.rows[2])),
            barycentric,
            front: areas.element_sum() > 0.0,
        })
    }
}
