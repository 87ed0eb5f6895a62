//! The point of a mesh that is closest to another.

use glam::DVec3;

use crate::labels::TriangleId;

#[derive(Clone, Copy)]
pub(crate) struct Closest {
    pub triangle: TriangleId,
    pub point: DVec3,
    pub distance: f64,
}

pub(crate) fn on_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
    let edges = [(a, b), (b, c), (c, a)];
    let normal = (b - a).cross(c - a);
    if edges
        .iter()
        .all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0)
    {
        return point - normal * ((point - a).dot(normal) / normal.length_squared());
    }
    let on_edge = |(from, to): (DVec3, DVec3)| {
        let along = (point - from).dot(to - from) / (to - from).length_squared().max(f64::MIN_POSITIVE);
        from.lerp(to, along.clamp(0.0, 1.0))
    };
    edges
        .map(on_edge)
        .into_iter()
        .min_by(|p, q| p.distance_squared(point).total_cmp(&q.distance_squared(point)))
        .unwrap_or(a)
}
