//! How likely a person is to cut along each loop: first by itself, and then given the better ones.

use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::loops::{self, Component, Loop};
use super::weights::{CUT_WEIGHTS, CutFeatures, LOOP_WEIGHTS, LoopFeatures};
use crate::select::parts::graphs::border::cost_per_length;
use crate::select::parts::graphs::{Edge, EdgeId, Graph, MemberId, PatchId, PerNode, Side};

/// How far to either side a loop's surroundings are measured.
const SURROUNDINGS: f32 = 0.06;
/// A loop is a copy of a better one if this share of it lies within `TOUCHING` of that.
const SAME_SHARE: f32 = 0.6;
const TOUCHING: f32 = 0.012;
const LEAST_MERIT: f32 = -6.0;
/// A component with less area is one part.
const SMALLEST_DIVISIBLE: f32 = 0.0005;
/// A cut that parts less than this does not count as made, when the later ones are judged.
const SMALLEST_PARTED: f32 = 0.001;

pub struct Cut {
    /// Between patches, sorted.
    pub edges: Vec<EdgeId>,
    pub log_odds: f32,
}

impl Cut {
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

/// A loop as it is judged by itself.
struct Candidate {
    found: Loop,
    length: f32,
    /// Of its smaller side.
    area: f32,
    merit: f32,
    shadow: f32,
}

pub fn find_cuts(patches: &Graph<PatchId>, log_thickness: &PerNode<PatchId, f32>) -> Vec<Cut> {
    let mut components = patches.components(patches.filled(false));
    components.retain(|members| members.len() > 2 && patches.area_of(members) > SMALLEST_DIVISIBLE);

    let cuts_of_component = |mut members: Vec<PatchId>| {
        members.sort_unstable();
        let (graph, origins) = patches.subgraph(&members);
        let log_thickness = members.iter().map(|&patch| log_thickness[patch]).collect();
        let candidates = loops::find(&graph)
            .into_par_iter()
            .map(|found| judge(&graph, &log_thickness, found));
        let mut cuts = score_in_turn(&graph, without_copies(&graph, candidates.collect()));
        for cut in &mut cuts {
            cut.edges = cut.edges.iter().map(|&edge| origins[edge]).collect();
            cut.edges.sort_unstable();
        }
        cuts
    };
    components.into_par_iter().flat_map_iter(cuts_of_component).collect()
}

fn protrusion(area: f32, loop_length: f32) -> f32 {
    (area / (loop_length * loop_length)).ln().min(0.0)
}

fn judge(graph: &Component, log_thickness: &PerNode<MemberId, f32>, found: Loop) -> Candidate {
    let total = |of: fn(&Edge<MemberId>) -> f32| found.edges.iter().map(|&edge| of(&graph.edges[edge])).sum::<f32>();
    let length = total(|edge| edge.length).max(1e-6);
    let area = smaller_side(graph, &found);

    let (sides, around) = found.surroundings(graph, SURROUNDINGS);
    let links_around = around.order.iter().flat_map(|&node| graph.links(node));
    // Its area, and the mean logarithm of its thickness.
    let measure = |side: Side| {
        let mut area = 1e-9;
        let mut sum = 0.0;
        for &node in around
            .order
            .iter()
            .filter(|&&node| sides[node].unwrap_or(Side::Outside) == side)
        {
            area += graph.nodes[node].area;
            sum += graph.nodes[node].area * log_thickness[node];
        }
        (area, sum / area)
    };
    let (outer_area, outer_thickness) = measure(Side::Outside);
    let (inner_area, inner_thickness) = measure(Side::Inside);

    let features = LoopFeatures {
        constant: 1.0,
        creased: 1.0 - total(|edge| edge.cost) / length,
        creased_around: 1.0 - cost_per_length(links_around.map(|link| &graph.edges[link.edge])),
        convex: total(|edge| edge.length * edge.sharpness().min(1.0)) / length,
        protrusion: protrusion(area, length),
        log_length: length.ln(),
        log_area: area.ln(),
        thickness_step: (outer_thickness - inner_thickness).abs().min(1.5),
        log_greater_thickness: outer_thickness.max(inner_thickness),
        widening: (f32::max(outer_area, inner_area) / SURROUNDINGS / length)
            .max(0.05)
            .ln(),
    };
    Candidate {
        found,
        length,
        area,
        merit: LOOP_WEIGHTS.dot(&features),
        shadow: 0.0,
    }
}

fn smaller_side(graph: &Component, found: &Loop) -> f32 {
    /// For a loop round a handle, which parts nothing by itself.
    const USUAL_AREA: f32 = 0.1;
    let mut reached = graph.filled(false);
    let inner = graph.flood(found.inner_ends[0], &mut reached, |link| {
        found.edges.binary_search(&link.edge).is_err()
    });
    let outer: Vec<MemberId> = graph.ids().filter(|&node| !reached[node]).collect();
    if outer.is_empty() {
        USUAL_AREA
    } else {
        graph.area_of(&inner).min(graph.area_of(&outer)).max(1e-5)
    }
}

/// The best first.
fn without_copies(graph: &Component, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.retain(|candidate| candidate.merit > LEAST_MERIT);
    candidates.sort_by(|a, b| b.merit.total_cmp(&a.merit));

    let mut kept: Vec<Candidate> = Vec::new();
    // For each node, the kept loops that are near it, with their distances.
    let mut near: PerNode<MemberId, Vec<(usize, f32)>> = graph.filled(Vec::new());
    for mut candidate in candidates {
        // How much of this loop is near each kept one, and how much touches it.
        let mut near_shares = vec![0.0; kept.len()];
        let mut touching_shares = vec![0.0; kept.len()];
        let edges = || candidate.found.edges.iter().map(|&edge| &graph.edges[edge]);
        for edge in edges() {
            let share_of_end = edge.length / 2.0 / candidate.length;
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
fn score_in_turn(graph: &Component, candidates: Vec<Candidate>) -> Vec<Cut> {
    let mut is_cut: TiVec<EdgeId, bool> = vec![false; graph.edges.len()].into();
    let mut cuts_made = 0.0f32;
    let mut cuts = Vec::new();
    for Candidate {
        found,
        length,
        area,
        merit,
        shadow,
    } in candidates
    {
        let [outer, inner] = areas_beside(graph, &found, &is_cut);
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
        };
        if small > SMALLEST_PARTED {
            for &edge in &found.edges {
                is_cut[edge] = true;
            }
            cuts_made += 1.0;
        }
        cuts.push(Cut {
            edges: found.edges,
            log_odds: CUT_WEIGHTS.dot(&features),
        });
    }
    cuts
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
