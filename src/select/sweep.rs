//! What brush and lasso share: taking the triangles that show in an area of the screen.

use glam::{DVec2, DVec4};
use rayon::prelude::*;

use super::visibility::{edges, sees_any_of, signed_area};
use crate::mesh::{Label, TriangleId};
use crate::paint::{Appearance, ScreenPicker};
use crate::space::clip::{Clipper, Polygon};

pub struct Sweep<'a> {
    pub screen: ScreenPicker<'a>,
    /// Triangles that have this label already are left out.
    pub label: Label,
    /// Also take the triangles that are behind others.
    pub through: bool,
}

impl Sweep<'_> {
    /// Looks within a rectangle of pixels. `part_of` gives the piece of a triangle's outline that must be visible for
    /// the tool to take it.
    pub(super) fn take(
        &self,
        rectangle: [DVec2; 2],
        part_of: impl Fn(TriangleId, Polygon<DVec2>) -> Option<Polygon<DVec2>> + Sync,
    ) -> Vec<TriangleId> {
        let ScreenPicker { picker, paint, frame } = self.screen;
        let clipper = Clipper::new(frame);
        let is_taken = |&triangle: &TriangleId| {
            if paint.label(triangle) == self.label || paint.appearance(triangle) == Appearance::Hidden {
                return false;
            }
            let corners = picker.mesh().corners(triangle);
            let outline = clipper.outline(corners);
            if outline.is_empty() || !self.through && !frame.sides.shows(frame.sees_front(corners)) {
                return false;
            }
            let Some(part) = part_of(triangle, outline) else { return false };
            self.through || !is_edge_on(&part) && sees_any_of(&self.screen, &clipper, triangle, part)
        };
        picker.within(&self.planes_around(rectangle)).into_par_iter().with_min_len(64).filter(is_taken).collect()
    }

    /// In object space, with the frame's own planes.
    fn planes_around(&self, [low, high]: [DVec2; 2]) -> Vec<DVec4> {
        let frame = self.screen.frame;
        let top_left = frame.viewport.ndc_from_pixel((low - 1e-3).into());
        let bottom_right = frame.viewport.ndc_from_pixel((high + 1e-3).into());
        let in_clip_space = [
            DVec4::new(1.0, 0.0, 0.0, -top_left.x),
            DVec4::new(-1.0, 0.0, 0.0, bottom_right.x),
            DVec4::new(0.0, -1.0, 0.0, top_left.y),
            DVec4::new(0.0, 1.0, 0.0, -bottom_right.y),
        ];
        let mut planes = in_clip_space.map(|plane| frame.clip_from_object.transpose() * plane).to_vec();
        planes.extend(frame.planes().into_iter().map(|(_, plane)| plane));
        planes
    }
}

/// Seen exactly edge-on, a triangle shows nothing.
fn is_edge_on(outline: &[DVec2]) -> bool {
    let perimeter: f64 = edges(outline).map(|(from, to)| from.distance(to)).sum();
    let has_area = signed_area(outline).abs() > 1e-11 * perimeter;
    !has_area
}
