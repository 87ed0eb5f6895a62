//! Shortest paths, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::marker::PhantomData;

use super::graph::{Graph, Link};
use super::ids::{EdgeId, NodeId, PerNode};

pub struct Paths<N> {
    /// Infinite for a node that was not reached.
    pub distance: PerNode<N, f32>,
    /// The edge by which each node was reached.
    arrival: PerNode<N, Option<EdgeId>>,
    /// The nodes that were reached, nearest first.
    pub order: Vec<N>,
}

impl<N: NodeId> Graph<N> {
    /// From nodes that each start at some distance. `step` gives the length of a link from a node, which is infinite
    /// if it may not be taken.
    pub fn paths(
        &self,
        starts: impl IntoIterator<Item = (N, f32)>,
        limit: f32,
        step: impl Fn(N, &Link<N>) -> f32,
    ) -> Paths<N> {
        let mut paths = Paths {
            distance: self.filled(f32::INFINITY),
            arrival: self.filled(None),
            order: Vec::new(),
        };
        let mut queue = Queue::new();
        for (node, distance) in starts {
            if distance < paths.distance[node] {
                paths.distance[node] = distance;
                queue.push(distance, node);
            }
        }
        while let Some((distance, node)) = queue.pop() {
            // A shorter way was found after this one was queued.
            if distance > paths.distance[node] {
                continue;
            }
            paths.order.push(node);
            for link in self.links(node) {
                let further = distance + step(node, link);
                if further < paths.distance[link.node] && further <= limit {
                    paths.distance[link.node] = further;
                    paths.arrival[link.node] = Some(link.edge);
                    queue.push(further, link.node);
                }
            }
        }
        paths
    }

    /// Along the surface, through the nodes that pass.
    pub fn distances(
        &self,
        starts: impl IntoIterator<Item = (N, f32)>,
        limit: f32,
        may_enter: impl Fn(N) -> bool,
    ) -> Paths<N> {
        let step = |_, link: &Link<N>| {
            if may_enter(link.node) {
                self.edges[link.edge].distance
            } else {
                f32::INFINITY
            }
        };
        self.paths(starts, limit, step)
    }

    /// The nodes on both sides of some edges, each with its distance from its edge.
    pub fn beside(&self, edges: &[EdgeId]) -> impl Iterator<Item = (N, f32)> {
        edges
            .iter()
            .map(|&edge| &self.edges[edge])
            .flat_map(|edge| edge.ends.map(|end| (end, edge.distance / 2.0)))
    }

    /// The node before this one on its path.
    pub fn previous(&self, paths: &Paths<N>, node: N) -> Option<N> {
        Some(self.edges[paths.arrival[node]?].other_end(node))
    }

    /// The edges of a node's path, from that node back to the start.
    pub fn way_back(&self, paths: &Paths<N>, end: N) -> Vec<EdgeId> {
        let nodes = std::iter::successors(Some(end), |&node| self.previous(paths, node));
        nodes.filter_map(|node| paths.arrival[node]).collect()
    }
}

/// Nodes by a key that is not negative, lowest first. Such floats sort like their bits.
pub struct Queue<N>(BinaryHeap<Reverse<u64>>, PhantomData<N>);

impl<N: NodeId> Queue<N> {
    pub fn new() -> Self {
        Self(BinaryHeap::new(), PhantomData)
    }

    pub fn push(&mut self, key: f32, node: N) {
        self.0
            .push(Reverse(u64::from(key.to_bits()) << 32 | node.index() as u64));
    }

    pub fn pop(&mut self) -> Option<(f32, N)> {
        let Reverse(both) = self.0.pop()?;
        Some((f32::from_bits((both >> 32) as u32), N::from(both as u32 as usize)))
    }
}

#[cfg(test)]
mod tests {
    use crate::select::parts::graphs::{CellId, EdgeId, row_with_borders};

    #[test]
    fn paths_lead_to_the_nearest_start_and_stop_at_the_limit() {
        let row = row_with_borders(&[1.0; 7]);
        let paths = row.distances([(CellId::from(0), 0.0), (CellId::from(4), 0.5)], 2.0, |_| true);
        assert_eq!(
            paths.distance.raw,
            [0.0, 1.0, 2.0, 1.5, 0.5, 1.5, f32::INFINITY, f32::INFINITY]
        );
        assert_eq!(row.way_back(&paths, 2.into()), [1, 0].map(EdgeId::from));
    }
}
