use glam::DVec2;

use super::sweep::Sweep;
use super::visibility::edges;
use crate::labels::TriangleId;
use crate::space::PixelPos;
use crate::space::clip::{Polygon, clip_polygon};

/// A circle's way over the screen.
pub struct BrushStroke<'a> {
    pub radius: f64,
    pub path: &'a [PixelPos],
    /// An earlier call has dealt with the circle at the path's start.
    pub resumes: bool,
}

/// The triangles that the circle touches on its way.
pub fn brush(sweep: &Sweep, stroke: &BrushStroke) -> Vec<TriangleId> {
    let radius = stroke.radius.max(1e-3);
    let steps: Vec<[PixelPos; 2]> = match *stroke.path {
        [only] => vec![[only, only]],
        _ => stroke.path.array_windows().copied().collect(),
    };
    let mut found = Vec::new();
    for (index, [from, to]) in steps.into_iter().enumerate() {
        let capsule = Capsule {
            from: from.into(),
            to: to.into(),
            radius,
        };
        let corners = [
            capsule.from.min(capsule.to) - radius,
            capsule.from.max(capsule.to) + radius,
        ];
        let sides = capsule.sides();
        let is_start_done = stroke.resumes || index > 0;
        found.extend(sweep.take(corners, |_, outline| {
            let was_covered = outline
                .iter()
                .all(|corner| corner.distance_squared(capsule.from) <= radius * radius);
            if was_covered && is_start_done {
                None
            } else {
                capsule.part_of(outline, &sides)
            }
        }));
    }
    found
}

/// What a circle covers on its way between two points.
struct Capsule {
    from: DVec2,
    to: DVec2,
    radius: f64,
}

pub(crate) fn distance_to_segment(point: DVec2, (from, to): (DVec2, DVec2)) -> f64 {
    let along = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}

impl Capsule {
    /// Outward normals and offsets of a polygon that exceeds the capsule by an eighth of a percent of its radius.
    fn sides(&self) -> Vec<(DVec2, f64)> {
        const COUNT: u32 = 64;
        let heading = (self.to - self.from).normalize_or(DVec2::X);
        let normals = (0..COUNT)
            .map(|side| DVec2::from_angle(std::f64::consts::TAU * f64::from(side) / f64::from(COUNT)).rotate(heading));
        normals
            .map(|normal| (normal, normal.dot(self.from).max(normal.dot(self.to)) + self.radius))
            .collect()
    }

    fn part_of(&self, mut outline: Polygon<DVec2>, sides: &[(DVec2, f64)]) -> Option<Polygon<DVec2>> {
        let reach = |&corner: &DVec2| distance_to_segment(corner, (self.from, self.to));
        let (nearest, farthest) = outline
            .iter()
            .map(reach)
            .fold((f64::MAX, 0.0), |(low, high), d| (d.min(low), d.max(high)));
        if farthest <= self.radius {
            return Some(outline);
        }
        if edges(&outline).all(|(a, b)| nearest - a.distance(b) > self.radius) {
            return None;
        }
        for &(normal, offset) in sides {
            if outline.iter().any(|&corner| normal.dot(corner) > offset) {
                outline = clip_polygon(&outline, |corner| offset - normal.dot(corner));
            }
        }
        (!outline.is_empty()).then_some(outline)
    }
}
