//! Spreading over the surface, across the edges that do not bend too much.

use glam::DVec3;

use crate::labels::{ElementId, TriangleId};
use crate::mesh::Mesh;

/// The most that an edge may bend.
pub struct Bend<'a> {
    mesh: &'a Mesh,
    least_cosine: f64,
}

impl<'a> Bend<'a> {
    pub fn new(mesh: &'a Mesh, max_degrees: f64) -> Self {
        // The allowance lets a limit of exactly 0 or 90 degrees pass the edges that it names.
        Self {
            mesh,
            least_cosine: max_degrees.min(180.0).to_radians().cos() - 1e-9,
        }
    }

    /// Not computed where every bend passes.
    #[inline]
    pub fn normal(&self, triangle: TriangleId) -> Option<DVec3> {
        if self.least_cosine < -1.0 {
            None
        } else {
            self.mesh.normal(triangle)
        }
    }

    /// The normal to go on with in the next triangle, unless the edge to it bends too much.
    #[inline]
    pub fn cross(&self, normal: Option<DVec3>, next: TriangleId, is_flipped: bool) -> Option<Option<DVec3>> {
        // A flipped neighbour in the same plane does not bend, and a sliver without area hands the normal on.
        let expected = normal.map(|normal| if is_flipped { -normal } else { normal });
        let own = self.normal(next);
        expected
            .zip(own)
            .is_none_or(|(a, b)| a.dot(b) >= self.least_cosine)
            .then_some(own.or(expected))
    }
}

/// Remembers what it has reached, so that several spreads never overlap.
pub struct Flood<'a> {
    bend: Bend<'a>,
    reached: Vec<bool>,
    crosses_cracks: bool,
}

impl<'a> Flood<'a> {
    pub fn new(mesh: &'a Mesh, max_bend_degrees: f64) -> Self {
        Self {
            bend: Bend::new(mesh, max_bend_degrees),
            reached: vec![false; mesh.element_count()],
            crosses_cracks: false,
        }
    }

    /// Also across the cracks that rounding leaves in a surface.
    pub fn across_cracks(self) -> Self {
        Self {
            crosses_cracks: true,
            ..self
        }
    }

    pub fn has_reached(&self, triangle: TriangleId) -> bool {
        self.reached[triangle.index()]
    }

    pub fn spread(&mut self, seed: TriangleId, may_enter: impl Fn(TriangleId) -> bool) -> Vec<TriangleId> {
        if self.bend.mesh.is_cloud() {
            return self.spread_over_points(seed, may_enter);
        }
        let mut region = Vec::new();
        let mut pending = vec![(seed, self.bend.normal(seed))];
        self.reached[seed.index()] = true;
        while let Some((triangle, normal)) = pending.pop() {
            region.push(triangle);
            let adjacency = &self.bend.mesh.adjacency;
            let mut neighbour_count = 0;
            let mut step = |next: TriangleId, is_flipped: bool| {
                if !self.reached[next.index()]
                    && may_enter(next)
                    && let Some(normal) = self.bend.cross(normal, next, is_flipped)
                {
                    self.reached[next.index()] = true;
                    pending.push((next, normal));
                }
            };
            for (next, is_flipped) in adjacency.neighbours_with_winding(triangle) {
                neighbour_count += 1;
                step(next, is_flipped);
            }
            if self.crosses_cracks && neighbour_count != 3 {
                adjacency
                    .neighbours_across_cracks(triangle)
                    .for_each(|(_, other, is_flipped)| step(TriangleId(other / 3), is_flipped));
            }
        }
        region
    }

    /// Between points there is no edge that could bend.
    fn spread_over_points(&mut self, seed: ElementId, may_enter: impl Fn(ElementId) -> bool) -> Vec<ElementId> {
        let mut region = Vec::new();
        let mut pending = vec![seed];
        self.reached[seed.index()] = true;
        while let Some(point) = pending.pop() {
            region.push(point);
            for next in self.bend.mesh.cloud.neighbours(point) {
                if !self.reached[next.index()] && may_enter(next) {
                    self.reached[next.index()] = true;
                    pending.push(next);
                }
            }
        }
        region
    }
}
