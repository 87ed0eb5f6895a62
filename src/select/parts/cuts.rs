//! How likely a person is to cut along each loop. The weights are those of two logistic regressions.

use rayon::prelude::*;

use super::graph::{Edge, Graph, Link};
use super::loops::{self, Loop};

/// How far to either side a loop's surroundings are measured.
const SURROUNDINGS: f32 = 0.06;
/// A loop is a copy of a better one if this share of it lies within `TOUCHING` of that.
const SAME_SHARE: f32 = 0.6;
const TOUCHING: f32 = 0.012;
const LEAST_MERIT: f32 = -6.0;
/// A loose piece with less area is one part.
const SMALLEST_DIVISIBLE: f32 = 0.0005;

pub struct Cut {
    /// Sorted.
    pub edges: Vec<u32>,
    /// The log odds.
    pub score: f32,
}

impl Cut {
    /// What a node reaches without crossing this cut.
    pub fn side(&self, graph: &Graph, start: u32, may_enter: impl Fn(u32) -> bool) -> Vec<u32> {
        let may_follow = |link: &Link| may_enter(link.node) && self.edges.binary_search(&link.edge).is_err();
        graph.flood(start, &mut vec![false; graph.len()], may_follow)
    }
}

pub fn logistic(value: f32) -> f32 {
    1.0 / (1.0 + (-value).exp())
}

/// A loop as it is judged by itself.
struct Candidate {
    found: Loop,
    length: f32,
    /// The area of its smaller side.
    area: f32,
    merit: f32,
    /// How much of it runs near a better one, times that one's odds.
    shadow: f32,
}

pub fn find(patches: &Graph, log_thickness: &[f32]) -> Vec<Cut> {
    let mut reached = vec![false; patches.len()];
    let mut pieces = Vec::new();
    for patch in patches.ids() {
        if !reached[patch as usize] {
            pieces.push(patches.flood(patch, &mut reached, |_| true));
        }
    }
    pieces.retain(|piece| piece.len() > 2 && patches.area_of(piece) > SMALLEST_DIVISIBLE);
    let cuts_of_piece = |mut piece: Vec<u32>| {
        piece.sort_unstable();
        let (graph, origins) = patches.subgraph(&piece);
        let log_thickness: Vec<f32> = piece.iter().map(|&patch| log_thickness[patch as usize]).collect();
        let candidates = loops::find(&graph).into_par_iter().map(|found| judge(&graph, &log_thickness, found));
        let mut cuts = score_in_turn(&graph, without_copies(&graph, candidates.collect()));
        for cut in &mut cuts {
            for edge in &mut cut.edges {
                *edge = origins[*edge as usize];
            }
            cut.edges.sort_unstable();
        }
        cuts
    };
    pieces.into_par_iter().flat_map_iter(cuts_of_piece).collect()
}

/// Large for a limb, and small for a shallow cap.
fn protrusion(area: f32, length: f32) -> f32 {
    (area / (length * length)).ln().min(0.0)
}

fn judge(graph: &Graph, log_thickness: &[f32], found: Loop) -> Candidate {
    let total = |of: fn(&Edge) -> f32| found.edges.iter().map(|&edge| of(graph.edge(edge))).sum::<f32>();
    let length = total(|edge| edge.length).max(1e-6);
    let creased = 1.0 - total(|edge| edge.cost) / length;
    let convex = total(|edge| edge.length * edge.sharpness().min(1.0)) / length;

    let (sides, around) = found.surroundings(graph, SURROUNDINGS);
    let (mut areas, mut thicknesses) = ([1e-9f32; 2], [0.0f32; 2]);
    let (mut cost_around, mut length_around) = (1e-9, 1e-9);
    for &node in &around.order {
        let side = usize::from(sides[node as usize] == Some(true));
        areas[side] += graph.node(node).area;
        thicknesses[side] += graph.node(node).area * log_thickness[node as usize];
        for link in graph.links(node) {
            cost_around += graph.edge(link.edge).cost;
            length_around += graph.edge(link.edge).length;
        }
    }
    let [outer, inner] = [0, 1].map(|side| thicknesses[side] / areas[side]);
    let widening = (areas[0].max(areas[1]) / SURROUNDINGS / length).max(0.05).ln();
    let area = smaller_side(graph, &found);
    let merit = -2.68 + 5.83 * creased - 3.93 * (1.0 - cost_around / length_around) - 4.4 * convex
        + 1.53 * protrusion(area, length)
        + 1.01 * length.ln()
        - 0.97 * area.ln()
        + 1.15 * (outer - inner).abs().min(1.5)
        + 0.42 * outer.max(inner)
        + 0.22 * widening;
    Candidate { found, length, area, merit, shadow: 0.0 }
}

fn smaller_side(graph: &Graph, found: &Loop) -> f32 {
    /// For a loop round a handle, which parts nothing by itself.
    const USUAL_AREA: f32 = 0.1;
    let mut reached = vec![false; graph.len()];
    let inner = graph.flood(found.inner_ends[0], &mut reached, |link| found.edges.binary_search(&link.edge).is_err());
    let outer: Vec<u32> = graph.ids().filter(|&node| !reached[node as usize]).collect();
    if outer.is_empty() { USUAL_AREA } else { graph.area_of(&inner).min(graph.area_of(&outer)).max(1e-5) }
}

/// The best first.
fn without_copies(graph: &Graph, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.retain(|candidate| candidate.merit > LEAST_MERIT);
    candidates.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    let mut kept: Vec<Candidate> = Vec::new();
    // For each node, the kept loops that are near it, with their distances.
    let mut near: Vec<Vec<(usize, f32)>> = vec![Vec::new(); graph.len()];
    for mut candidate in candidates {
        let ends = || {
            candidate
                .found
                .edges
                .iter()
                .map(|&edge| graph.edge(edge))
                .flat_map(|edge| edge.ends.map(|end| (end, edge.length / 2.0)))
        };
        let (mut near_shares, mut touching_shares) = (vec![0.0; kept.len()], vec![0.0; kept.len()]);
        for (end, length) in ends() {
            for &(other, distance) in &near[end as usize] {
                near_shares[other] += length / candidate.length;
                touching_shares[other] += if distance < TOUCHING { length / candidate.length } else { 0.0 };
            }
        }
        if touching_shares.iter().any(|&share| share > SAME_SHARE) {
            continue;
        }
        let around = graph.distances(ends().map(|(end, _)| (end, 0.0)), SURROUNDINGS, |_| true);
        for &node in &around.order {
            near[node as usize].push((kept.len(), around.distance[node as usize]));
        }
        let shadows = near_shares.iter().zip(&kept).map(|(share, other)| share * share * logistic(other.merit));
        candidate.shadow = shadows.fold(0.0, f32::max);
        kept.push(candidate);
    }
    kept
}

/// A loop counts for what it parts once all better ones have been cut, so a sliver beside one of those counts little.
fn score_in_turn(graph: &Graph, candidates: Vec<Candidate>) -> Vec<Cut> {
    const SMALLEST_PIECE: f32 = 0.001;
    let mut is_cut = vec![false; graph.edges.len()];
    let mut cuts_made = 0.0f32;
    let mut cuts = Vec::new();
    for Candidate { found, length, area, merit, shadow } in candidates {
        let [outer, inner] = areas_beside(graph, &found, &is_cut);
        let is_handle = inner == 0.0 && outer > 0.0;
        let [small, large] =
            if is_handle { [outer / 4.0; 2] } else { [inner.min(outer), inner.max(outer)] }.map(|area| area.max(1e-4));
        let score = 0.89 + 0.45 * merit - 1.2 * shadow - 0.39 * cuts_made.ln_1p()
            + 0.37 * (found.votes as f32).ln()
            + 0.7 * protrusion(small, length)
            - 0.69 * protrusion(area, length)
            + 0.27 * large.ln()
            + 0.25 * area.ln()
            - if is_handle { 0.75 } else { 0.0 };
        if small > SMALLEST_PIECE {
            for &edge in &found.edges {
                is_cut[edge as usize] = true;
            }
            cuts_made += 1.0;
        }
        cuts.push(Cut { edges: found.edges, score });
    }
    cuts
}

/// Of the pieces on its outer side, and then of any others on its inner side.
fn areas_beside(graph: &Graph, found: &Loop, is_cut: &[bool]) -> [f32; 2] {
    let mut with_loop = is_cut.to_vec();
    for &edge in &found.edges {
        with_loop[edge as usize] = true;
    }
    let mut reached = vec![false; graph.len()];
    [false, true].map(|is_inner| {
        let mut area = 0.0;
        for (&edge, &inner) in found.edges.iter().zip(&found.inner_ends).filter(|(edge, _)| !is_cut[**edge as usize]) {
            let [a, b] = graph.edge(edge).ends;
            let end = if (a == inner) == is_inner { a } else { b };
            if !reached[end as usize] {
                area += graph.area_of(&graph.flood(end, &mut reached, |link| !with_loop[link.edge as usize]));
            }
        }
        area
    })
}
