//! The cheapest way to part a band of nodes in two, by Dinic's maximum flow.

use super::graph::{Graph, NONE};

struct Arc {
    to: u32,
    /// The place of the arc that runs the other way.
    back: u32,
    room: f32,
}

struct Network {
    first_arc: Vec<u32>,
    arcs: Vec<Arc>,
    /// What each node can still take from the source or, if negative, give to the sink.
    supply: Vec<f32>,
    level: Vec<u32>,
    next_arc: Vec<u32>,
}

/// The side of each node of the band. `side` gives the present one of any node, or `None` if it is on neither. The
/// nodes around the band stay, and moving one of the band costs `stiffness` times its area.
pub fn cheapest_sides(graph: &Graph, band: &[u32], side: impl Fn(u32) -> Option<bool>, stiffness: f32) -> Vec<bool> {
    let mut network = Network::new(graph, band, side, stiffness);
    while network.find_levels() {
        for start in 0..band.len() as u32 {
            while network.level[start as usize] == 0 && network.supply[start as usize] > 0.0 && network.augment(start) {
            }
        }
    }
    network.level.iter().map(|&level| level != NONE).collect()
}

impl Network {
    /// The band is sorted.
    fn new(graph: &Graph, band: &[u32], side: impl Fn(u32) -> Option<bool>, stiffness: f32) -> Self {
        let pull = |node: u32| side(node).map_or(0.0, |side| if side { 1.0 } else { -1.0 });
        let (mut first_arc, mut arcs, mut supply) = (vec![0], Vec::<Arc>::new(), Vec::new());
        for (place, &node) in (0..).zip(band) {
            let mut own = pull(node) * stiffness * graph.node(node).area;
            for link in graph.links(node) {
                let room = graph.edge(link.edge).cost;
                let Ok(to) = band.binary_search(&link.node) else {
                    own += pull(link.node) * room;
                    continue;
                };
                let mut back = NONE;
                if link.node < node {
                    back =
                        (first_arc[to]..first_arc[to + 1]).find(|&arc| arcs[arc as usize].to == place).unwrap_or(NONE);
                    arcs[back as usize].back = arcs.len() as u32;
                }
                arcs.push(Arc { to: to as u32, back, room });
            }
            supply.push(own);
            first_arc.push(arcs.len() as u32);
        }
        Self { first_arc, arcs, supply, level: Vec::new(), next_arc: Vec::new() }
    }

    /// Returns whether the sink can still be reached.
    fn find_levels(&mut self) -> bool {
        self.level = self.supply.iter().map(|&supply| if supply > 0.0 { 0 } else { NONE }).collect();
        self.next_arc.clone_from(&self.first_arc);
        let mut queue: Vec<usize> = (0..self.supply.len()).filter(|&node| self.level[node] == 0).collect();
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for arc in &self.arcs[self.first_arc[node] as usize..self.first_arc[node + 1] as usize] {
                if arc.room > 0.0 && self.level[arc.to as usize] == NONE {
                    self.level[arc.to as usize] = self.level[node] + 1;
                    queue.push(arc.to as usize);
                }
            }
        }
        queue.iter().any(|&node| self.supply[node] < 0.0)
    }

    /// Sends flow along one path that rises level by level. Returns whether there was one.
    fn augment(&mut self, start: u32) -> bool {
        let mut path = smallvec::SmallVec::<[usize; 32]>::new();
        let mut node = start as usize;
        while self.supply[node] >= 0.0 {
            let place = self.next_arc[node] as usize;
            if place == self.first_arc[node + 1] as usize {
                let Some(last) = path.pop() else { return false };
                node = self.arcs[self.arcs[last].back as usize].to as usize;
                self.next_arc[node] += 1;
            } else if self.arcs[place].room > 0.0 && self.level[self.arcs[place].to as usize] == self.level[node] + 1 {
                path.push(place);
                node = self.arcs[place].to as usize;
            } else {
                self.next_arc[node] += 1;
            }
        }
        let flow = path
            .iter()
            .map(|&arc| self.arcs[arc].room)
            .fold(self.supply[start as usize].min(-self.supply[node]), f32::min);
        self.supply[start as usize] -= flow;
        self.supply[node] += flow;
        for arc in path {
            self.arcs[arc].room -= flow;
            let back = self.arcs[arc].back as usize;
            self.arcs[back].room += flow;
        }
        true
    }
}
