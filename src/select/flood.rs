//! Spreading over the surface, across the edges that do not bend too much.

use glam::DVec3;

use crate::mesh::{Mesh, TriangleId};

/// Remembers what it has reached, so that several spreads never overlap.
pub struct Flood<'a> {
    mesh: &'a Mesh,
    reached: Vec<bool>,
    least_cosine: f64,
}

impl<'a> Flood<'a> {
    pub fn new(mesh: &'a Mesh, max_bend_degrees: f64) -> Self {
        // The allowance lets a limit of exactly 0 or 90 degrees pass the edges that it names.
        let least_cosine = max_bend_degrees.min(180.0).to_radians().cos() - 1e-9;
        Self { mesh, reached: vec![false; mesh.triangle_count()], least_cosine }
    }

    pub fn has_reached(&self, triangle: TriangleId) -> bool {
        self.reached[triangle.index()]
    }

    /// Not computed where every bend passes.
    fn normal(&self, triangle: TriangleId) -> Option<DVec3> {
        if self.least_cosine < -1.0 { None } else { self.mesh.normal(triangle) }
    }

    pub fn spread(&mut self, seed: TriangleId, may_enter: impl Fn(TriangleId) -> bool) -> Vec<TriangleId> {
        let mut region = Vec::new();
        let mut pending = vec![(seed, self.normal(seed))];
        self.reached[seed.index()] = true;
        while let Some((triangle, normal)) = pending.pop() {
            region.push(triangle);
            for (next, is_flipped) in self.mesh.neighbours_with_winding(triangle) {
                if self.reached[next.index()] || !may_enter(next) {
                    continue;
                }
                // A flipped neighbour in the same plane does not bend, and a sliver without area hands the normal on.
                let expected = normal.map(|normal: DVec3| if is_flipped { -normal } else { normal });
                let own = self.normal(next);
                if expected.zip(own).is_none_or(|(a, b)| a.dot(b) >= self.least_cosine) {
                    self.reached[next.index()] = true;
                    pending.push((next, own.or(expected)));
                }
            }
        }
        region
    }
}
