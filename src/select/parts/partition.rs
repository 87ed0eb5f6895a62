//! All parts at once: the surface is cut along every loop, and the pieces are joined again, weakest border first.

use std::collections::BTreeMap;

use super::finder::Parts;
use super::graph::{NONE, Queue, SPECK};
use crate::mesh::DisjointSets;

/// A border is kept if this share of people would draw it.
const LIKELY: f32 = 0.2;
/// A part with less area than this has its borders weakened in proportion.
const SMALL_PART: f32 = 0.01;

#[derive(Clone, Copy, Default)]
struct Shared {
    length: f32,
    /// The sum of length times strength.
    weight: f32,
}

struct Piece {
    area: f32,
    neighbours: BTreeMap<u32, Shared>,
}

impl Piece {
    fn is_a_part(&self) -> bool {
        self.area > SPECK || !self.neighbours.is_empty()
    }
}

impl Parts {
    /// Each open patch's part. Pieces that do not touch stay apart, so there may be more than `count`.
    pub fn partition(&self, is_open: &[bool], count: Option<usize>) -> Vec<u32> {
        let graph = &self.patches;
        let mut pieces: Vec<Piece> =
            graph.nodes.iter().map(|node| Piece { area: node.area, neighbours: BTreeMap::new() }).collect();
        for (edge, strength) in graph.edges.iter().zip(self.edge_strengths()) {
            let [a, b] = edge.ends;
            if is_open[a as usize] && is_open[b as usize] {
                // Where there is no cut at all, creases and then size decide.
                let strength = strength + 1e-3 * (1.2 - edge.cost / edge.length);
                let shared = Shared { length: edge.length, weight: edge.length * strength };
                pieces[a as usize].neighbours.insert(b, shared);
                pieces[b as usize].neighbours.insert(a, shared);
            }
        }
        let weakest = |pieces: &[Piece], own: u32| {
            let piece = &pieces[own as usize];
            let strength = |(&other, shared): (&u32, &Shared)| {
                let smaller = piece.area.min(pieces[other as usize].area);
                let size = (smaller / SMALL_PART).min(1.0);
                ((shared.weight / shared.length * size * (1.0 + 0.1 * smaller)).max(0.0), other)
            };
            piece.neighbours.iter().map(strength).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut queue = Queue::default();
        for patch in graph.ids() {
            queue.push(0.0, patch);
        }
        let mut sets = DisjointSets::new(graph.len());
        let mut left = pieces.iter().zip(is_open).filter(|(piece, is_open)| **is_open && piece.is_a_part()).count();
        while let Some((known, own)) = queue.pop().filter(|_| left > count.unwrap_or(1)) {
            let Some((strength, other)) = weakest(&pieces, own) else { continue };
            if strength > known {
                queue.push(strength, own);
                continue;
            }
            if count.is_none() && strength > LIKELY {
                break;
            }
            join(&mut pieces, own, other);
            sets.join(own, other);
            queue.push(0.0, own);
            left -= 1;
        }
        sets.into_roots().into_iter().zip(is_open).map(|(root, &is_open)| if is_open { root } else { NONE }).collect()
    }
}

fn join(pieces: &mut [Piece], kept: u32, absorbed: u32) {
    pieces[kept as usize].area += pieces[absorbed as usize].area;
    for (other, shared) in std::mem::take(&mut pieces[absorbed as usize].neighbours) {
        pieces[other as usize].neighbours.remove(&absorbed);
        if other != kept {
            for (from, to) in [(kept, other), (other, kept)] {
                let sum = pieces[from as usize].neighbours.entry(to).or_default();
                sum.length += shared.length;
                sum.weight += shared.weight;
            }
        }
    }
}
