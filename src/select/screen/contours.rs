//! Whether a triangle shows, where it has too many others before it to cut away their shadows one by one.
//!
//! Triangles that lie side by side on the screen form a sheet. The number of sheets before a triangle changes only at
//! a contour: where a sheet ends, folds over, or passes through the triangle. So the triangle is cut along the
//! contours, and one ray settles each piece.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glam::{DVec2, DVec3, DVec4};

use super::visibility::{edges, middle, sees_any_of, signed_area};
use crate::labels::TriangleId;
use crate::paint::{Appearance, ScreenPicker};
use crate::pick::{Capsule, CapsuleTree};
use crate::space::clip::{Clipper, Polygon, clip_polygon};

/// In pixels. A contour that enters a piece by less runs along its side.
const MARGIN: f64 = 1e-7;
/// As a share of the model's radius. A sheet that is closer to a triangle's plane has reached it. This is more than
/// the margin of the BVH's boxes, so that they can rule out what lies in the plane.
const CLEARANCE: f64 = 4e-6;
/// As a share of a triangle's size. Its neighbours reach its plane along its sides, which does not count.
const INSET: f64 = 1e-4;

type Segment = [DVec2; 2];

pub struct Contours<'a> {
    screen: ScreenPicker<'a>,
    clipper: &'a Clipper,
    /// Where sheets end or fold over.
    outlines: CapsuleTree<Segment>,
}

impl<'a> Contours<'a> {
    /// `triangles` are all that reach the part of the screen that will be asked about.
    pub fn new(screen: ScreenPicker<'a>, clipper: &'a Clipper, triangles: &[TriangleId]) -> Self {
        // Each outline goes round the same way, so an edge within a sheet is met once in each direction.
        let mut balance_of_edge: HashMap<[[u64; 3]; 2], i32> = HashMap::new();
        for &triangle in triangles.iter().filter(|&&triangle| is_opaque(&screen, triangle)) {
            let clipped = clipper.clip(screen.mesh().corners(triangle));
            let corners: Polygon<DVec3> = clipped.into_iter().map(|corner| clipper.to_window(corner)).collect();
            let outline: Polygon<DVec2> = corners.iter().map(|corner| corner.truncate()).collect();
            let sense = if signed_area(&outline) > 0.0 { 1 } else { -1 };
            for place in 0..corners.len() {
                let [from, to] =
                    [place, (place + 1) % corners.len()].map(|end| corners[end].to_array().map(f64::to_bits));
                let step = if from < to { sense } else { -sense };
                match balance_of_edge.entry([from.min(to), from.max(to)]) {
                    Entry::Occupied(known) if *known.get() == -step => _ = known.remove(),
                    entry => *entry.or_default() += step,
                }
            }
        }
        let mut open_edges: Vec<_> = balance_of_edge.into_keys().collect();
        // A hash map's order differs from run to run.
        open_edges.sort_unstable();
        let segments = open_edges
            .into_iter()
            .map(|ends| ends.map(|[x, y, _]| DVec2::new(f64::from_bits(x), f64::from_bits(y))));
        let with_capsule =
            |[from, to]: Segment| (Capsule::around_segment(from.extend(0.0), to.extend(0.0)), [from, to]);
        Self {
            screen,
            clipper,
            outlines: CapsuleTree::new(segments.map(with_capsule).collect()),
        }
    }

    /// `part` is a convex piece of the triangle's outline, in pixels.
    pub fn sees_any_of(&self, triangle: TriangleId, part: Polygon<DVec2>) -> bool {
        let Self { screen, clipper, .. } = self;
        let by_shadows = |piece| sees_any_of(screen, clipper, triangle, piece, |at| screen.nearest(at.into()));
        let Some(clear) = self.plane_before(triangle).filter(|_| is_opaque(screen, triangle)) else {
            return by_shadows(part);
        };
        let mut contours = self.crossings_of(triangle, clear);
        let sides: Vec<DVec4> = sides_of(&part)
            .map(|side| DVec4::new(side.x, side.y, 0.0, side.z))
            .collect();
        self.outlines.collect_within(&sides, &mut contours);

        let mut pending = vec![(part, contours)];
        while let Some((piece, mut contours)) = pending.pop() {
            let sides: Polygon<DVec3> = sides_of(&piece).collect();
            contours.retain(|contour| has_some_within(contour, &sides, |side, point| side.dot(point.extend(1.0))));
            if !contours.is_empty() {
                let [from, to] = contours.remove(contours.len() / 2);
                for sense in [1.0, -1.0] {
                    let half = clip_polygon(&piece, |corner| sense * (to - from).perp_dot(corner - from));
                    pending.push((half, contours.clone()));
                }
            } else if signed_area(&piece).abs() > MARGIN * MARGIN {
                let is_covered = screen.nearest(middle(&piece).into()).is_some_and(|crossing| {
                    is_opaque(screen, crossing.triangle)
                        && clear.dot(crossing.position(screen.mesh()).extend(1.0)) > 0.0
                });
                if !is_covered && by_shadows(piece) {
                    return true;
                }
            }
        }
        false
    }

    /// Parallel to the triangle and just before it, with the eye on its positive side.
    fn plane_before(&self, triangle: TriangleId) -> Option<DVec4> {
        let mesh = self.screen.mesh();
        let corners = mesh.corners(triangle);
        let normal = mesh.normal(triangle)?
            * if self.screen.frame.sees_front(corners) {
                1.0
            } else {
                -1.0
            };
        Some(normal.extend(-normal.dot(corners[0]) - CLEARANCE * mesh.bounds().radius()))
    }

    /// Where other triangles pass through that plane, over the triangle.
    fn crossings_of(&self, triangle: TriangleId, plane: DVec4) -> Vec<Segment> {
        let mesh = self.screen.mesh();
        let corners = mesh.corners(triangle);
        let center = corners.iter().sum::<DVec3>() / 3.0;
        let inset = corners.map(|corner| corner.lerp(center, INSET));
        let walls = [0, 1, 2].map(|side| {
            let inward = plane.truncate().cross(inset[(side + 1) % 3] - inset[side]);
            let inward = inward * inward.dot(center - inset[side]).signum();
            inward.extend(-inward.dot(inset[side]))
        });
        let height = |plane: DVec4, point: DVec3| plane.dot(point.extend(1.0));
        let crossing = |other: TriangleId| {
            let [a, b, c] = mesh.corners(other);
            let mut ends = [(a, b), (b, c), (c, a)].into_iter().filter_map(|(from, to)| {
                let [start, end] = [from, to].map(|corner| height(plane, corner));
                ((start > 0.0) != (end > 0.0)).then(|| from.lerp(to, start / (start - end)))
            });
            let ends = [ends.next()?, ends.next()?];
            has_some_within(&ends, &walls, height).then(|| self.clipper.segment(ends))?
        };
        let near = self
            .screen
            .picker
            .within(&[plane, -plane, walls[0], walls[1], walls[2]]);
        near.into_iter().filter_map(crossing).collect()
    }
}

/// Whether it stops every ray that meets it.
fn is_opaque(screen: &ScreenPicker, triangle: TriangleId) -> bool {
    let is_facing = screen
        .frame
        .sides
        .shows(screen.frame.sees_front(screen.mesh().corners(triangle)));
    is_facing && screen.paint.appearance(triangle) != Appearance::Hidden && !screen.paint.has_holes(triangle)
}

/// Lines that have the inside of a convex polygon, less the margin, on their positive side.
fn sides_of(polygon: &[DVec2]) -> impl Iterator<Item = DVec3> {
    let sense = signed_area(polygon).signum();
    // The direction of a shorter edge is mostly rounding.
    let long_edges = edges(polygon).filter(|(from, to)| from.distance(*to) > 1e3 * MARGIN);
    long_edges.map(move |(from, to)| {
        let inward = (to - from).perp().normalize() * sense;
        inward.extend(-inward.dot(from) - MARGIN)
    })
}

/// Whether some point of a segment is on the positive side of all the `sides`.
fn has_some_within<Point: Copy, Side: Copy>(
    ends: &[Point; 2],
    sides: &[Side],
    height: impl Fn(Side, Point) -> f64,
) -> bool {
    let mut first: f64 = 0.0;
    let mut last: f64 = 1.0;
    for &side in sides {
        let [start, end] = ends.map(|point| height(side, point));
        match (start > 0.0, end > 0.0) {
            (false, false) => return false,
            (false, true) => first = first.max(start / (start - end)),
            (true, false) => last = last.min(start / (start - end)),
            (true, true) => {}
        }
    }
    first < last
}
