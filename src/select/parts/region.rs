//! Judging which of several regions a click means.

use rayon::prelude::*;

use super::cuts::logistic;
use super::graph::Graph;

/// People click well inside a part: beyond this share of its greatest depth.
const WELL_INSIDE: f32 = 0.66;
const INSIDE_SOFTNESS: f32 = 0.07;
/// How often they do not, against 1.
const NEAR_BORDER: f32 = 0.03;
/// A given spot is likelier in a small part than in a large one. This is the exponent of that.
const SMALL_BIAS: f32 = 0.6;

/// A connected set of patches, with how likely it is to be what is meant.
pub struct Region {
    pub patches: Vec<u32>,
    pub weight: f32,
}

/// For a person who means this set of patches: the appeal of the clicked one, and the sum of appeal times area.
pub fn appeal(graph: &Graph, members: &[u32], click: u32) -> (f32, f32) {
    let is_member = graph.mask(members);
    let rim = members.iter().flat_map(|&patch| {
        let outwards = graph.links(patch).iter().filter(|link| !is_member[link.node as usize]);
        outwards.map(move |link| (patch, graph.edge(link.edge).distance / 2.0))
    });
    let depths = graph.distances(rim, f32::INFINITY, |patch| is_member[patch as usize]);
    let of = |patch: u32| {
        let Some(&deepest) = depths.order.last() else { return 1.0 };
        let share = (depths.distance[patch as usize] / depths.distance[deepest as usize]).min(1.0);
        NEAR_BORDER + logistic((share - WELL_INSIDE) / INSIDE_SOFTNESS)
    };
    (of(click), members.iter().map(|&patch| graph.node(patch).area * of(patch)).sum())
}

/// Multiplies each region's weight by how likely a person who means it is to click there.
pub fn weigh_by_click(graph: &Graph, regions: &mut [Region], click: u32) {
    regions.par_iter_mut().for_each(|region| {
        let (own, all) = appeal(graph, &region.patches, click);
        region.weight *= own / all.max(1e-9).powf(SMALL_BIAS);
    });
}

/// The region that is expected to overlap the meant one most. `overlap` takes the area that two regions have in
/// common, and that which they cover together.
pub fn best_guess(graph: &Graph, mut regions: Vec<Region>, overlap: impl Fn(f32, f32) -> f32 + Sync) -> Option<Region> {
    const MOST_TRIED: usize = 32;
    const MOST_COMPARED: usize = 96;
    regions.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    regions.truncate(MOST_COMPARED);
    let areas: Vec<f32> = regions.iter().map(|region| graph.area_of(&region.patches)).collect();
    let expected_overlap = |place: usize| {
        let mut own_areas = vec![0.0; graph.len()];
        for &patch in &regions[place].patches {
            own_areas[patch as usize] = graph.node(patch).area;
        }
        let weighted = |(other, area): (&Region, &f32)| {
            let common: f32 = other.patches.iter().map(|&patch| own_areas[patch as usize]).sum();
            other.weight * overlap(common, area + areas[place] - common)
        };
        regions.iter().zip(&areas).map(weighted).sum::<f32>()
    };
    let overlaps: Vec<f32> = (0..regions.len().min(MOST_TRIED)).into_par_iter().map(expected_overlap).collect();
    let best = (0..overlaps.len()).rev().max_by(|&a, &b| overlaps[a].total_cmp(&overlaps[b]))?;
    Some(regions.swap_remove(best))
}
