//! Moving the borders between groups of nodes to where they are shortest and lie in creases.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::graph::{Graph, NONE};
use super::min_cut::cheapest_sides;

/// How far a border may move.
#[derive(Clone, Copy)]
pub struct Slack {
    pub reach: f32,
    /// What a unit of area costs to change sides, against a unit of flat border.
    pub stiffness: f32,
    /// Whether the middle of a side that is narrower than the reach stays, so that the side cannot vanish.
    pub spares_cores: bool,
}

/// The nodes within reach of some edges between two sides, sorted.
pub fn band(graph: &Graph, edges: &[u32], side: impl Fn(u32) -> Option<bool>, slack: Slack) -> Vec<u32> {
    let reach = slack.reach;
    let paths = graph.distances(graph.beside(edges), 1.4 * reach, |node| side(node).is_some());
    let mut deepest = [0.0; 2];
    let side_of = |node: u32| usize::from(side(node) == Some(true));
    for &node in &paths.order {
        deepest[side_of(node)] = paths.distance[node as usize];
    }
    let mut band = paths.order;
    let limits = deepest.map(|depth: f32| if slack.spares_cores { reach.min(0.7 * depth) } else { reach });
    band.retain(|&node| paths.distance[node as usize] < limits[side_of(node)]);
    band.sort_unstable();
    band
}

/// Each border between two groups is settled by itself. The group [`NONE`] takes no part.
pub fn settle(graph: &Graph, groups: &mut [u32], slack: Slack, is_movable: impl Fn(u32) -> bool + Sync) {
    let mut borders: BTreeMap<[u32; 2], Vec<u32>> = BTreeMap::new();
    for (place, edge) in (0..).zip(&graph.edges) {
        let [a, b] = edge.ends.map(|end| groups[end as usize]);
        if a != b && a.max(b) != NONE && edge.ends.into_iter().any(&is_movable) {
            borders.entry([a.min(b), a.max(b)]).or_default().push(place);
        }
    }
    let before = &*groups;
    let moves_along = |(pair, edges): (&[u32; 2], &Vec<u32>)| {
        let side = |node: u32| pair.iter().position(|&group| group == before[node as usize]).map(|place| place == 1);
        let mut band = band(graph, edges, side, slack);
        band.retain(|&node| is_movable(node));
        let sides = cheapest_sides(graph, &band, side, slack.stiffness);
        let moved = band.into_iter().zip(sides).filter(|&(node, new)| side(node) != Some(new));
        moved.map(|(node, new)| (node, pair[usize::from(new)])).collect::<Vec<_>>()
    };
    let moves: Vec<_> = borders.par_iter().flat_map_iter(moves_along).collect();
    for (node, group) in moves {
        groups[node as usize] = group;
    }
}

/// How much cheaper the borders between groups are than they would be on a flat surface, from 0 to 1.
pub fn creased_share(graph: &Graph, groups: &[u32]) -> f32 {
    let (mut cost, mut length) = (1e-9, 1e-9);
    for edge in &graph.edges {
        let [a, b] = edge.ends.map(|end| groups[end as usize]);
        if a != b && a.max(b) != NONE {
            cost += edge.cost;
            length += edge.length;
        }
    }
    (1.0 - cost / length).max(0.0)
}
