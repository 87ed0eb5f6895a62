//! Finding the closed loops along which a connected surface might be cut: level sets of many potentials, each drawn
//! into the cheapest cut nearby.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::select::parts::graphs::border::{Groups, LOOK_BEYOND_REACH, Slack, band};
use crate::select::parts::graphs::field::Laplacian;
use crate::select::parts::graphs::{EdgeId, Graph, MemberId, Paths, PerNode, Side, cheapest_sides};

const MOST_SOURCES: usize = 48;
/// One level set is taken for each advance of this length.
const LEVEL_SPACING: f32 = 0.035;
const SLACK: Slack = Slack {
    reach: 0.035,
    stiffness: 4.0,
    spares_cores: true,
};

/// The patches of one connected component.
pub type Component = Graph<MemberId>;
type Field = PerNode<MemberId, f32>;

/// Sorted edges, each with its end on one and the same side.
pub struct Loop {
    pub edges: Vec<EdgeId>,
    pub inner_ends: Vec<MemberId>,
    /// How many level sets ended up here.
    pub votes: u32,
}

/// Where a current enters.
struct Source {
    node: MemberId,
    distances: Field,
}

pub fn find(graph: &Component) -> Vec<Loop> {
    let sources = spread_sources(graph);
    let laplacian = Laplacian::new(graph, sources[0].node);
    let mut fields: Vec<Field> = Vec::new();
    let potentials: Vec<Field> = sources
        .par_iter()
        .map(|source| laplacian.potential(source.node))
        .collect();

    // Between a source and the nearest earlier one, the level sets cross what joins the two.
    for (place, source) in sources.iter().enumerate() {
        let distance_from = |earlier: usize| sources[earlier].distances[source.node];
        if let Some(partner) = (0..place).min_by(|&a, &b| distance_from(a).total_cmp(&distance_from(b))) {
            fields.push(
                potentials[place]
                    .iter()
                    .zip(&potentials[partner])
                    .map(|(own, other)| own - other)
                    .collect(),
            );
        }
    }
    fields.extend(potentials);

    let level_sets = distinct(
        fields
            .par_iter()
            .flat_map_iter(|field| level_sets(graph, field))
            .collect(),
    );
    distinct(
        level_sets
            .par_iter()
            .flat_map_iter(|found| found.tightened(graph))
            .collect(),
    )
}

/// Farthest-point sampling: each is as far as can be from those before it, which puts one on every tip.
fn spread_sources(graph: &Component) -> Vec<Source> {
    let distances_from = |node: MemberId| graph.distances([(node, 0.0)], f32::INFINITY, |_| true).distance;
    let count = (graph.len() / 10).clamp(graph.len().min(8), MOST_SOURCES);
    let any_node = MemberId::from(0);

    let mut sources = Vec::new();
    let mut to_nearest = distances_from(any_node);
    for _ in 0..count {
        let node = graph
            .ids()
            .max_by(|&a, &b| to_nearest[a].total_cmp(&to_nearest[b]))
            .unwrap_or(any_node);
        let distances = distances_from(node);
        if sources.is_empty() {
            to_nearest.fill(f32::INFINITY);
        }
        for (nearest, &own) in to_nearest.iter_mut().zip(&distances) {
            *nearest = nearest.min(own);
        }
        sources.push(Source { node, distances });
    }
    sources
}

/// Equal loops pool their votes.
fn distinct(loops: Vec<Loop>) -> Vec<Loop> {
    let mut by_edges: BTreeMap<Vec<EdgeId>, Loop> = BTreeMap::new();
    for found in loops {
        let votes = found.votes;
        by_edges
            .entry(found.edges.clone())
            .and_modify(|known| known.votes += votes)
            .or_insert(found);
    }
    by_edges.into_values().collect()
}

/// Sweeps from the highest potential down. In each stretch, it takes the level set that runs most in creases.
fn level_sets(graph: &Component, field: &Field) -> Vec<Loop> {
    let mut order: Vec<MemberId> = graph.ids().collect();
    order.sort_by(|&a, &b| field[b].total_cmp(&field[a]));
    let mut rank = graph.filled(0);
    for (place, &node) in order.iter().enumerate() {
        rank[node] = place;
    }

    let mut loops = Vec::new();
    // Of the front between the nodes that are swept and the rest.
    let mut length = 0.0;
    let mut cost = 0.0;
    // Within this stretch.
    let mut advance = 0.0;
    let mut best_cost_per_length = f32::INFINITY;
    let mut best_place = 0;
    for (place, &node) in order.iter().enumerate().take(graph.len() - 1) {
        for link in graph.links(node) {
            let sign = if rank[link.node] > place { 1.0 } else { -1.0 };
            length += sign * graph.edges[link.edge].length;
            cost += sign * graph.edges[link.edge].cost;
        }
        if cost / length < best_cost_per_length {
            best_cost_per_length = cost / length;
            best_place = place;
        }
        advance += graph.nodes[node].area / length.max(1e-6);
        let is_last = place + 2 == graph.len();
        if advance >= LEVEL_SPACING || is_last {
            loops.extend(loops_among(
                graph,
                graph.edges.keys(),
                |node| rank[node] <= best_place,
                1,
            ));
            advance = 0.0;
            best_cost_per_length = f32::INFINITY;
            best_place = place;
        }
    }
    loops
}

/// Those of the edges that join the two sides, as connected loops.
fn loops_among(
    graph: &Component,
    edges: impl Iterator<Item = EdgeId>,
    is_inner: impl Fn(MemberId) -> bool,
    votes: u32,
) -> Vec<Loop> {
    let ends_of_crossings: Vec<[MemberId; 2]> = edges
        .map(|edge| graph.edges[edge].ends)
        .filter(|&[a, b]| is_inner(a) != is_inner(b))
        .collect();
    // A flood may enter only the nodes along a loop.
    let mut is_done = graph.filled(true);
    for &end in ends_of_crossings.as_flattened() {
        is_done[end] = false;
    }

    let mut loops = Vec::new();
    for [start, _] in ends_of_crossings {
        if is_done[start] {
            continue;
        }
        let mut crossings = Vec::new();
        for node in graph
            .flood(start, &mut is_done, |_| true)
            .into_iter()
            .filter(|&node| is_inner(node))
        {
            let outwards = graph.links(node).iter().filter(|link| !is_inner(link.node));
            crossings.extend(outwards.map(|link| (link.edge, node)));
        }
        crossings.sort_unstable();
        let (edges, inner_ends) = crossings.into_iter().unzip();
        loops.push(Loop {
            edges,
            inner_ends,
            votes,
        });
    }
    loops
}

impl Loop {
    /// For the nodes within reach: the side that each is on, and how far from the loop it is.
    pub fn surroundings(&self, graph: &Component, reach: f32) -> (Groups<MemberId, Side>, Paths<MemberId>) {
        let mut sides = graph.filled(None);
        for (&edge, &inner) in self.edges.iter().zip(&self.inner_ends) {
            for end in graph.edges[edge].ends {
                sides[end] = Some(Side::inside_if(end == inner));
            }
        }
        let paths = graph.distances(graph.beside(&self.edges), reach, |_| true);
        for &node in &paths.order {
            let inherited = graph.previous(&paths, node).and_then(|previous| sides[previous]);
            sides[node] = sides[node].or(inherited);
        }
        (sides, paths)
    }

    /// Moved to the minimum cut nearby, where it may fall into several loops.
    fn tightened(&self, graph: &Component) -> Vec<Self> {
        let (mut sides, paths) = self.surroundings(graph, LOOK_BEYOND_REACH * SLACK.reach);
        let band = band(graph, &self.edges, |node| sides[node], SLACK);
        // The band's neighbours hold it in place, however large they are.
        for &node in &paths.order {
            for link in graph.links(node) {
                sides[link.node] = sides[link.node].or(sides[node]);
            }
        }
        let new_sides = cheapest_sides(graph, &band, |node| sides[node], SLACK.stiffness);
        for (&node, side) in band.iter().zip(new_sides) {
            sides[node] = Some(side);
        }

        let mut edges: Vec<EdgeId> = band
            .iter()
            .flat_map(|&node| graph.links(node))
            .map(|link| link.edge)
            .collect();
        edges.extend(&self.edges);
        edges.sort_unstable();
        edges.dedup();
        let mut loops = loops_among(
            graph,
            edges.into_iter(),
            |node| sides[node] == Some(Side::Inside),
            self.votes,
        );
        let has_known_sides = |&edge: &EdgeId| graph.edges[edge].ends.iter().all(|&end| sides[end].is_some());
        loops.retain(|found| found.edges.iter().all(has_known_sides));
        loops
    }
}
