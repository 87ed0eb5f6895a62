//! The cheapest way to part a band of nodes in two.
//!
//! The minimum cut of a network is found from its maximum flow, here by Dinic's algorithm (1970). Using it to put a
//! border into the creases of a fuzzy band follows Katz and Tal, "Hierarchical mesh decomposition using fuzzy
//! clustering and cuts" (2003).

use std::ops::Range;

use smallvec::SmallVec;

use super::graph::{Graph, Link};
use super::ids::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Outside,
    Inside,
}

impl Side {
    pub fn inside_if(is_inside: bool) -> Self {
        if is_inside { Self::Inside } else { Self::Outside }
    }

    pub fn opposite(self) -> Self {
        Self::inside_if(self == Self::Outside)
    }
}

/// The new side of each node of the sorted band. `side` gives the present one of any node, or `None` if it is on
/// neither. The nodes around the band stay, and moving one of the band costs `stiffness` times its area.
pub fn cheapest_sides<N: NodeId>(
    graph: &Graph<N>,
    band: &[N],
    side: impl Fn(N) -> Option<Side>,
    stiffness: f32,
) -> Vec<Side> {
    let pull = |node: N| match side(node) {
        Some(Side::Inside) => 1.0,
        Some(Side::Outside) => -1.0,
        None => 0.0,
    };
    let gain_inside = |node: N| {
        // A neighbour that cannot move is part of the source or of the sink.
        let fixed = graph
            .links(node)
            .iter()
            .filter(|link| band.binary_search(&link.node).is_err());
        fixed.fold(pull(node) * stiffness * graph.nodes[node].area, |gain, link| {
            gain + pull(link.node) * graph.edges[link.edge].cost
        })
    };
    minimum_cut(graph, band, gain_inside, |_, link| graph.edges[link.edge].cost)
}

/// The side of each node of the sorted band, where `gain_inside` says how much better a node is inside than outside,
/// and `capacity` what it costs to part two of them.
pub fn minimum_cut<N: NodeId>(
    graph: &Graph<N>,
    band: &[N],
    gain_inside: impl Fn(N) -> f32,
    capacity: impl Fn(N, &Link<N>) -> f32,
) -> Vec<Side> {
    let mut network = Network::new(graph, band, gain_inside, capacity);
    while network.find_levels() {
        for start in 0..band.len() {
            network.drain(start);
        }
    }
    // What the source still reaches is on its side of the cut.
    network
        .level
        .iter()
        .map(|level| Side::inside_if(level.is_some()))
        .collect()
}

struct Arc {
    to: usize,
    /// The place of the arc that runs the other way.
    reverse: usize,
    residual_capacity: f32,
}

/// Its nodes are the band's, by their places. The source stands for the inside, and the sink for the outside.
struct Network {
    /// Where each node's arcs begin, and then their count.
    first_arc: Vec<usize>,
    arcs: Vec<Arc>,
    /// What each node can still take from the source or, if negative, give to the sink.
    supply: Vec<f32>,
    /// The fewest arcs from the source to each node, if it can be reached.
    level: Vec<Option<u32>>,
    /// Each node's first arc that may still lead to the sink in this phase.
    next_arc: Vec<usize>,
}

impl Network {
    fn new<N: NodeId>(
        graph: &Graph<N>,
        band: &[N],
        supply: impl Fn(N) -> f32,
        capacity: impl Fn(N, &Link<N>) -> f32,
    ) -> Self {
        let mut network = Self {
            first_arc: vec![0],
            arcs: Vec::new(),
            supply: Vec::new(),
            level: Vec::new(),
            next_arc: Vec::new(),
        };
        for (place, &node) in band.iter().enumerate() {
            for link in graph.links(node) {
                if let Ok(to) = band.binary_search(&link.node) {
                    network.add_arc(place, to, capacity(node, link));
                }
            }
            network.supply.push(supply(node));
            network.first_arc.push(network.arcs.len());
        }
        network
    }

    /// The later arc of a pair ties the two together.
    fn add_arc(&mut self, from: usize, to: usize, capacity: f32) {
        let own = self.arcs.len();
        let mut reverse = own;
        if to < from
            && let Some(earlier) = self.arcs_of(to).find(|&arc| self.arcs[arc].to == from)
        {
            self.arcs[earlier].reverse = own;
            reverse = earlier;
        }
        self.arcs.push(Arc {
            to,
            reverse,
            residual_capacity: capacity,
        });
    }

    fn arcs_of(&self, node: usize) -> Range<usize> {
        self.first_arc[node]..self.first_arc[node + 1]
    }

    /// Begins a phase with a breadth-first search. Returns whether the sink can still be reached.
    fn find_levels(&mut self) -> bool {
        self.level = self.supply.iter().map(|&supply| (supply > 0.0).then_some(0)).collect();
        self.next_arc.clone_from(&self.first_arc);

        let mut queue: Vec<usize> = (0..self.supply.len())
            .filter(|&node| self.level[node].is_some())
            .collect();
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for arc in &self.arcs[self.arcs_of(node)] {
                if arc.residual_capacity > 0.0 && self.level[arc.to].is_none() {
                    self.level[arc.to] = self.level[node].map(|level| level + 1);
                    queue.push(arc.to);
                }
            }
        }
        queue.iter().any(|&node| self.supply[node] < 0.0)
    }

    /// Sends a node's supply to the sink, as far as this phase allows.
    fn drain(&mut self, start: usize) {
        while self.supply[start] > 0.0 {
            let Some((path, end)) = self.rising_path(start) else {
                return;
            };
            let capacities = path.iter().map(|&arc| self.arcs[arc].residual_capacity);
            let flow = capacities.fold(self.supply[start].min(-self.supply[end]), f32::min);
            self.supply[start] -= flow;
            self.supply[end] += flow;
            for arc in path {
                self.arcs[arc].residual_capacity -= flow;
                let reverse = self.arcs[arc].reverse;
                self.arcs[reverse].residual_capacity += flow;
            }
        }
    }

    /// A depth-first search for arcs that rise level by level. Returns them, and the node that gives to the sink.
    fn rising_path(&mut self, start: usize) -> Option<(SmallVec<[usize; 32]>, usize)> {
        let mut path = SmallVec::new();
        let mut node = start;
        while self.supply[node] >= 0.0 {
            let place = self.next_arc[node];
            if place == self.arcs_of(node).end {
                // A dead end: go back, and never try that arc again.
                let last: usize = path.pop()?;
                node = self.arcs[self.arcs[last].reverse].to;
                self.next_arc[node] += 1;
                continue;
            }
            let arc = &self.arcs[place];
            if arc.residual_capacity > 0.0 && self.level[arc.to] == self.level[node].map(|level| level + 1) {
                path.push(place);
                node = arc.to;
            } else {
                self.next_arc[node] += 1;
            }
        }
        Some((path, node))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::parts::graphs::{Border, CellId, Node};

    #[test]
    fn no_other_choice_of_sides_is_cheaper() {
        const COUNT: usize = 10;
        const STIFFNESS: f32 = 0.2;
        for seed in 0..100 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let nodes = (0..COUNT)
                .map(|_| Node {
                    area: rng.f32(),
                    ..Node::default()
                })
                .collect();
            let mut borders = Vec::new();
            for _ in 0..20 {
                let first = rng.usize(..COUNT - 1);
                let ends = [first, rng.usize(first + 1..COUNT)].map(CellId::from);
                borders.push(Border {
                    ends,
                    length: rng.f32(),
                    fold: 0.0,
                });
            }
            let graph = Graph::new(nodes, borders);
            let before: Vec<Side> = (0..COUNT).map(|_| Side::inside_if(rng.bool())).collect();

            // The first two nodes stay.
            let cost_of = |of_band: &[Side]| {
                let sides = [&before[..2], of_band].concat();
                let cut = graph
                    .edges
                    .iter()
                    .filter(|edge| sides[edge.ends[0].index()] != sides[edge.ends[1].index()]);
                let moved = graph.ids().filter(|node| sides[node.index()] != before[node.index()]);
                cut.map(|edge| edge.cost).sum::<f32>() + STIFFNESS * graph.area_of(&moved.collect::<Vec<_>>())
            };
            let band: Vec<CellId> = graph.ids().skip(2).collect();
            let found = cost_of(&cheapest_sides(
                &graph,
                &band,
                |node| Some(before[node.index()]),
                STIFFNESS,
            ));
            for bits in 0..1 << band.len() {
                let other: Vec<Side> = (0..band.len())
                    .map(|bit| Side::inside_if(bits >> bit & 1 == 1))
                    .collect();
                assert!(found <= cost_of(&other) + 1e-5, "seed {seed}");
            }
        }
    }
}
