//! Finding the closed loops along which a connected surface might be cut: level sets of many potentials, each drawn
//! into the cheapest cut nearby.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::border::{Slack, band};
use super::field::Laplacian;
use super::graph::{Graph, Paths};
use super::min_cut::cheapest_sides;

const MOST_SOURCES: usize = 48;
/// One level set is taken for each advance of this length.
const LEVEL_SPACING: f32 = 0.035;
const SLACK: Slack = Slack { reach: 0.035, stiffness: 4.0, spares_cores: true };

/// Sorted edges, each with its end on one and the same side.
pub struct Loop {
    pub edges: Vec<u32>,
    pub inner_ends: Vec<u32>,
    /// How many level sets ended up here.
    pub votes: u32,
}

pub fn find(graph: &Graph) -> Vec<Loop> {
    let (sources, distances) = spread_sources(graph);
    let laplacian = Laplacian::new(graph, sources[0]);
    let potentials: Vec<Vec<f32>> = sources.par_iter().map(|&source| laplacian.potential(source)).collect();
    // Between a source and the nearest earlier one, the level sets cross what joins the two.
    let partner = |source: usize| {
        (0..source).min_by(|&a, &b| {
            let [a, b] = [a, b].map(|other| distances[other][sources[source] as usize]);
            a.total_cmp(&b)
        })
    };
    let paired = (1..sources.len()).filter_map(|source| {
        let (own, other) = (&potentials[source], &potentials[partner(source)?]);
        Some(own.iter().zip(other).map(|(own, other)| own - other).collect::<Vec<f32>>())
    });
    let fields: Vec<Vec<f32>> = paired.chain(potentials.iter().cloned()).collect();
    let level_sets = distinct(fields.par_iter().flat_map_iter(|field| level_sets(graph, field)).collect());
    distinct(level_sets.par_iter().flat_map_iter(|found| found.tightened(graph)).collect())
}

/// Each as far as can be from those before it, which puts one on every tip. Also returns the distances from each.
fn spread_sources(graph: &Graph) -> (Vec<u32>, Vec<Vec<f32>>) {
    let distances_from = |node: u32| graph.distances([(node, 0.0)], f32::INFINITY, |_| true).distance;
    let (mut sources, mut distances) = (Vec::new(), Vec::<Vec<f32>>::new());
    let mut nearest = distances_from(0);
    for _ in 0..(graph.len() / 10).clamp(graph.len().min(8), MOST_SOURCES) {
        let furthest = graph.ids().max_by(|&a, &b| nearest[a as usize].total_cmp(&nearest[b as usize])).unwrap_or(0);
        let own = distances_from(furthest);
        nearest =
            if sources.is_empty() { own.clone() } else { nearest.iter().zip(&own).map(|(a, b)| a.min(*b)).collect() };
        sources.push(furthest);
        distances.push(own);
    }
    (sources, distances)
}

fn distinct(loops: Vec<Loop>) -> Vec<Loop> {
    let mut by_edges: BTreeMap<Vec<u32>, Loop> = BTreeMap::new();
    for found in loops {
        let votes = found.votes;
        by_edges.entry(found.edges.clone()).and_modify(|known| known.votes += votes).or_insert(found);
    }
    by_edges.into_values().collect()
}

/// In each stretch, the level set that runs most in creases.
fn level_sets(graph: &Graph, field: &[f32]) -> Vec<Loop> {
    let mut order: Vec<u32> = graph.ids().collect();
    order.sort_by(|&a, &b| field[b as usize].total_cmp(&field[a as usize]));
    let mut rank = vec![0; graph.len()];
    for (place, &node) in order.iter().enumerate() {
        rank[node as usize] = place;
    }
    let (mut length, mut cost, mut advance) = (0.0, 0.0, 0.0);
    let mut best = (f32::INFINITY, 0);
    let mut loops = Vec::new();
    for (place, &node) in order.iter().enumerate().take(graph.len() - 1) {
        for link in graph.links(node) {
            let (edge, sign) = (graph.edge(link.edge), if rank[link.node as usize] > place { 1.0 } else { -1.0 });
            length += sign * edge.length;
            cost += sign * edge.cost;
        }
        if cost / length < best.0 {
            best = (cost / length, place);
        }
        advance += graph.node(node).area / length.max(1e-6);
        if advance >= LEVEL_SPACING || place + 2 == graph.len() {
            let last = best.1;
            loops.extend(split(graph, 0..graph.edges.len() as u32, |node| rank[node as usize] <= last, 1));
            (advance, best) = (0.0, (f32::INFINITY, place));
        }
    }
    loops
}

/// Those of the edges that join the two sides, as connected loops.
fn split(graph: &Graph, edges: impl Iterator<Item = u32>, is_inner: impl Fn(u32) -> bool, votes: u32) -> Vec<Loop> {
    let crosses = |&edge: &u32| is_inner(graph.edge(edge).ends[0]) != is_inner(graph.edge(edge).ends[1]);
    let edges: Vec<u32> = edges.filter(crosses).collect();
    let mut is_done = vec![true; graph.len()];
    for end in edges.iter().flat_map(|&edge| graph.edge(edge).ends) {
        is_done[end as usize] = false;
    }
    let mut loops = Vec::new();
    for &edge in &edges {
        let start = graph.edge(edge).ends[0];
        if is_done[start as usize] {
            continue;
        }
        let mut crossings = Vec::new();
        for node in graph.flood(start, &mut is_done, |_| true).into_iter().filter(|&node| is_inner(node)) {
            crossings
                .extend(graph.links(node).iter().filter(|link| !is_inner(link.node)).map(|link| (link.edge, node)));
        }
        crossings.sort_unstable();
        let (edges, inner_ends) = crossings.into_iter().unzip();
        loops.push(Loop { edges, inner_ends, votes });
    }
    loops
}

impl Loop {
    /// For the nodes within reach, whether each is on the inner side, and how far from the loop it is.
    pub fn surroundings(&self, graph: &Graph, reach: f32) -> (Vec<Option<bool>>, Paths) {
        let mut sides = vec![None; graph.len()];
        for (&edge, &inner) in self.edges.iter().zip(&self.inner_ends) {
            for end in graph.edge(edge).ends {
                sides[end as usize] = Some(end == inner);
            }
        }
        let paths = graph.distances(graph.beside(&self.edges), reach, |_| true);
        for &node in &paths.order {
            let inherited = graph.previous(&paths, node).and_then(|previous| sides[previous as usize]);
            sides[node as usize] = sides[node as usize].or(inherited);
        }
        (sides, paths)
    }

    fn tightened(&self, graph: &Graph) -> Vec<Self> {
        let (mut sides, paths) = self.surroundings(graph, 1.4 * SLACK.reach);
        let band = band(graph, &self.edges, |node| sides[node as usize], SLACK);
        // The band's neighbours hold it in place, however large they are.
        for &node in &paths.order {
            for link in graph.links(node) {
                sides[link.node as usize] = sides[link.node as usize].or(sides[node as usize]);
            }
        }
        for (&node, side) in band.iter().zip(cheapest_sides(graph, &band, |node| sides[node as usize], SLACK.stiffness))
        {
            sides[node as usize] = Some(side);
        }
        let mut edges: Vec<u32> = band.iter().flat_map(|&node| graph.links(node)).map(|link| link.edge).collect();
        edges.extend(&self.edges);
        edges.sort_unstable();
        edges.dedup();
        let is_known = |node: u32| sides[node as usize].is_some();
        let mut loops = split(graph, edges.into_iter(), |node| sides[node as usize] == Some(true), self.votes);
        loops.retain(|found| found.edges.iter().all(|&edge| graph.edge(edge).ends.into_iter().all(is_known)));
        loops
    }
}
