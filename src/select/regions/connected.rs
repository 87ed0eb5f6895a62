//! The connected regions of a labelling, and the islands among them.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use rayon::iter::Either;

use super::flood::Flood;
use crate::labels::{Label, TriangleId};
use crate::mesh::{Labelling, Mesh};
use crate::paint::Paint;

pub struct Region<K> {
    pub key: K,
    /// The first is its lowest.
    pub triangles: Vec<TriangleId>,
    pub area: f64,
}

/// The connected triangles that have the same key, in the order of their ids. Those without a key are in none.
pub fn regions_by<K: PartialEq + Copy>(mesh: &Mesh, key_of: impl Fn(TriangleId) -> Option<K>) -> Vec<Region<K>> {
    let mut flood = Flood::new(mesh, 180.0);
    let mut regions = Vec::new();
    let has_a_place = |element: &TriangleId| !mesh.is_cloud() || mesh.position(element.0).is_finite();
    for first in mesh.geometry.element_ids().filter(has_a_place) {
        if !flood.has_reached(first)
            && let Some(key) = key_of(first)
        {
            let triangles = flood.spread(first, |triangle| key_of(triangle) == Some(key));
            let area = triangles
                .iter()
                .map(|&triangle| mesh.geometry.element_weight(triangle))
                .sum();
            regions.push(Region { key, triangles, area });
        }
    }
    regions
}

/// Unpainted has regions only if it is a class.
pub fn label_regions(mesh: &Mesh, labelling: &Labelling) -> Vec<Region<Label>> {
    let has_class_0 = labelling.palette().has_class_0();
    regions_by(mesh, |triangle| {
        Some(labelling.labels()[triangle.index()]).filter(|&label| has_class_0 || label != Label::NONE)
    })
}

pub fn region_counts(mesh: &Mesh, labelling: &Labelling) -> HashMap<Label, usize> {
    let mut counts = HashMap::new();
    for region in label_regions(mesh, labelling) {
        *counts.entry(region.key).or_default() += 1;
    }
    counts
}

/// Every region but the largest of its label.
pub fn lesser_regions(mesh: &Mesh, labelling: &Labelling) -> Vec<Region<Label>> {
    let mut regions = label_regions(mesh, labelling);
    regions.sort_by(|a, b| b.area.total_cmp(&a.area));
    let mut seen = HashSet::new();
    regions.retain(|region| !seen.insert(region.key));
    regions
}

/// A region with less than `share` of its label's area takes the label that it has the longest border with. Other
/// islands do not count as a border until they have been settled themselves.
pub fn without_islands(mesh: &Mesh, paint: &Paint, share: f64) -> Vec<(TriangleId, Label)> {
    let mut islands = label_regions(mesh, paint.labelling());
    islands.retain(|region| {
        let info = paint.palette().info(region.key);
        region.area < share * paint.tally(region.key).area * (1.0 - 1e-9) && !info.hidden && !info.is_locked
    });
    let mut island_of: HashMap<TriangleId, usize> = HashMap::new();
    for (place, island) in islands.iter().enumerate() {
        island_of.extend(island.triangles.iter().map(|&triangle| (triangle, place)));
    }

    // From the mainland inwards: an island is looked at again whenever a neighbour has been settled.
    let mut settled: Vec<Option<Label>> = vec![None; islands.len()];
    let mut pending: VecDeque<usize> = (0..islands.len()).collect();
    while let Some(place) = pending.pop_front() {
        if settled[place].is_some() {
            continue;
        }
        let mut borders: BTreeMap<Label, f64> = BTreeMap::new();
        let mut waiting = Vec::new();
        for (other, length) in islands[place]
            .triangles
            .iter()
            .flat_map(|&triangle| borders_of(mesh, triangle))
        {
            match island_of.get(&other).map(|&island| (island, settled[island])) {
                None => *borders.entry(paint.label(other)).or_default() += length,
                Some((_, Some(label))) => *borders.entry(label).or_default() += length,
                Some((island, None)) => waiting.extend((island != place).then_some(island)),
            }
        }
        settled[place] = borders
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(label, _)| label);
        if settled[place].is_some() {
            pending.extend(waiting);
        }
    }
    let changes = islands
        .iter()
        .zip(settled)
        .filter_map(|(island, label)| Some((island, label?)));
    changes
        .flat_map(|(island, label)| {
            paint
                .only_shown(island.triangles.iter().copied())
                .into_iter()
                .map(move |triangle| (triangle, label))
        })
        .collect()
}

/// Each neighbour with the length of the border to it. Between points, all count alike.
fn borders_of(mesh: &Mesh, element: TriangleId) -> impl Iterator<Item = (TriangleId, f64)> {
    if mesh.is_cloud() {
        Either::Left(mesh.cloud.neighbours(element).map(|other| (other, 1.0)))
    } else {
        Either::Right(mesh.adjacency.neighbours_with_edge_length(element))
    }
}
