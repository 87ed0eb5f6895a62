//! The commands that paint finer than a triangle.

use glam::DVec3;

use super::arguments::HeightBand;
use super::plan::{Context, Plan};
use super::state::Editor;
use crate::Result;
use crate::labels::{Label, MOST_PIECES, PieceMap, Pieces, TriangleId};
use crate::paint::{Appearance, Edit};
use crate::select::detail::{self, Band, Canvas, Outline, Region, too_many_pieces, typical_piece_size};
use crate::select::{Sweep, Symmetry};

impl Editor {
    /// The size that is set or, for paint that has pieces already, theirs.
    fn size_to_copy_with(&self, context: &Context) -> Option<f64> {
        context
            .detail
            .or_else(|| typical_piece_size(self.mesh(), &self.paint.labelling().split))
    }

    /// Lets a tool paint a label on top of the paint and of `earlier`.
    fn on_canvas(
        &self,
        size: f64,
        label: Label,
        earlier: &PieceMap,
        paint: impl FnOnce(&Canvas) -> Result<PieceMap>,
    ) -> Result<PieceMap> {
        paint(&Canvas {
            mesh: self.mesh(),
            size,
            old: &|triangle| {
                earlier
                    .get(&triangle)
                    .cloned()
                    .unwrap_or_else(|| self.paint.labelling().pieces(triangle))
            },
            may_replace: &|old| old != label && self.paint.appearance_of(old) != Appearance::Hidden,
        })
    }

    fn add_mirror_image(
        &self,
        symmetry: &Symmetry,
        mask: &PieceMap,
        size: f64,
        label: Label,
        pieces: &mut PieceMap,
    ) -> Result<()> {
        let paint = |canvas: &Canvas| symmetry.paint_opposite(self.picker(), self.paint(), (mask, label), canvas);
        let opposite = self.on_canvas(size, label, pieces, paint)?;
        pieces.extend(opposite);
        Ok(())
    }

    fn painting_pieces(&self, pieces: PieceMap, size: f64) -> Result<Plan> {
        self.require_elements()?;
        let edit = Edit {
            pieces,
            ..Edit::default()
        };
        if self.paint.piece_count_after(&edit) > MOST_PIECES {
            return Err(too_many_pieces(size));
        }
        Ok(Plan::Edit(edit))
    }

    pub(super) fn stroke_in_detail(&self, sweep: &Sweep, outline: &Outline, size: f64) -> Result<Plan> {
        let mut pieces = self.on_canvas(size, sweep.label, &PieceMap::new(), |canvas| {
            outline.pieces(sweep, canvas)
        })?;
        if let Some(symmetry) = &self.symmetry {
            let blank = Canvas {
                mesh: self.mesh(),
                size,
                old: &|_| Pieces::Whole(Label::NONE),
                may_replace: &|_| true,
            };
            let mask = outline.pieces(
                &Sweep {
                    label: Label(1),
                    ..*sweep
                },
                &blank,
            )?;
            self.add_mirror_image(symmetry, &mask, size, sweep.label, &mut pieces)?;
        }
        self.painting_pieces(pieces, size)
    }

    pub(super) fn band(&self, band: &HeightBand, context: &Context) -> Result<Plan> {
        let band = Band {
            direction: band.direction(),
            heights: &band.heights(),
            label: context.label,
        };
        let Some(size) = context.detail else {
            return self.painting(Edit::painting(band.triangles(self.paint()), context.label));
        };
        let pieces = self.on_canvas(size, context.label, &PieceMap::new(), |canvas| {
            band.pieces(self.paint(), canvas)
        })?;
        self.painting_pieces(pieces, size)
    }

    pub(super) fn mirror(&self, symmetry: &Symmetry, context: &Context) -> Result<Plan> {
        let Some(size) = self.size_to_copy_with(context) else {
            return self.painting(symmetry.copy_paint(self.paint()));
        };
        let old = &|triangle| self.paint.labelling().pieces(triangle);
        let may_replace = &|label| self.paint.appearance_of(label) == Appearance::Unpainted;
        let pieces = symmetry.copy_pieces(
            self.picker(),
            self.paint(),
            &Canvas {
                mesh: self.mesh(),
                size,
                old,
                may_replace,
            },
        )?;
        self.painting_pieces(pieces, size)
    }

    /// The middle of a triangle or, if it is split, of the largest piece of its label.
    pub(super) fn heart_of(&self, triangle: TriangleId) -> DVec3 {
        let mut best = (0.0, DVec3::ONE / 3.0);
        let whole = self.mesh().geometry.in_piece_order(triangle, DVec3::AXES);
        self.paint
            .labelling()
            .pieces(triangle)
            .for_each(whole, &mut |label, [a, b, c]| {
                let area = a.dot(b.cross(c)).abs();
                if label == self.paint.label(triangle) && area > best.0 {
                    best = (area, (a + b + c) / 3.0);
                }
            });
        best.1
    }

    pub(crate) fn region_of_fill(&self, seed: TriangleId, weights: DVec3, degrees: f64) -> Region {
        detail::fill(self.paint(), seed, weights, degrees)
    }

    pub(super) fn painting_region(&self, Region { triangles, masks }: Region, context: &Context) -> Result<Plan> {
        let painted = |(&triangle, mask)| {
            (
                triangle,
                self.paint
                    .labelling()
                    .pieces(triangle)
                    .painted_where(mask, context.label),
            )
        };
        let mut pieces: PieceMap = masks.iter().map(painted).collect();
        if let Some((symmetry, size)) = self
            .symmetry
            .as_ref()
            .and_then(|symmetry| Some((symmetry, self.size_to_copy_with(context)?)))
        {
            let whole = |label| triangles.iter().map(move |&triangle| (triangle, Pieces::Whole(label)));
            pieces.extend(whole(context.label));
            self.add_mirror_image(
                symmetry,
                &whole(Label(1)).chain(masks).collect(),
                size,
                context.label,
                &mut pieces,
            )?;
            return self.painting_pieces(pieces, size);
        }
        Ok(Plan::Edit(Edit {
            pieces,
            ..Edit::painting(triangles, context.label)
        }))
    }
}
