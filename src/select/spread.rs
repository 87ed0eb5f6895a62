//! From a dab on each part to labels on the whole model.

use super::parts::cells::CELL_SLACK;
use super::parts::graph::NONE;
use super::parts::growth::fill_loose_pieces;
use super::parts::{PartFinder, border};
use crate::labels::{Label, TriangleId};
use crate::paint::{Appearance, Edit, Paint};
use crate::{Error, Result};

/// With `again`, the paint of an earlier spread counts as unpainted.
pub fn spread(finder: &PartFinder, paint: &Paint, again: bool) -> Result<Edit> {
    let mesh = finder.mesh();
    let is_shown = |triangle| paint.appearance(triangle) != Appearance::Hidden;
    let is_blank = |triangle| paint.label(triangle) == Label::NONE || again && paint.is_spread(triangle);
    let seed_of =
        |triangle| if is_shown(triangle) && !is_blank(triangle) { paint.label(triangle).0.into() } else { NONE };
    if mesh.triangle_ids().all(|triangle| seed_of(triangle) == NONE) {
        return Err(Error::Failed("there is no paint to spread; dab each part with its label first".into()));
    }
    let parts = finder.parts();
    let seeds = parts.cells.groups(seed_of);
    let (is_cell_open, is_open) = parts.open_cells_and_patches(is_shown);
    let mut of_patch = parts.patch_groups(&seeds);
    parts.grow(&mut of_patch, &is_open);
    fill_loose_pieces(&parts.patches, &mut of_patch, &is_open);

    let grown = |cell: u32| if is_cell_open[cell as usize] { of_patch[parts.patch_of(cell) as usize] } else { NONE };
    let mut of_cell: Vec<u32> =
        (0..).zip(&seeds).map(|(cell, &seed)| if seed == NONE { grown(cell) } else { seed }).collect();
    border::settle(&parts.cells.graph, &mut of_cell, CELL_SLACK, |cell| seeds[cell as usize] == NONE);
    let is_taken = |triangle: TriangleId| is_shown(triangle) && is_blank(triangle);
    let groups = parts.cells.refine(mesh, &of_cell, |triangle| (!is_taken(triangle)).then(|| seed_of(triangle)));
    let taken = || mesh.triangle_ids().filter(|&triangle| is_taken(triangle) && groups[triangle.index()] != NONE);
    Ok(Edit {
        labels: taken().map(|triangle| (triangle, Label(groups[triangle.index()] as u16))).collect(),
        spread_marks: taken().map(|triangle| (triangle, true)).collect(),
        ..Edit::default()
    })
}
