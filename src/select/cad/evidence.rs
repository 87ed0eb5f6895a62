//! Whether points that a surface passes through really speak for it. Any three parallel edges lie on a cylinder, and
//! any three circles round one axis on a torus.

use glam::{DVec2, DVec3};

use super::surface::{Kind, Surface};

/// With this many different angles on its circle, a fit is no accident.
const CONVINCING_ANGLES: usize = 5;
const CONVINCING_POINTS: usize = 10;
/// With fewer, the steps between them must be as even as a CAD program makes them.
const EVEN: f64 = 1.15;

/// `inner_points` is how many of them are not on the border of their triangles.
pub fn is_convincing(surface: &Surface, points: &[DVec3], inner_points: usize, tolerance: f64) -> bool {
    let (x, y) = surface.axis.any_orthonormal_pair();
    let round_axis = |&point: &DVec3| DVec2::new((point - surface.origin).dot(x), (point - surface.origin).dot(y));
    let round_tube = |&point: &DVec3| surface.profile_of(point).0 - DVec2::new(surface.radius, 0.0);
    match surface.kind {
        Kind::Cylinder | Kind::Cone => is_an_arc(points.iter().map(round_axis), tolerance),
        Kind::Sphere => inner_points > 0 && points.len() > 6,
        Kind::Torus => {
            is_an_arc(points.iter().map(round_tube), tolerance) && is_an_arc(points.iter().map(round_axis), tolerance)
        }
    }
}

fn is_an_arc(offsets: impl Iterator<Item = DVec2>, tolerance: f64) -> bool {
    let mut polar: Vec<(f64, f64)> = offsets.map(|offset| (offset.to_angle(), offset.length())).collect();
    polar.retain(|&(_, radius)| radius > tolerance);
    polar.sort_by(|a, b| a.0.total_cmp(&b.0));
    let step_to_next = |(&(from, radius), &(to, _)): (&(f64, f64), &(f64, f64))| {
        let step = (to - from).rem_euclid(std::f64::consts::TAU);
        (step > 1e-3 && step * radius > 3.0 * tolerance).then_some(step)
    };
    let mut steps: Vec<f64> = polar
        .iter()
        .zip(polar.iter().cycle().skip(1))
        .filter_map(step_to_next)
        .collect();
    steps.sort_by(f64::total_cmp);
    // The largest step is the rest of the circle.
    match steps[..] {
        _ if steps.len() >= CONVINCING_ANGLES => polar.len() >= CONVINCING_POINTS,
        [least, .., most, _] => most < EVEN * least,
        _ => false,
    }
}

/// Flat triangles whose corners lie on two lines may be one strip of a cylinder or a cone.
pub fn lie_on_two_lines(points: &[DVec3]) -> bool {
    /// Against their extent. Where a hole meets a cylinder, a narrow fan of slivers may be as flat as a strip.
    const NEARLY: f64 = 0.01;
    let farthest = |points: &[DVec3], distance: &dyn Fn(DVec3) -> f64| {
        points
            .iter()
            .copied()
            .max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    };
    let off_line = |point: DVec3, [a, b]: [DVec3; 2]| (point - a).cross((b - a).normalize_or_zero()).length();
    let longest_line = |points: &[DVec3]| {
        let a = farthest(points, &|point| point.distance(points[0]))?;
        Some([a, farthest(points, &|point| point.distance(a))?])
    };

    let Some([a, b]) = longest_line(points) else {
        return true;
    };
    let beside = |points: &[DVec3], line| {
        points
            .iter()
            .copied()
            .filter(|&point| off_line(point, line) > NEARLY * a.distance(b))
            .collect::<Vec<_>>()
    };
    let c = farthest(points, &|point| off_line(point, [a, b])).unwrap_or(a);
    // Of any three of them, two share one of the lines.
    [[a, b], [b, c], [c, a]].into_iter().any(|line| {
        let rest = beside(points, line);
        longest_line(&rest).is_none_or(|other| beside(&rest, other).is_empty())
    })
}
