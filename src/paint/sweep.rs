//! The tools that sweep an area of the screen: brush and lasso.

use glam::{DVec2, DVec4};
use rayon::prelude::*;

use super::visibility::{edges, signed_area};
use super::{Appearance, ScreenPicker};
use crate::mesh::{Label, TriangleId};
use crate::space::PixelPos;
use crate::space::clip::{Clipper, Polygon, clip_polygon};

impl ScreenPicker<'_> {
    /// The triangles that a circle touches as it moves along the path, leaving out those that have `label` already.
    /// `resumes` says that an earlier call has dealt with the circle at the path's start.
    pub fn brush(&self, radius: f64, path: &[PixelPos], label: Label, through: bool, resumes: bool) -> Vec<TriangleId> {
        let (radius, mut found) = (radius.max(1e-3), Vec::new());
        for step in 0..path.len().saturating_sub(1).max(path.len().min(1)) {
            let capsule = Capsule { from: path[step].into(), to: path[(step + 1).min(path.len() - 1)].into(), radius };
            let corners = [capsule.from.min(capsule.to) - radius, capsule.from.max(capsule.to) + radius];
            let sides = capsule.sides();
            found.extend(self.sweep(corners, label, through, |_, outline| {
                let was_covered = outline.iter().all(|corner| corner.distance_squared(capsule.from) <= radius * radius);
                if was_covered && (resumes || step > 0) { None } else { capsule.part_of(outline, &sides) }
            }));
        }
        found
    }

    /// The triangles whose centre is inside the outline, leaving out those that have `label` already.
    pub fn lasso(&self, outline: &[PixelPos], label: Label, through: bool) -> Vec<TriangleId> {
        let lasso = Lasso::new(&outline.iter().copied().map(DVec2::from).collect::<Vec<_>>());
        self.sweep(lasso.corners, label, through, |triangle, outline| {
            lasso.contains(self.frame.project(self.mesh().centroid(triangle))?.into()).then_some(outline)
        })
    }

    /// `part_of` gives the piece of a triangle's outline that must be visible for the tool to take it.
    fn sweep(
        &self,
        [low, high]: [DVec2; 2],
        label: Label,
        through: bool,
        part_of: impl Fn(TriangleId, Polygon<DVec2>) -> Option<Polygon<DVec2>> + Sync,
    ) -> Vec<TriangleId> {
        let [top_left, bottom_right] =
            [low - 1e-3, high + 1e-3].map(|corner| self.frame.viewport.ndc_from_pixel(corner.into()));
        let window = [
            DVec4::new(1.0, 0.0, 0.0, -top_left.x),
            DVec4::new(-1.0, 0.0, 0.0, bottom_right.x),
            DVec4::new(0.0, -1.0, 0.0, top_left.y),
            DVec4::new(0.0, 1.0, 0.0, -bottom_right.y),
        ];
        let mut planes = window.map(|plane| self.frame.clip_from_object.transpose() * plane).to_vec();
        planes.extend(self.frame.planes().into_iter().map(|(_, plane)| plane));
        let clipper = Clipper::new(self.frame);
        let is_taken = |&triangle: &TriangleId| {
            if self.paint.label(triangle) == label || self.paint.appearance(triangle) == Appearance::Hidden {
                return false;
            }
            let corners = self.mesh().corners(triangle);
            let outline = clipper.outline(corners);
            if outline.is_empty() || !through && !self.frame.sides.shows(self.frame.sees_front(corners)) {
                return false;
            }
            // Seen exactly edge-on, a triangle shows nothing.
            let is_seen = |part: Polygon<DVec2>| {
                signed_area(&part).abs() > 1e-11 * edges(&part).map(|(a, b)| a.distance(b)).sum::<f64>()
                    && self.sees_any_of(&clipper, triangle, part)
            };
            part_of(triangle, outline).is_some_and(|part| through || is_seen(part))
        };
        self.picker.within(&planes).into_par_iter().with_min_len(64).filter(is_taken).collect()
    }
}

/// What a circle covers on its way between two points.
struct Capsule {
    from: DVec2,
    to: DVec2,
    radius: f64,
}

fn distance_to_segment(point: DVec2, (from, to): (DVec2, DVec2)) -> f64 {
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
        normals.map(|normal| (normal, normal.dot(self.from).max(normal.dot(self.to)) + self.radius)).collect()
    }

    fn part_of(&self, mut outline: Polygon<DVec2>, sides: &[(DVec2, f64)]) -> Option<Polygon<DVec2>> {
        let reach = |&corner: &DVec2| distance_to_segment(corner, (self.from, self.to));
        let (nearest, farthest) =
            outline.iter().map(reach).fold((f64::MAX, 0.0), |(low, high), d| (d.min(low), d.max(high)));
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

/// An outline whose edges are filed by row, because one drawn with the mouse has hundreds.
struct Lasso {
    corners: [DVec2; 2],
    rows: Vec<Vec<(DVec2, DVec2)>>,
}

impl Lasso {
    const ROWS: usize = 128;

    fn new(points: &[DVec2]) -> Self {
        let corners =
            points.iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], &point| [low.min(point), high.max(point)]);
        let mut lasso = Self { corners, rows: vec![Vec::new(); Self::ROWS] };
        for (from, to) in edges(points) {
            (lasso.row(from.y.min(to.y))..=lasso.row(from.y.max(to.y)))
                .for_each(|row| lasso.rows[row].push((from, to)));
        }
        lasso
    }

    fn row(&self, y: f64) -> usize {
        let [low, high] = self.corners;
        (((y - low.y) / (high.y - low.y) * Self::ROWS as f64) as usize).min(Self::ROWS - 1)
    }

    /// By winding number, so that going round a part twice does not leave it out.
    fn contains(&self, point: DVec2) -> bool {
        let winding = |&(from, to): &(DVec2, DVec2)| {
            let side = (to - from).perp_dot(point - from);
            i32::from(from.y <= point.y && point.y < to.y && side > 0.0)
                - i32::from(to.y <= point.y && point.y < from.y && side < 0.0)
        };
        self.rows[self.row(point.y)].iter().map(winding).sum::<i32>() != 0
    }
}
