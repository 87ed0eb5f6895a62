//! A label for each part of the unpainted surface.

use std::collections::{BTreeMap, HashMap};

use super::parts::cells::CELL_SLACK;
use super::parts::graph::{Graph, NONE, SPECK};
use super::parts::growth::fill_loose_pieces;
use super::parts::{PartFinder, border};
use crate::labels::Label;
use crate::paint::{Appearance, Edit, Paint};
use crate::{Error, Result};

/// The largest part gets the first free label. Without a count, there are as many as a person would draw.
pub fn segment(finder: &PartFinder, paint: &Paint, count: Option<u16>) -> Result<Edit> {
    let (mesh, parts) = (finder.mesh(), finder.parts());
    let is_blank = |triangle| paint.appearance(triangle) == Appearance::Unpainted;
    let (is_cell_open, is_open) = parts.open_cells_and_patches(is_blank);
    let mut of_patch = parts.partition(&is_open, count.map(usize::from));

    let largest = largest_first(&parts.patches, &of_patch, count.map_or(usize::MAX, usize::from));
    let label_of: HashMap<u32, Label> = largest.iter().copied().zip(paint.free_labels()).collect();
    if label_of.len() < largest.len() {
        return Err(Error::Failed(format!(
            "the model has {} parts, more than there are free labels; give a count",
            largest.len()
        )));
    }
    for group in &mut of_patch {
        *group = label_of.get(group).map_or(NONE, |label| label.0.into());
    }
    fill_loose_pieces(&parts.patches, &mut of_patch, &is_open);

    let group_of = |cell: u32| if is_cell_open[cell as usize] { of_patch[parts.patch_of(cell) as usize] } else { NONE };
    let mut of_cell: Vec<u32> = parts.cells.graph.ids().map(group_of).collect();
    border::settle(&parts.cells.graph, &mut of_cell, CELL_SLACK, |_| true);
    let groups = parts.cells.refine(mesh, &of_cell, |triangle| (!is_blank(triangle)).then_some(NONE));
    let labels = mesh.triangle_ids().zip(groups).filter(|(_, group)| *group != NONE);
    Ok(Edit { labels: labels.map(|(triangle, group)| (triangle, Label(group as u16))).collect(), ..Edit::default() })
}

/// A speck is no part, unless there is nothing else.
fn largest_first(graph: &Graph, groups: &[u32], most: usize) -> Vec<u32> {
    let mut areas = BTreeMap::<u32, f32>::new();
    for (node, &group) in graph.nodes.iter().zip(groups).filter(|(_, group)| **group != NONE) {
        *areas.entry(group).or_default() += node.area;
    }
    let mut areas: Vec<(u32, f32)> = areas.into_iter().collect();
    areas.sort_by(|a, b| b.1.total_cmp(&a.1));
    areas.truncate(areas.partition_point(|(_, area)| *area > SPECK).clamp(1, most));
    areas.into_iter().map(|(group, _)| group).collect()
}
