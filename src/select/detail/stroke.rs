//! Brush and lasso: what can be seen within an outline on the screen.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::canvas::{Canvas, Piece, Source, Verdict};
use crate::Result;
use crate::labels::{Label, PieceMap, TriangleId};
use crate::paint::Appearance;
use crate::select::screen::brush::distance_to_segment;
use crate::select::screen::lasso::Lasso;
use crate::select::screen::sweep::Sweep;
use crate::select::screen::visibility::{bounds_of, edges, middle, sees_any_of, signed_area};
use crate::space::PixelPos;
use crate::space::clip::{Clipper, Polygon, clip_polygon};

/// In pixels. Neighbours that merely touch on the screen hide nothing of each other.
const LEAST_OVERLAP: f64 = 1e-6;

type Segment = (DVec2, DVec2);

pub struct Outline {
    segments: Vec<Segment>,
    /// A brush takes all that is this near to a segment.
    radius: f64,
    lasso: Option<Lasso>,
}

impl Outline {
    pub fn of_brush(radius: f64, path: &[PixelPos]) -> Self {
        let points = || path.iter().copied().map(DVec2::from);
        let segments = points().zip(points().skip(usize::from(path.len() > 1))).collect();
        Self {
            segments,
            radius: radius.max(1e-3),
            lasso: None,
        }
    }

    pub fn of_lasso(outline: &[PixelPos]) -> Self {
        let points: Vec<DVec2> = outline.iter().copied().map(DVec2::from).collect();
        Self {
            segments: edges(&points).collect(),
            radius: 0.0,
            lasso: Some(Lasso::new(&points)),
        }
    }

    pub fn pieces(&self, sweep: &Sweep, canvas: &Canvas) -> Result<PieceMap> {
        if self.segments.is_empty() {
            return Ok(PieceMap::new());
        }
        let screen = sweep.screen;
        let clipper = &Clipper::new(sweep.screen.frame);
        let [low, high] = bounds_of(self.segments.iter().flat_map(|&(from, to)| [from, to]));
        screen.picker.prepare();
        let candidates = screen
            .picker
            .within(&sweep.planes_around([low - self.radius, high + self.radius]));
        let is_open = |&triangle: &TriangleId| {
            screen.paint.appearance(triangle) != Appearance::Hidden && (sweep.through || faces_us(sweep, triangle))
        };
        canvas.paint_each(candidates.into_par_iter().filter(is_open), |triangle, painter| {
            let on_screen = clipper.outline(canvas.mesh.corners(triangle));
            let segments = self.segments_near(&self.segments, &on_screen);
            if on_screen.is_empty() || segments.is_empty() && !self.encloses(middle(&on_screen)) {
                return Ok(None);
            }
            let near = [low - self.radius, high + self.radius];
            let all_shadows = if sweep.through || painter.is_small() {
                Vec::new()
            } else {
                shadows_on(sweep, clipper, triangle, near)
            };
            let shadows = (sweep.through || !painter.is_small()).then(|| all_shadows.iter().collect());
            painter.paint(&OnScreen {
                outline: self,
                sweep,
                clipper,
                triangle,
                segments,
                is_inside: false,
                shadows,
            })
        })
    }

    fn encloses(&self, point: DVec2) -> bool {
        self.lasso.as_ref().is_some_and(|lasso| lasso.contains(point))
    }

    fn segments_near(&self, segments: &[Segment], polygon: &[DVec2]) -> SmallVec<[Segment; 2]> {
        let [low, high] = bounds_of(polygon.iter().copied());
        let is_near = |&(from, to): &Segment| {
            let is_in_box =
                (from.min(to) - self.radius).cmple(high).all() && (from.max(to) + self.radius).cmpge(low).all();
            let is_within_radius = || {
                polygon
                    .iter()
                    .any(|&corner| distance_to_segment(corner, (from, to)) <= self.radius)
                    || edges(polygon)
                        .any(|edge| distance_to_segment(from, edge).min(distance_to_segment(to, edge)) <= self.radius)
            };
            is_in_box && (is_within_radius() || !is_apart(polygon, &[from, to], 0.0))
        };
        segments.iter().copied().filter(is_near).collect()
    }
}

/// It is not culled.
fn faces_us(sweep: &Sweep, triangle: TriangleId) -> bool {
    let frame = sweep.screen.frame;
    let corners = sweep.screen.mesh().corners(triangle);
    frame.sides.shows(frame.sees_front(corners))
}

/// Whether a line separates two convex polygons, which may overlap by `slack`.
fn is_apart(first: &[DVec2], second: &[DVec2], slack: f64) -> bool {
    edges(first)
        .chain(edges(second))
        .filter_map(|(from, to)| (to - from).perp().try_normalize())
        .any(|axis| {
            let span = |polygon: &[DVec2]| {
                bounds_of(polygon.iter().map(|corner| DVec2::splat(axis.dot(*corner)))).map(|end| end.x)
            };
            let [low, high] = span(first);
            let [other_low, other_high] = span(second);
            high < other_low + slack || other_high < low + slack
        })
}

/// The outlines of what lies between the eye and a triangle, within a rectangle of pixels.
fn shadows_on(sweep: &Sweep, clipper: &Clipper, triangle: TriangleId, near: [DVec2; 2]) -> Vec<Polygon<DVec2>> {
    let screen = sweep.screen;
    let corners = sweep.screen.mesh().corners(triangle);
    let toward_eye =
        screen.mesh().normal(triangle).unwrap_or_default() * if screen.frame.sees_front(corners) { 1.0 } else { -1.0 };
    let margin = 1e-9 * corners[0].distance(corners[1]);
    let [low, high] = bounds_of(clipper.outline(corners));
    let mut planes = sweep.planes_around([low.max(near[0]), high.min(near[1])]);
    planes.push(toward_eye.extend(-toward_eye.dot(corners[0]) - margin));
    let mut shadows = Vec::new();
    for other in screen.picker.within(&planes) {
        if screen.paint.appearance(other) != Appearance::Hidden && faces_us(sweep, other) {
            let in_front = clip_polygon(&screen.mesh().corners(other), |corner| {
                toward_eye.dot(corner - corners[0]) - margin
            });
            let fan =
                (2..in_front.len()).map(|last| clipper.outline([0, last - 1, last].map(|corner| in_front[corner])));
            shadows.extend(fan.filter(|shadow| !shadow.is_empty()));
        }
    }
    shadows
}

/// One triangle, with what is near the piece in question.
struct OnScreen<'a> {
    outline: &'a Outline,
    sweep: &'a Sweep<'a>,
    clipper: &'a Clipper,
    triangle: TriangleId,
    segments: SmallVec<[Segment; 2]>,
    /// The piece is all within the outline.
    is_inside: bool,
    /// `None` if they have not been looked for.
    shadows: Option<SmallVec<[&'a Polygon<DVec2>; 2]>>,
}

impl OnScreen<'_> {
    fn is_in_view(&self, point: DVec3) -> bool {
        !self.clipper.clip([point]).is_empty()
    }
}

impl Source for OnScreen<'_> {
    fn judge(&self, piece: &Piece) -> Verdict<Self> {
        let screen = &self.sweep.screen;
        let polygon = self.clipper.outline(piece.corners);
        if polygon.len() < 3 || !self.sweep.through && signed_area(&polygon) == 0.0 {
            return Verdict::All(None);
        }
        let segments = if self.is_inside {
            SmallVec::new()
        } else {
            self.outline.segments_near(&self.segments, &polygon)
        };
        let holds_it = |&segment: &Segment| {
            polygon
                .iter()
                .all(|&corner| distance_to_segment(corner, segment) < self.outline.radius)
        };
        let is_inside = self.is_inside
            || segments.iter().any(holds_it)
            || segments.is_empty() && self.outline.encloses(middle(&polygon));
        if !is_inside && segments.is_empty() {
            return Verdict::All(None);
        }
        let shadows = self.shadows.iter().flatten().copied();
        let shadows: SmallVec<_> = shadows
            .filter(|shadow| !is_apart(shadow, &polygon, LEAST_OVERLAP))
            .collect();
        if shadows.is_empty() && is_inside && piece.corners.iter().all(|&corner| self.is_in_view(corner)) {
            return Verdict::All(Some(self.sweep.label));
        }
        if !shadows.is_empty()
            && !sees_any_of(screen, self.clipper, self.triangle, polygon, |at| {
                screen.nearest(at.into())
            })
        {
            return Verdict::All(None);
        }
        Verdict::Mixed(Self {
            segments,
            is_inside,
            shadows: Some(shadows),
            ..*self
        })
    }

    fn label_of(&self, piece: &Piece) -> Option<Label> {
        let screen = &self.sweep.screen;
        if !self.is_in_view(piece.center()) {
            return None;
        }
        let at = screen.frame.project(piece.center())?;
        let is_near = |&segment: &Segment| distance_to_segment(at.into(), segment) < self.outline.radius;
        let is_inside = self.is_inside || self.segments.iter().any(is_near) || self.outline.encloses(at.into());
        let is_seen = || {
            self.shadows.as_ref().is_some_and(SmallVec::is_empty)
                || screen
                    .nearest(at)
                    .is_some_and(|crossing| crossing.triangle == self.triangle)
        };
        (is_inside && is_seen()).then_some(self.sweep.label)
    }
}
