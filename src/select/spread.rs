//! From a dab on each part to labels on the whole model.

use super::parts::PartFinder;
use super::parts::cells::{CELL_SLACK, Constraint};
use super::parts::graphs::border;
use super::parts::loose::label_loose_components;
use crate::labels::{Label, TriangleId};
use crate::paint::{Appearance, Edit, Paint};
use crate::{Error, Result};

/// With `again`, the paint of an earlier spread counts as unpainted.
pub fn spread(finder: &PartFinder, paint: &Paint, again: bool) -> Result<Edit> {
    let mesh = finder.mesh();
    let is_shown = |triangle| paint.appearance(triangle) != Appearance::Hidden;
    let is_blank = |triangle| paint.label(triangle) == Label::NONE || again && paint.is_spread(triangle);
    let seed_of = |triangle| (is_shown(triangle) && !is_blank(triangle)).then(|| paint.label(triangle));
    if mesh.triangle_ids().all(|triangle| seed_of(triangle).is_none()) {
        return Err(Error::Failed(
            "there is no paint to spread; dab each part with its label first".into(),
        ));
    }

    let parts = finder.parts();
    let seeds = parts.cells.groups(seed_of);
    let open = parts.openings(is_shown);
    let mut of_patch = parts.patch_groups(&seeds);
    parts.grow(&mut of_patch, &open.patches);
    label_loose_components(&parts.patches, &mut of_patch, &open.patches);

    let grown = parts.cell_groups(&of_patch, &open);
    let mut of_cell = seeds.iter().zip(grown).map(|(seed, grown)| seed.or(grown)).collect();
    border::settle(&parts.cells.graph, &mut of_cell, CELL_SLACK, |cell| {
        seeds[cell].is_none()
    });

    let is_free = |triangle: TriangleId| is_shown(triangle) && is_blank(triangle);
    let constraint = |triangle| {
        if is_free(triangle) {
            Constraint::Free
        } else {
            Constraint::Fixed(seed_of(triangle))
        }
    };
    let mut edit = Edit::default();
    for (triangle, label) in mesh.triangle_ids().zip(parts.cells.refine(mesh, &of_cell, constraint)) {
        if is_free(triangle)
            && let Some(label) = label
        {
            edit.labels.push((triangle, label));
            edit.spread_marks.push((triangle, true));
        }
    }
    Ok(edit)
}
