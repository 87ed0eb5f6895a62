//! Judging which of several regions a click means, by Bayes' rule.

use rayon::prelude::*;

use super::cutting::logistic;
use super::graphs::{Graph, PatchId};

/// People click well inside a part: beyond this share of its greatest depth.
const WELL_INSIDE: f32 = 0.66;
const INSIDE_SOFTNESS: f32 = 0.07;
/// The likelihood of a click at a part's border, relative to one deep inside it.
const NEAR_BORDER: f32 = 0.03;
/// A given spot is likelier to be clicked in a small part than in a large one. This is the exponent of that.
const SIZE_EXPONENT: f32 = 0.6;

/// A connected set of patches, with how likely it is to be what is meant.
pub struct Region {
    pub patches: Vec<PatchId>,
    pub weight: f32,
}

/// For a person who means some set of patches. Neither is normalised.
pub struct ClickLikelihood {
    pub at_click: f32,
    /// The likelihood at each of the patches, times its area.
    pub over_region: f32,
}

impl ClickLikelihood {
    pub fn of(graph: &Graph<PatchId>, members: &[PatchId], click: PatchId) -> Self {
        let is_member = graph.mask(members);
        let rim = members.iter().flat_map(|&patch| {
            let outwards = graph.links(patch).iter().filter(|link| !is_member[link.node]);
            outwards.map(move |link| (patch, graph.edges[link.edge].distance / 2.0))
        });
        let depths = graph.distances(rim, f32::INFINITY, |patch| is_member[patch]);

        let at = |patch: PatchId| {
            // A whole component has no border.
            let Some(&deepest) = depths.order.last() else {
                return 1.0;
            };
            let relative_depth = (depths.distance[patch] / depths.distance[deepest]).min(1.0);
            NEAR_BORDER + logistic((relative_depth - WELL_INSIDE) / INSIDE_SOFTNESS)
        };
        Self {
            at_click: at(click),
            over_region: members.iter().map(|&patch| graph.nodes[patch].area * at(patch)).sum(),
        }
    }
}

/// Multiplies each region's weight by how likely a person who means it is to click there.
pub fn weigh_by_click(graph: &Graph<PatchId>, regions: &mut [Region], click: PatchId) {
    regions.par_iter_mut().for_each(|region| {
        let likelihood = ClickLikelihood::of(graph, &region.patches, click);
        region.weight *= likelihood.at_click / likelihood.over_region.max(1e-9).powf(SIZE_EXPONENT);
    });
}

/// The region that is expected to overlap the meant one most. `overlap` takes the areas of the intersection and of
/// the union of two regions.
pub fn best_guess(
    graph: &Graph<PatchId>,
    mut regions: Vec<Region>,
    overlap: impl Fn(f32, f32) -> f32 + Sync,
) -> Option<Region> {
    const MOST_TRIED: usize = 32;
    const MOST_COMPARED: usize = 96;
    regions.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    regions.truncate(MOST_COMPARED);
    let areas: Vec<f32> = regions.iter().map(|region| graph.area_of(&region.patches)).collect();

    let expected_overlap = |place: usize| {
        let mut area_within = graph.filled(0.0);
        for &patch in &regions[place].patches {
            area_within[patch] = graph.nodes[patch].area;
        }
        let weighted = |(other, area): (&Region, &f32)| {
            let intersection: f32 = other.patches.iter().map(|&patch| area_within[patch]).sum();
            other.weight * overlap(intersection, area + areas[place] - intersection)
        };
        regions.iter().zip(&areas).map(weighted).sum::<f32>()
    };
    let overlaps: Vec<f32> = (0..regions.len().min(MOST_TRIED))
        .into_par_iter()
        .map(expected_overlap)
        .collect();
    // Of equals, the likeliest.
    let best = (0..overlaps.len())
        .rev()
        .max_by(|&a, &b| overlaps[a].total_cmp(&overlaps[b]))?;
    Some(regions.swap_remove(best))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::parts::graphs::row_with_borders;

    #[test]
    fn the_best_guess_is_the_compromise_between_likely_regions() {
        let row = row_with_borders(&[1.0; 9]);
        let graph = row.merged(&(0..10).map(PatchId::from).collect(), 10);
        let first = |count: usize, weight| Region {
            patches: (0..count).map(PatchId::from).collect(),
            weight,
        };
        let regions = vec![first(2, 0.4), first(7, 0.3), first(8, 0.3)];
        let best = best_guess(&graph, regions, |intersection, union| intersection / union).unwrap();
        assert_eq!(best.patches.len(), 7);
    }
}
