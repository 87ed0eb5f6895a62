//! Labels from a part of the model. What is not near that part's paint stays as it is.

use std::collections::HashMap;

use glam::DMat4;
use rayon::prelude::*;

use crate::labels::{Label, LabelInfo, Labelling, Palette, Pieces, TriangleId};
use crate::paint::Paint;
use crate::pick::Picker;
use crate::select::detail::{Canvas, Original, typical_piece_size};
use crate::{Error, Result};

pub fn transfer_within(
    paint: &Paint,
    (other, from): (&Picker, &Labelling),
    reach: f64,
    detail: Option<f64>,
) -> Result<Labelling> {
    let mesh = &**paint.mesh();
    let mut labelling = paint.labelling().clone();
    let own_label = adopt_labels(&mut labelling.palette, paint, from)?;
    let size = detail.or_else(|| typical_piece_size(other.mesh(), &from.split));
    other.prepare();
    let twin_of = |triangle: TriangleId| {
        let center = mesh.geometry.centroid(triangle);
        // With pieces, any part of the triangle may be near.
        let extent = if size.is_some() {
            mesh.corners(triangle)
                .map(|corner| corner.distance(center))
                .into_iter()
                .fold(0.0, f64::max)
        } else {
            0.0
        };
        let handicap = |near| {
            if from.pieces(near) == Pieces::Whole(Label::NONE) {
                f64::INFINITY
            } else {
                0.0
            }
        };
        // Rounding must not put what lies on the other model out of a reach of 0.
        Some(
            other
                .closest(center, reach + extent + 1e-6 * mesh.bounds().radius(), handicap)?
                .triangle,
        )
    };
    let twins: Vec<Option<TriangleId>> = (0..mesh.triangle_count() as u32)
        .into_par_iter()
        .map(TriangleId)
        .map(twin_of)
        .collect();

    let Some(size) = size else {
        for (triangle, twin) in mesh.triangle_ids().zip(twins) {
            if let Some(twin) = twin {
                labelling.set(triangle, Pieces::Whole(own_label[&from.labels()[twin.index()]]));
            }
        }
        return Ok(labelling);
    };
    let original = Original {
        picker: other,
        pieces_of: &|triangle| from.pieces(triangle),
        original_from_copy: DMat4::IDENTITY,
        twins: &twins,
        paints: &|label| own_label.get(&label).copied(),
        reach: reach + 1e-6 * mesh.bounds().radius(),
    };
    let canvas = Canvas {
        mesh,
        size,
        old: &|triangle| paint.labelling().pieces(triangle),
        may_replace: &|_| true,
    };
    for (triangle, pieces) in original.copy_onto(mesh.triangle_ids().collect(), &canvas)? {
        labelling.set(triangle, pieces);
    }
    Ok(labelling)
}

/// For each of the other model's labels, the one of its value here. One that is new here takes its name and colour.
fn adopt_labels(palette: &mut Palette, paint: &Paint, from: &Labelling) -> Result<HashMap<Label, Label>> {
    let theirs: Vec<Label> = from.used().into_iter().filter(|&label| label != Label::NONE).collect();
    let values: Vec<i64> = theirs.iter().map(|&label| from.palette().value(label)).collect();
    let own = palette.labels_for(&values).map_err(Error::Failed)?;
    for (&their_label, &label) in theirs.iter().zip(&own) {
        if !paint.is_in_use(label) && !palette.is_named(label) {
            let LabelInfo { name, color, .. } = from.palette().info(their_label);
            palette.set(
                label,
                Some(LabelInfo {
                    name,
                    color,
                    ..palette.info(label)
                }),
            );
        }
    }
    Ok(theirs.into_iter().zip(own).collect())
}
