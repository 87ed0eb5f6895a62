//! A label for each part of the unpainted surface.

use std::collections::{BTreeMap, HashMap};

use super::parts::PartFinder;
use super::parts::cells::{CELL_SLACK, Constraint};
use super::parts::graphs::border::{self, Groups};
use super::parts::graphs::{Graph, PatchId, SPECK};
use super::parts::loose::label_loose_components;
use crate::labels::Label;
use crate::paint::{Appearance, Edit, Paint};
use crate::{Error, Result};

/// The largest part gets the first free label. Without a count, there are as many as a person would draw.
pub fn segment(finder: &PartFinder, paint: &Paint, count: Option<u16>) -> Result<Edit> {
    let mesh = finder.mesh();
    let parts = finder.parts();
    let is_blank = |triangle| paint.appearance(triangle) == Appearance::Unpainted;
    let open = parts.openings(is_blank);
    let part_of_patch = parts.partition(&open.patches, count.map(usize::from));

    let largest = largest_first(&parts.patches, &part_of_patch, count.map_or(usize::MAX, usize::from));
    let label_of: HashMap<PatchId, Label> = largest.iter().copied().zip(paint.free_labels()).collect();
    if label_of.len() < largest.len() {
        let count = largest.len();
        return Err(Error::Failed(format!(
            "the model has {count} parts, more than there are free labels; give a count"
        )));
    }
    let mut of_patch = part_of_patch
        .iter()
        .map(|part| label_of.get(&(*part)?).copied())
        .collect();
    label_loose_components(&parts.patches, &mut of_patch, &open.patches);

    let mut of_cell = parts.cell_groups(&of_patch, &open);
    border::settle(&parts.cells.graph, &mut of_cell, CELL_SLACK, |_| true);
    let constraint = |triangle| {
        if is_blank(triangle) {
            Constraint::Free
        } else {
            Constraint::Fixed(None)
        }
    };
    let of_triangle = parts.cells.refine(mesh, &of_cell, constraint);
    let labels = mesh
        .triangle_ids()
        .zip(of_triangle)
        .filter_map(|(triangle, label)| Some((triangle, label?)));
    Ok(Edit {
        labels: labels.collect(),
        ..Edit::default()
    })
}

/// A speck is no part, unless there is nothing else.
fn largest_first(graph: &Graph<PatchId>, part_of: &Groups<PatchId, PatchId>, most: usize) -> Vec<PatchId> {
    let mut areas = BTreeMap::<PatchId, f32>::new();
    for (node, part) in graph.nodes.iter().zip(part_of) {
        if let Some(part) = part {
            *areas.entry(*part).or_default() += node.area;
        }
    }
    let mut areas: Vec<(PatchId, f32)> = areas.into_iter().collect();
    areas.sort_by(|a, b| b.1.total_cmp(&a.1));
    areas.truncate(areas.partition_point(|(_, area)| *area > SPECK).clamp(1, most));
    areas.into_iter().map(|(part, _)| part).collect()
}
