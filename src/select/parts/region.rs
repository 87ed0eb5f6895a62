//! Judging which of several regions a click means.

use rayon::prelude::*;

use super::cutting::logistic;
use super::features::{RegionFeatures, tininess, weighted_sum};
use super::finder::Parts;
use super::graphs::border::Groups;
use super::graphs::{Graph, PatchId, PerNode, Side};
use crate::space::linear::Moments;

/// People click anywhere in a part, but hardly within this share of its greatest depth from its border.
const MARGIN: f32 = 0.15;
const MARGIN_SOFTNESS: f32 = 0.05;
/// What a region leaves out is a stub, if it has less than this share of the region's area.
const STUB_SHARE: f32 = 0.3;
/// With less than this share it is a crumb, such as noise leaves along a border, and no limb that hangs on the region.
const CRUMB_SHARE: f32 = 0.01;

/// A connected set of patches, with how likely it is to be what is meant.
pub struct Region {
    pub patches: Vec<PatchId>,
    pub weight: f32,
}

/// How a region came to be considered.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Sample,
    Shift,
    SideOfCut,
}

/// One click, as the patches see it.
pub struct Click<'a> {
    pub parts: &'a Parts,
    /// `None` for a patch that may not be taken.
    pub sides: Groups<PatchId, Side>,
    pub patch: PatchId,
    /// The side that this patch should be on.
    pub wanted: Side,
    pub earlier_clicks: usize,
    /// What was clicked onto the other side, and stays there.
    pub foreign: Vec<PatchId>,
}

/// A region with its prior weight, and what it is like.
pub struct Choice {
    pub region: Region,
    pub features: RegionFeatures,
}

/// Sums along some edges.
#[derive(Default)]
struct Stretch {
    length: f32,
    cost: f32,
    /// The length, as far as it follows cuts.
    founded: f32,
    /// The same with the square of their probability.
    founded_squared: f32,
    /// Times the length.
    normal: glam::Vec3,
}

impl Click<'_> {
    pub fn is_wrong(&self, patch: PatchId) -> bool {
        self.sides[patch] == Some(self.wanted.opposite())
    }

    pub fn patches_on(&self, side: Side) -> Vec<PatchId> {
        self.parts
            .patches
            .ids()
            .filter(|&patch| self.sides[patch] == Some(side))
            .collect()
    }

    pub fn is_first(&self) -> bool {
        !self.sides.contains(&Some(Side::Inside))
    }

    pub fn describe(&self, regions: Vec<Region>, origin: Origin) -> Vec<Choice> {
        let selected = self.patches_on(Side::Inside);
        let foreign = self.foreign.iter().map(|&patch| (patch, 0.0));
        let from_foreign = self.parts.patches.distances(foreign, f32::INFINITY, |_| true).distance;
        let choice = |region: Region| Choice {
            features: self.features_of(&region, origin, &selected, &from_foreign),
            region,
        };
        regions.into_par_iter().map(choice).collect()
    }

    /// The weights of the regions add up to 1.
    pub fn weigh(&self, choices: Vec<Choice>) -> Vec<Region> {
        let weights = match self.wanted {
            _ if self.is_first() => &self.parts.weights.first_click,
            Side::Inside => &self.parts.weights.addition,
            Side::Outside => &self.parts.weights.removal,
        };
        let scores: Vec<f32> = choices
            .iter()
            .map(|choice| weighted_sum(weights, &choice.features))
            .collect();
        let best = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        let total: f32 = scores.iter().map(|score| (score - best).exp()).sum();
        let weighed = |(choice, score): (Choice, f32)| Region {
            weight: (score - best).exp() / total,
            ..choice.region
        };
        choices.into_iter().zip(scores).map(weighed).collect()
    }

    fn features_of(
        &self,
        region: &Region,
        origin: Origin,
        selected: &[PatchId],
        from_foreign: &PerNode<PatchId, f32>,
    ) -> RegionFeatures {
        let graph = &self.parts.patches;
        let is_member = graph.mask(&region.patches);
        let area = graph.area_of(&region.patches).max(1e-6);
        let [inner, old, new] = self.stretches(region, &is_member);
        let pieces = self.pieces_left(region, is_member.clone());
        let is_apart = match self.wanted {
            Side::Inside => !selected.is_empty() && old.length == 0.0,
            Side::Outside => pieces.iter().copied().fold(0.0, f32::max) < 0.9 * pieces.iter().sum::<f32>(),
        };
        let share_of_selection = if selected.is_empty() {
            0.0
        } else {
            area / graph.area_of(selected).max(1e-6)
        };
        let mean_over = |patches: &[PatchId], of: fn(f32) -> f32| {
            let weighted = patches
                .iter()
                .map(|&patch| graph.nodes[patch].area * of(self.parts.log_thickness[patch]));
            weighted.sum::<f32>() / graph.area_of(patches).max(1e-12)
        };
        let mean = |of| mean_over(&region.patches, of);
        let rest: Vec<PatchId> = selected.iter().copied().filter(|&patch| !is_member[patch]).collect();
        let to_foreign = region
            .patches
            .iter()
            .map(|&patch| from_foreign[patch])
            .fold(f32::INFINITY, f32::min);
        let growth = if self.wanted == Side::Inside {
            1.0 + share_of_selection
        } else {
            1.0 - share_of_selection
        };
        let padded = |length: f32| length + 0.02;
        RegionFeatures {
            log_prior: f32::from(origin == Origin::Sample) * region.weight.max(1e-6).ln(),
            log_cut_probability: f32::from(origin == Origin::SideOfCut) * region.weight.max(1e-6).ln(),
            thickness_step: if rest.is_empty() {
                0.0
            } else {
                (mean_over(&rest, |value| value) - mean(|value| value)).abs().min(1.5)
            },
            new_border_one_sided: new.normal.length() / padded(new.length),
            old_border_one_sided: old.normal.length() / padded(old.length),
            is_shift: f32::from(origin == Origin::Shift),
            is_side: f32::from(origin == Origin::SideOfCut),
            log_area: area.ln(),
            hugeness: (area / 0.2).ln().max(0.0),
            tininess: tininess(area),
            log_area_by_clicks: area.ln() * (self.earlier_clicks.clamp(1, 4) as f32).ln(),
            share_of_selection: (2.0 * share_of_selection).max(1.0).ln(),
            click_at_border: click_at_border(graph, &region.patches, &is_member, self.patch),
            new_border_strength: (new.founded + 0.01) / padded(new.length),
            new_border_creased: 1.0 - (new.cost + 0.01) / padded(new.length),
            new_border_unfounded: (new.length - new.founded) / area.sqrt(),
            old_border_founded: old.founded / area.sqrt(),
            old_border_strength: old.founded / padded(old.length),
            old_border_creased: (old.length - old.cost) / padded(old.length),
            log_growth: growth.max(0.01).ln(),
            crowds_earlier_click: (-to_foreign / 0.04).exp(),
            is_speck: f32::from(region.patches.len() == 1),
            border_growth: if selected.is_empty() {
                0.0
            } else {
                (padded(new.length) / padded(old.length)).ln()
            },
            inner_cuts: (inner.founded / 2.0 / area.sqrt()).ln_1p(),
            leaves_a_stub: f32::from(pieces.iter().any(|&piece| piece < STUB_SHARE * area)),
            pieces_left: (pieces
                .iter()
                .filter(|&&piece| piece > CRUMB_SHARE * area)
                .count()
                .max(1) as f32)
                .ln(),
            uneven_thickness: (mean(|value| value * value) - mean(|value| value).powi(2))
                .max(0.0)
                .sqrt(),
            outline_warp: outline_warp(graph, &region.patches, &is_member),
            log_compactness: (area / padded(old.length + new.length).powi(2)).ln().min(0.0),
            new_border_uneven: (new.founded_squared / padded(new.length) - (new.founded / padded(new.length)).powi(2))
                .max(0.0)
                .sqrt(),
            is_apart: f32::from(is_apart),
        }
    }

    /// Of the edges inside a region, which count twice; of those to the wanted side; and of those to the other.
    fn stretches(&self, region: &Region, is_member: &PerNode<PatchId, bool>) -> [Stretch; 3] {
        let graph = &self.parts.patches;
        let [mut inner, mut old, mut new]: [Stretch; 3] = Default::default();
        for link in region.patches.iter().flat_map(|&patch| graph.links(patch)) {
            let strength = self.parts.strengths[link.edge];
            let (stretch, strength) = match self.sides[link.node] {
                // Weak cuts run everywhere.
                _ if is_member[link.node] => (&mut inner, strength * strength),
                Some(side) if side == self.wanted => (&mut old, strength),
                Some(_) => (&mut new, strength),
                None => continue,
            };
            let edge = &graph.edges[link.edge];
            stretch.length += edge.length;
            stretch.cost += edge.cost;
            stretch.normal += edge.length * graph.nodes[link.node].normal;
            stretch.founded += edge.length * strength;
            stretch.founded_squared += edge.length * strength * strength;
        }
        [inner, old, new]
    }

    /// The areas of the pieces beside a region that stay on the other side.
    fn pieces_left(&self, region: &Region, mut reached: PerNode<PatchId, bool>) -> Vec<f32> {
        let graph = &self.parts.patches;
        let mut areas = Vec::new();
        for start in graph.neighbours_of(&region.patches) {
            if !reached[start] && self.is_wrong(start) {
                areas.push(graph.area_of(&graph.flood(start, &mut reached, |link| self.is_wrong(link.node))));
            }
        }
        areas
    }
}

/// From 0 for an outline in one plane to 1 for one that has no plane at all.
fn outline_warp(graph: &Graph<PatchId>, members: &[PatchId], is_member: &PerNode<PatchId, bool>) -> f32 {
    let mut moments = Moments::default();
    for &patch in members {
        for link in graph.links(patch).iter().filter(|link| !is_member[link.node]) {
            let middle = graph.nodes[patch].center.midpoint(graph.nodes[link.node].center);
            moments.add(middle.as_dvec3(), graph.edges[link.edge].length.into());
        }
    }
    let [long, _, thin] = moments.principal_axes().map(|(deviation, _)| deviation);
    if long > 0.0 { (thin / long) as f32 } else { 0.0 }
}

/// From 0 well inside the members to 1 on their border.
pub fn click_at_border(
    graph: &Graph<PatchId>,
    members: &[PatchId],
    is_member: &PerNode<PatchId, bool>,
    click: PatchId,
) -> f32 {
    let rim = members.iter().flat_map(|&patch| {
        let outwards = graph.links(patch).iter().filter(|link| !is_member[link.node]);
        outwards.map(move |link| (patch, graph.edges[link.edge].distance / 2.0))
    });
    let depths = graph.distances(rim, f32::INFINITY, |patch| is_member[patch]);
    // A whole component has no border.
    let Some(&deepest) = depths.order.last() else {
        return 0.0;
    };
    let relative_depth = (depths.distance[click] / depths.distance[deepest]).min(1.0);
    logistic((MARGIN - relative_depth) / MARGIN_SOFTNESS)
}

/// For each patch, the weight of the regions that hold it.
pub fn belief_of(graph: &Graph<PatchId>, regions: &[Region]) -> PerNode<PatchId, f32> {
    let total = regions
        .iter()
        .map(|region| region.weight)
        .sum::<f32>()
        .max(f32::MIN_POSITIVE);
    let mut belief = graph.filled(0.0);
    for region in regions {
        for &patch in &region.patches {
            belief[patch] += region.weight / total;
        }
    }
    belief
}

/// The region around the click that is expected to overlap the meant one most. `overlap` takes the areas of the
/// intersection and of the union of two regions.
pub fn best_guess(
    graph: &Graph<PatchId>,
    click: PatchId,
    mut regions: Vec<Region>,
    overlap: impl Fn(f32, f32) -> f32 + Sync,
) -> Option<Region> {
    const MOST_TRIED: usize = 24;
    const MOST_COMPARED: usize = 64;
    regions.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    regions.truncate(MOST_COMPARED);
    // What most regions agree on may be better than any of them.
    let belief = belief_of(graph, &regions);
    let agreed = [0.35, 0.5, 0.65].map(|least| graph.reachable_from(click, |link| belief[link.node] > least));
    let tried: Vec<&Vec<PatchId>> = regions
        .iter()
        .take(MOST_TRIED)
        .map(|region| &region.patches)
        .chain(&agreed)
        .collect();

    let areas: Vec<f32> = regions.iter().map(|region| graph.area_of(&region.patches)).collect();
    let expected_overlap = |patches: &&Vec<PatchId>| {
        let mut area_within = graph.filled(0.0);
        for &patch in *patches {
            area_within[patch] = graph.nodes[patch].area;
        }
        let own_area = graph.area_of(patches);
        let weighted = |(other, area): (&Region, &f32)| {
            let intersection: f32 = other.patches.iter().map(|&patch| area_within[patch]).sum();
            other.weight * overlap(intersection, area + own_area - intersection)
        };
        regions.iter().zip(&areas).map(weighted).sum::<f32>()
    };
    let overlaps: Vec<f32> = tried.par_iter().map(expected_overlap).collect();
    // Of equals, the likeliest.
    let best = (0..overlaps.len())
        .rev()
        .max_by(|&a, &b| overlaps[a].total_cmp(&overlaps[b]))?;
    (!regions.is_empty()).then(|| Region {
        patches: tried[best].clone(),
        weight: overlaps[best],
    })
}
