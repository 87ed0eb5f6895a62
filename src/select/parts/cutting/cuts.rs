//! How likely a person is to cut along each loop: first by itself, and then given the better ones.

use bytemuck::Zeroable;
use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::candidates::{Candidate, Candidates, SURROUNDINGS, protrusion};
use super::loops::{Component, Loop};
use crate::select::parts::features::{CutFeatures, Weights, weighted_sum};
use crate::select::parts::graphs::{EdgeId, Graph, MemberId, PatchId, PerNode, Side};

/// A loop is a copy of a better one if this share of it lies within `TOUCHING` of that.
const SAME_SHARE: f32 = 0.6;
const TOUCHING: f32 = 0.012;
const LEAST_MERIT: f32 = -6.0;

/// A cut that parts less than this does not count as made, when the later ones are judged.
const SMALLEST_PARTED: f32 = 0.001;

pub struct Cut {
    /// Between patches, sorted.
    pub edges: Vec<EdgeId>,
    pub log_odds: f32,
    /// What those follow from.
    #[cfg_attr(not(feature = "fitting"), expect(dead_code))]
    pub features: CutFeatures,
}

impl Cut {
    /// One that is not weighed, but known.
    pub fn with_odds(mut edges: Vec<EdgeId>, log_odds: f32) -> Self {
        edges.sort_unstable();
        Self {
            edges,
            log_odds,
            features: CutFeatures::zeroed(),
        }
    }
    pub fn has(&self, edge: EdgeId) -> bool {
        self.edges.binary_search(&edge).is_ok()
    }

    /// What a patch reaches without crossing this cut.
    pub fn side(&self, patches: &Graph<PatchId>, start: PatchId, may_enter: impl Fn(PatchId) -> bool) -> Vec<PatchId> {
        patches.reachable_from(start, |link| may_enter(link.node) && !self.has(link.edge))
    }
}

/// From log odds to a probability.
pub fn logistic(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// For each edge, the probability of the likeliest cut along it.
pub fn strengths_of(graph: &Graph<PatchId>, cuts: &[Cut]) -> TiVec<EdgeId, f32> {
    let mut strengths: TiVec<EdgeId, f32> = vec![0.0; graph.edges.len()].into();
    for cut in cuts {
        for &edge in &cut.edges {
            strengths[edge] = strengths[edge].max(logistic(cut.log_odds));
        }
    }
    strengths
}

/// A loop as it is judged by itself.
struct Judged<'a> {
    own: &'a Candidate,
    merit: f32,
    shadow: f32,
}

pub fn weigh_cuts(components: &[Candidates], weights: &Weights) -> Vec<Cut> {
    let cuts_of_component = |Candidates { graph, origins, list }: &Candidates| {
        let judged = list.iter().map(|own| Judged {
            own,
            merit: weighted_sum(&weights.loops, &own.features),
            shadow: 0.0,
        });
        let mut cuts = score_in_turn(graph, &without_copies(graph, judged.collect()), &weights.cuts);
        for cut in &mut cuts {
            cut.edges = cut.edges.iter().map(|&edge| origins[edge]).collect();
            cut.edges.sort_unstable();
        }
        cuts
    };
    components.par_iter().flat_map_iter(cuts_of_component).collect()
}

/// The best first.
fn without_copies<'a>(graph: &Component, mut candidates: Vec<Judged<'a>>) -> Vec<Judged<'a>> {
    candidates.retain(|candidate| candidate.merit > LEAST_MERIT);
    candidates.sort_by(|a, b| b.merit.total_cmp(&a.merit));

    let mut kept: Vec<Judged> = Vec::new();
    // For each node, the kept loops that are near it, with their distances.
    let mut near: PerNode<MemberId, Vec<(usize, f32)>> = graph.filled(Vec::new());
    for mut candidate in candidates {
        // How much of this loop is near each kept one, and how much touches it.
        let mut near_shares = vec![0.0; kept.len()];
        let mut touching_shares = vec![0.0; kept.len()];
        let edges = || candidate.own.found.edges.iter().map(|&edge| &graph.edges[edge]);
        for edge in edges() {
            let share_of_end = edge.length / 2.0 / candidate.own.length;
            for &(other, distance) in edge.ends.iter().flat_map(|&end| &near[end]) {
                near_shares[other] += share_of_end;
                if distance < TOUCHING {
                    touching_shares[other] += share_of_end;
                }
            }
        }
        if touching_shares.iter().any(|&share| share > SAME_SHARE) {
            continue;
        }

        let ends = edges().flat_map(|edge| edge.ends).map(|end| (end, 0.0));
        let around = graph.distances(ends, SURROUNDINGS, |_| true);
        for &node in &around.order {
            near[node].push((kept.len(), around.distance[node]));
        }
        let shadows = near_shares
            .iter()
            .zip(&kept)
            .map(|(share, other)| share * share * logistic(other.merit));
        candidate.shadow = shadows.fold(0.0, f32::max);
        kept.push(candidate);
    }
    kept
}

/// A loop counts for what it parts once all better ones have been cut, so a sliver beside one of those counts little.
fn score_in_turn(graph: &Component, candidates: &[Judged], weights: &CutFeatures) -> Vec<Cut> {
    let mut is_cut: TiVec<EdgeId, bool> = vec![false; graph.edges.len()].into();
    let mut cuts_made = 0.0f32;
    let mut cuts = Vec::new();
    for &Judged { own, merit, shadow } in candidates {
        let &Candidate {
            ref found,
            length,
            area,
            ..
        } = own;
        let [outer, inner] = areas_beside(graph, found, &is_cut);
        let is_handle = inner == 0.0 && outer > 0.0;
        let parted = if is_handle {
            [outer / 4.0; 2]
        } else {
            [inner.min(outer), inner.max(outer)]
        };
        let [small, large] = parted.map(|area| area.max(1e-4));

        let features = CutFeatures {
            constant: 1.0,
            merit,
            shadow,
            log_earlier_cuts: cuts_made.ln_1p(),
            log_votes: (found.votes as f32).ln(),
            protrusion_now: protrusion(small, length),
            protrusion_alone: protrusion(area, length),
            log_larger_area_now: large.ln(),
            log_area_alone: area.ln(),
            is_handle: f32::from(is_handle),
            twin: candidates
                .iter()
                .map(|other| likeness(own, other.own) * logistic(other.merit))
                .fold(0.0, f32::max),
        };
        if small > SMALLEST_PARTED {
            for &edge in &found.edges {
                is_cut[edge] = true;
            }
            cuts_made += 1.0;
        }
        cuts.push(Cut {
            edges: found.edges.clone(),
            log_odds: weighted_sum(weights, &features),
            features,
        });
    }
    cuts
}

/// From 0 to 1. Loops that lie at the same place are no twins.
fn likeness(a: &Candidate, b: &Candidate) -> f32 {
    const USUAL_MISMATCH: f32 = 0.2;
    if a.center.distance(b.center) < 0.2 * a.length {
        return 0.0;
    }
    let mismatch = (a.features.log_area - b.features.log_area).hypot(a.features.log_length - b.features.log_length);
    (-(mismatch / USUAL_MISMATCH).powi(2)).exp()
}

/// Of the regions on its outer side, and then of any others on its inner side.
fn areas_beside(graph: &Component, found: &Loop, is_cut: &TiVec<EdgeId, bool>) -> [f32; 2] {
    let mut with_loop = is_cut.clone();
    for &edge in &found.edges {
        with_loop[edge] = true;
    }
    let mut reached = graph.filled(false);
    [Side::Outside, Side::Inside].map(|side| {
        let mut area = 0.0;
        for (&edge, &inner) in found.edges.iter().zip(&found.inner_ends) {
            let end = if side == Side::Inside {
                inner
            } else {
                graph.edges[edge].other_end(inner)
            };
            if !is_cut[edge] && !reached[end] {
                area += graph.area_of(&graph.flood(end, &mut reached, |link| !with_loop[link.edge]));
            }
        }
        area
    })
}
