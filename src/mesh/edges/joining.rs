//! Joining coincident corners where that closes a surface, and not where it would fuse solids that only touch.

use super::adjacency::Adjacency;
use crate::mesh::sets::DisjointSets;

impl Adjacency {
    /// For each vertex, the first one that it is joined to along an edge.
    pub fn joined_along_edges(&self) -> Vec<u32> {
        let geometry = &self.geometry;
        let corners = geometry.triangles.as_flattened();
        let next_on_edge = self.next_on_edge();
        let ends = |half: u32| [half, half - half % 3 + (half + 1) % 3].map(|place| corners[place as usize]);
        let are_opposed = |a: u32, b: u32| geometry.position(ends(a)[0]) != geometry.position(ends(b)[0]);
        let mut vertices = DisjointSets::new(geometry.vertex_count());
        let mut join = |a: u32, b: u32| {
            let mut other_ends = ends(b);
            if are_opposed(a, b) {
                other_ends.reverse();
            }
            for (end, other_end) in ends(a).into_iter().zip(other_ends) {
                vertices.join(end, other_end);
            }
        };

        let mut is_seen = vec![false; corners.len()];
        let mut ring = Vec::new();
        let mut unpaired: Vec<u32> = Vec::new();
        for first in 0..corners.len() as u32 {
            ring.clear();
            let mut half = first;
            while !std::mem::replace(&mut is_seen[half as usize], true) {
                ring.push(half);
                half = next_on_edge[half as usize];
            }
            if let [a, b] = ring[..] {
                join(a, b);
                continue;
            }
            // Where solids touch, each one's triangles come together in the file.
            ring.sort_unstable();
            unpaired.clear();
            for &half in &ring {
                match unpaired.pop_if(|earlier| are_opposed(*earlier, half)) {
                    Some(earlier) => join(earlier, half),
                    None => unpaired.push(half),
                }
            }
        }
        vertices.into_roots()
    }
}
