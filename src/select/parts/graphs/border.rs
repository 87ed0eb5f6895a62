//! Moving the borders between groups of nodes to where they are shortest and lie in creases.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::graph::{Edge, Graph};
use super::ids::{EdgeId, NodeId, PerNode};
use super::min_cut::{Side, cheapest_sides};

/// What nodes are sorted into: a label, or a [`Side`].
pub trait Group: Copy + Ord + Send + Sync {}
impl<G: Copy + Ord + Send + Sync> Group for G {}

/// A node without a group takes no part.
pub type Groups<N, G> = PerNode<N, Option<G>>;

/// A side's depth is measured this much further than the reach, to see whether it is narrow.
pub const LOOK_BEYOND_REACH: f32 = 1.4;
/// Of a narrow side, this share of its depth may move.
const MOVABLE_DEPTH: f32 = 0.7;

/// How far a border may move.
#[derive(Clone, Copy)]
pub struct Slack {
    pub reach: f32,
    /// What a unit of area costs to change sides, against a unit of flat border.
    pub stiffness: f32,
    /// Whether the middle of a side that is narrower than the reach stays, so that the side cannot vanish.
    pub spares_cores: bool,
}

/// The two groups that an edge parts, the lower first. `None` if it is no border.
pub fn parted_by<N: NodeId, G: Group>(edge: &Edge<N>, groups: &Groups<N, G>) -> Option<[G; 2]> {
    let a = groups[edge.ends[0]]?;
    let b = groups[edge.ends[1]]?;
    (a != b).then_some([a.min(b), a.max(b)])
}

/// The nodes within reach of some edges between two sides, sorted.
pub fn band<N: NodeId>(graph: &Graph<N>, edges: &[EdgeId], side: impl Fn(N) -> Option<Side>, slack: Slack) -> Vec<N> {
    let paths = graph.distances(graph.beside(edges), LOOK_BEYOND_REACH * slack.reach, |node| {
        side(node).is_some()
    });
    let limit_on = |wanted: Side| {
        if !slack.spares_cores {
            return slack.reach;
        }
        let deepest = paths
            .order
            .iter()
            .rfind(|&&node| side(node).unwrap_or(Side::Outside) == wanted);
        slack
            .reach
            .min(MOVABLE_DEPTH * deepest.map_or(0.0, |&node| paths.distance[node]))
    };
    let inner_limit = limit_on(Side::Inside);
    let outer_limit = limit_on(Side::Outside);

    let mut band = paths.order;
    band.retain(|&node| {
        paths.distance[node]
            < if side(node) == Some(Side::Inside) {
                inner_limit
            } else {
                outer_limit
            }
    });
    band.sort_unstable();
    band
}

/// Each border between two groups is settled by itself.
pub fn settle<N: NodeId, G: Group>(
    graph: &Graph<N>,
    groups: &mut Groups<N, G>,
    slack: Slack,
    is_movable: impl Fn(N) -> bool + Sync,
) {
    let mut borders: BTreeMap<[G; 2], Vec<EdgeId>> = BTreeMap::new();
    for (id, edge) in graph.edges.iter_enumerated() {
        if let Some(pair) = parted_by(edge, groups)
            && edge.ends.into_iter().any(&is_movable)
        {
            borders.entry(pair).or_default().push(id);
        }
    }

    let before = &*groups;
    let moves_along = |(&[outer, inner], edges): (&[G; 2], &Vec<EdgeId>)| {
        let side = |node: N| {
            let group = before[node]?;
            (group == outer || group == inner).then_some(Side::inside_if(group == inner))
        };
        let mut band = band(graph, edges, side, slack);
        band.retain(|&node| is_movable(node));
        let new_sides = cheapest_sides(graph, &band, side, slack.stiffness);
        let moved = band
            .into_iter()
            .zip(new_sides)
            .filter(|&(node, new)| side(node) != Some(new));
        moved
            .map(|(node, new)| (node, if new == Side::Inside { inner } else { outer }))
            .collect::<Vec<_>>()
    };
    let moves: Vec<(N, G)> = borders.par_iter().flat_map_iter(moves_along).collect();
    for (node, group) in moves {
        groups[node] = Some(group);
    }
}

/// What some edges cost to cut, against their length: about 1 on a flat surface, and less in creases.
pub fn cost_per_length<'a, N: 'a>(edges: impl Iterator<Item = &'a Edge<N>>) -> f32 {
    let mut cost = 1e-9;
    let mut length = 1e-9;
    for edge in edges {
        cost += edge.cost;
        length += edge.length;
    }
    cost / length
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::parts::graphs::row_with_borders;

    #[test]
    fn a_border_moves_to_the_narrowest_place_within_reach_unless_a_fixed_node_is_in_the_way() {
        let row = row_with_borders(&[5.0, 5.0, 5.0, 5.0, 5.0, 2.0, 5.0, 5.0, 1.0, 5.0]);
        let settled = |fixed: usize| {
            let mut groups = "aaaabbbbbbb".chars().map(Some).collect();
            let slack = Slack {
                reach: 3.0,
                stiffness: 0.1,
                spares_cores: false,
            };
            settle(&row, &mut groups, slack, |node| node.index() != fixed);
            groups.into_iter().flatten().collect::<String>()
        };
        assert_eq!(settled(0), "aaaaaabbbbb");
        assert_eq!(settled(4), "aaaabbbbbbb");
    }
}
