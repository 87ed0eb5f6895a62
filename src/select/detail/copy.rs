//! Paint from the nearest point of another surface, or of the mirror image of the same.

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::canvas::{Canvas, Piece, Source, Verdict, side_lengths};
use super::rivals::{Ball, Rivals};
use crate::Result;
use crate::labels::{Label, PieceMap, Pieces, TriangleId};
use crate::mesh::Mesh;
use crate::pick::Picker;

/// As a share of the root of the model's area. A surface that faces the other way counts as this much further, so
/// that the other side of a thin wall does not win.
pub const WALL: f64 = 0.03;

/// What is copied.
pub struct Original<'a> {
    pub picker: &'a Picker,
    pub pieces_of: &'a (dyn Fn(TriangleId) -> Pieces + Sync),
    pub original_from_copy: DMat4,
    /// For each triangle of the copy, the one that its centre lies on, if it has a counterpart at all.
    pub twins: &'a [Option<TriangleId>],
    /// What a label of the original paints, if anything.
    pub paints: &'a (dyn Fn(Label) -> Option<Label> + Sync),
    /// What is further from the original stays as it is.
    pub reach: f64,
}

/// The median of the longest sides. `None` if there are no pieces.
pub fn typical_piece_size(mesh: &Mesh, split: &PieceMap) -> Option<f64> {
    let mut sizes = Vec::new();
    let mut longest: f64 = 0.0;
    for (&triangle, pieces) in split {
        pieces.for_each(mesh.geometry.piece_corners(triangle), &mut |_, corners| {
            sizes.push(side_lengths(corners).max_element())
        });
        longest = longest.max(side_lengths(mesh.corners(triangle)).max_element());
    }
    sizes.retain(|&size| size > 0.0);
    sizes.sort_unstable_by(f64::total_cmp);
    // A few large pieces have straight borders, which pieces of their own size would not follow.
    sizes.get(sizes.len() / 2).map(|size| size.min(longest / 64.0))
}

impl Original<'_> {
    pub fn copy_onto(&self, triangles: Vec<TriangleId>, canvas: &Canvas) -> Result<PieceMap> {
        self.picker.prepare();
        let mesh = &**self.picker.mesh();
        let wall = WALL * canvas.mesh.area().sqrt();
        let rivals = Rivals::new(self.picker, self.pieces_of, self.paints);
        canvas.paint_each(triangles.into_par_iter(), |triangle, painter| {
            let Some(twin) = self.twins[triangle.index()] else {
                return Ok(None);
            };
            let is_same = self.original_from_copy == DMat4::IDENTITY
                && mesh.geometry.piece_corners(twin) == canvas.mesh.geometry.piece_corners(triangle);
            let paints_all = || {
                (self.pieces_of)(twin)
                    .labels()
                    .all(|label| (self.paints)(label).is_some())
            };
            if is_same && paints_all() {
                return Ok(Some(
                    (self.pieces_of)(twin).relabelled(&|label| (self.paints)(label).unwrap_or(Label::NONE)),
                ));
            }
            painter.paint(&Nearest {
                original: self,
                rivals: &rivals,
                normal: mesh.normal(twin).unwrap_or_default(),
                wall,
            })
        })
    }
}

#[derive(Clone, Copy)]
struct Nearest<'a> {
    original: &'a Original<'a>,
    rivals: &'a Rivals<'a>,
    /// Of the side of the original that is meant.
    normal: DVec3,
    wall: f64,
}

impl Nearest<'_> {
    fn faces_away(&self, triangle: TriangleId) -> bool {
        self.original
            .picker
            .mesh()
            .normal(triangle)
            .unwrap_or_default()
            .dot(self.normal)
            < -0.1
    }

    /// By its corners and its centre, so that what lies on the original is not split all over.
    fn is_within_reach(&self, piece: &Piece) -> bool {
        let Original {
            picker,
            original_from_copy,
            reach,
            ..
        } = self.original;
        let mut points = piece.corners.into_iter().chain([piece.center()]);
        points.all(|point| {
            picker
                .closest(original_from_copy.transform_point3(point), *reach, |_| 0.0)
                .is_some()
        })
    }

    /// With its distance.
    fn label_near(&self, point: DVec3) -> Option<(Label, f64)> {
        let Original { picker, pieces_of, .. } = self.original;
        let closest = picker.closest(point, f64::INFINITY, |near| {
            if self.faces_away(near) { self.wall } else { 0.0 }
        })?;
        let [a, b, c] = picker
            .mesh()
            .geometry
            .piece_corners(closest.triangle)
            .map(|corner| corner - closest.point);
        let weights = DVec3::new(b.cross(c).length(), c.cross(a).length(), a.cross(b).length());
        Some((pieces_of(closest.triangle).piece_at(weights).0, closest.distance))
    }
}

impl Source for Nearest<'_> {
    fn judge(&self, piece: &Piece) -> Verdict<Self> {
        let Original {
            original_from_copy,
            paints,
            ..
        } = self.original;
        let center = original_from_copy.transform_point3(piece.center());
        let Some((label, distance)) = self.label_near(center) else {
            return Verdict::All(None);
        };
        let extent = piece
            .corners
            .iter()
            .map(|corner| corner.distance(piece.center()))
            .fold(0.0, f64::max);
        if distance - extent > self.original.reach {
            return Verdict::All(None);
        }
        if distance + extent > self.original.reach && !self.is_within_reach(piece) {
            return Verdict::Mixed(*self);
        }
        let ball = Ball {
            center,
            radius: extent.hypot(distance),
        };
        if self
            .rivals
            .any_within(ball, paints(label), |near| !self.faces_away(near))
        {
            Verdict::Mixed(*self)
        } else {
            Verdict::All(paints(label))
        }
    }

    fn label_of(&self, piece: &Piece) -> Option<Label> {
        let (label, distance) = self.label_near(self.original.original_from_copy.transform_point3(piece.center()))?;
        if distance <= self.original.reach {
            (self.original.paints)(label)
        } else {
            None
        }
    }
}
