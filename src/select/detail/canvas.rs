//! Splitting triangles where a border crosses them. The work follows the length of the border, not the area.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::labels::{Cut, DEEPEST_SPLIT, Label, MOST_PIECES, PieceMap, Pieces, TriangleId};
use crate::mesh::Mesh;
use crate::{Error, Result};

/// Shorter sides stay whole, so that a sliver is not cut into ever more slivers.
const LEAST_SHARE_OF_LONGEST: f64 = 0.55;
/// Pieces that are tried and join again take time too.
const MOST_TRIED: usize = 8 * MOST_PIECES;

/// Part of a triangle.
#[derive(Clone, Copy)]
pub struct Piece {
    pub corners: [DVec3; 3],
    /// Of those corners, in the whole triangle.
    pub weights: [DVec3; 3],
}

impl Piece {
    pub fn center(&self) -> DVec3 {
        self.corners.iter().sum::<DVec3>() / 3.0
    }
}

pub fn side_lengths([a, b, c]: [DVec3; 3]) -> DVec3 {
    DVec3::new(a.distance(b), b.distance(c), c.distance(a))
}

pub enum Verdict<S> {
    /// `None` leaves the piece as it is.
    All(Option<Label>),
    /// A border may cross it. Its parts are put to this source, which may have less to look at.
    Mixed(S),
}

/// What a tool would paint on one triangle.
pub trait Source: Sized {
    fn judge(&self, piece: &Piece) -> Verdict<Self>;

    /// For a piece that is small enough to take the label at its centre.
    fn label_of(&self, piece: &Piece) -> Option<Label>;
}

pub struct Canvas<'a> {
    pub mesh: &'a Mesh,
    /// No piece on a border is longer.
    pub size: f64,
    pub old: &'a (dyn Fn(TriangleId) -> Pieces + Sync),
    pub may_replace: &'a (dyn Fn(Label) -> bool + Sync),
}

#[derive(Default)]
struct Effort {
    tried: AtomicUsize,
    made: AtomicUsize,
}

pub fn too_many_pieces(size: f64) -> Error {
    Error::Failed(format!(
        "a detail of {size} would make more pieces than the limit of {MOST_PIECES}; use a larger one"
    ))
}

impl Canvas<'_> {
    /// The new paint of the triangles that change. `paint` is given a triangle and the means to paint it from a source.
    pub(super) fn paint_each(
        &self,
        triangles: impl ParallelIterator<Item = TriangleId>,
        paint: impl Fn(TriangleId, &Painter) -> Result<Option<Pieces>> + Sync,
    ) -> Result<PieceMap> {
        let effort = Effort::default();
        let paint_one = |triangle: TriangleId| {
            let old = (self.old)(triangle);
            if !old.labels().any(self.may_replace)
                || !self.mesh.corners(triangle).iter().all(|corner| corner.is_finite())
            {
                return None;
            }
            let painter = Painter {
                canvas: self,
                effort: &effort,
                triangle,
                old,
            };
            let new = paint(triangle, &painter).transpose()?;
            new.map(|new| (new != painter.old).then_some((triangle, new)))
                .transpose()
        };
        triangles.filter_map(paint_one).collect()
    }
}

pub struct Painter<'a> {
    canvas: &'a Canvas<'a>,
    effort: &'a Effort,
    triangle: TriangleId,
    old: Pieces,
}

impl Painter<'_> {
    /// Whether the triangle takes one label as a whole, so that no verdict is asked for.
    pub fn is_small(&self) -> bool {
        !self.old.is_split() && side_lengths(self.canvas.mesh.corners(self.triangle)).max_element() <= self.canvas.size
    }

    pub fn paint(&self, source: &impl Source) -> Result<Option<Pieces>> {
        let mesh = self.canvas.mesh;
        let triangle = self.triangle;
        let whole = Piece {
            corners: mesh.geometry.piece_corners(triangle),
            weights: mesh.geometry.in_piece_order(triangle, DVec3::AXES),
        };
        self.refine(&self.old, &whole, source, 0).map(Some)
    }

    fn refine(&self, old: &Pieces, piece: &Piece, source: &impl Source, depth: usize) -> Result<Pieces> {
        let Canvas { size, may_replace, .. } = *self.canvas;
        if !old.labels().any(may_replace) {
            return Ok(old.clone());
        }
        let painted = |new: Option<Label>| match new {
            Some(new) => old.relabelled(&|label| if may_replace(label) { new } else { label }),
            None => old.clone(),
        };
        let cut = if let Pieces::Split(split) = old {
            Some(split.cut)
        } else {
            cut_for(piece, size)
        };
        let Some(cut) = cut else {
            return Ok(painted(source.label_of(piece)));
        };
        let source = match source.judge(piece) {
            Verdict::All(label) => return Ok(painted(label)),
            Verdict::Mixed(source) => source,
        };
        if depth == DEEPEST_SPLIT {
            return Err(Error::Failed(format!(
                "a detail of {size} would split a triangle more than the limit of {DEEPEST_SPLIT} times; use a larger one"
            )));
        }
        if self.effort.tried.fetch_add(cut.shares().len(), Relaxed) > MOST_TRIED
            || self.effort.made.load(Relaxed) > MOST_PIECES
        {
            return Err(too_many_pieces(size));
        }
        let mut children = SmallVec::<[Pieces; 4]>::new();
        for (place, (corners, weights)) in cut
            .children(piece.corners)
            .into_iter()
            .zip(cut.children(piece.weights))
            .enumerate()
        {
            children.push(self.refine(
                old.over_child(cut, place),
                &Piece { corners, weights },
                &source,
                depth + 1,
            )?);
        }
        if matches!(old, Pieces::Split(split) if *split.children == *children) {
            return Ok(old.clone());
        }
        let new = Pieces::joined(cut, &children);
        if new.is_split() && !old.is_split() {
            self.effort.made.fetch_add(children.len() - 1, Relaxed);
        }
        Ok(new)
    }
}

/// `None` if it is small enough.
fn cut_for(piece: &Piece, size: f64) -> Option<Cut> {
    let lengths = side_lengths(piece.corners);
    let least = size.max(LEAST_SHARE_OF_LONGEST * lengths.max_element());
    Cut::of_sides(lengths.to_array().map(|length| length > least))
}
