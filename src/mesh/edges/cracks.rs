//! Open edges that are one edge but for rounding, as where each face of a CAD model was written by itself.

use std::collections::HashMap;

use glam::{DVec3, I64Vec3};

use crate::mesh::shape::geometry::Geometry;

/// As a share of the largest coordinate. Text files often have six digits, and two may differ in the last.
const ROUNDING: f64 = 2e-5;
/// Bounds the work where countless open edges lie on each other.
const MOST_PER_CELL: usize = 16;

/// For each open half-edge that has one, its partner across a crack.
pub fn partners(geometry: &Geometry, open: impl Iterator<Item = u32>) -> HashMap<u32, u32> {
    let edges: Vec<(u32, [DVec3; 2])> = open
        .map(|half| (half, ends_of(geometry, half)))
        .filter(|(_, [a, b])| a != b && (a + b).is_finite())
        .collect();
    let largest = edges
        .iter()
        .map(|(_, [a, b])| a.abs().max(b.abs()).max_element())
        .fold(0.0, f64::max);
    let mean_length = edges.iter().map(|(_, [a, b])| a.distance(*b)).sum::<f64>() / edges.len() as f64;
    // Far from the origin, a real gap may be smaller than the rounding would be.
    let width = (ROUNDING * largest).min(0.01 * mean_length);
    let cell_of = |point: DVec3| (point / (8.0 * width)).floor().as_i64vec3();

    let mut cells: HashMap<I64Vec3, Vec<usize>> = HashMap::new();
    let mut partners = HashMap::new();
    for (place, &(half, [from, to])) in edges.iter().enumerate() {
        let middle = from.midpoint(to);
        let allowed = width.min(0.1 * from.distance(to));
        let is_partner = |&&(other, [a, b]): &&(u32, [DVec3; 2])| {
            let gap = from
                .distance(a)
                .max(to.distance(b))
                .min(from.distance(b).max(to.distance(a)));
            gap <= allowed && other / 3 != half / 3
        };
        let earlier = cells
            .get(&cell_of(middle))
            .into_iter()
            .flatten()
            .rev()
            .take(MOST_PER_CELL);
        if let Some(&(other, _)) = earlier
            .map(|&place| &edges[place])
            .filter(is_partner)
            .find(|(other, _)| !partners.contains_key(other))
        {
            partners.extend([(half, other), (other, half)]);
            continue;
        }
        // It is filed wherever its partner's middle may be.
        let (low, high) = (cell_of(middle - width), cell_of(middle + width));
        for x in low.x..=high.x {
            for y in low.y..=high.y {
                (low.z..=high.z).for_each(|z| cells.entry(I64Vec3::new(x, y, z)).or_default().push(place));
            }
        }
    }
    partners
}

pub fn ends_of(geometry: &Geometry, half: u32) -> [DVec3; 2] {
    let vertices = geometry.triangles[half as usize / 3];
    [half % 3, (half + 1) % 3].map(|corner| geometry.position(vertices[corner as usize]))
}
