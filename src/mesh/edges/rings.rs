//! Linking the half-edges that lie on one edge into a ring, on all cores.
//!
//! Half-edge `3 t + k` runs from corner `k` of triangle `t` to the next corner. Coincident corners count as one vertex.
//! First every half-edge joins a chain at its lower end. Then each chain is sorted by the other end, which brings the
//! half-edges of each edge together.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::labels::{Color, TriangleId};
use crate::mesh::shape::geometry::{BLOCK, Geometry};

const NO_HALF_EDGE: u32 = u32::MAX >> 1;
/// Each link of a chain is a cache miss. Walking many in step lets the misses overlap.
const CHAINS_TOGETHER: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeFault {
    Open,
    NonManifold,
    /// Its two triangles disagree about which side is the front.
    Flipped,
}

impl EdgeFault {
    /// How such edges are marked.
    pub fn color(self) -> Color {
        match self {
            Self::Open => Color([255, 214, 10]),
            Self::NonManifold => Color([255, 55, 95]),
            Self::Flipped => Color([60, 200, 255]),
        }
    }
}

/// The two vertices of an edge, and what is wrong with it.
pub type FaultyEdge = ([u32; 2], EdgeFault);

#[derive(Debug)]
pub struct Rings {
    /// For each half-edge, the next one on its edge. An open edge points at itself.
    pub next_on_edge: Vec<u32>,
    pub faults: Vec<FaultyEdge>,
}

impl Rings {
    pub fn of(geometry: &Geometry) -> Self {
        let half_edges = (0..3 * geometry.triangle_count()).into_par_iter();
        let linker = Linker {
            geometry,
            chains: Chains::new(geometry.welded()),
            next: half_edges.map(|_| AtomicU32::new(NO_HALF_EDGE)).collect(),
        };
        linker.chain_at_lower_ends();
        let faults = linker
            .chains
            .0
            .par_chunks(BLOCK)
            .flat_map_iter(|entries| linker.link(entries))
            .collect();
        Self {
            next_on_edge: linker.next.into_iter().map(AtomicU32::into_inner).collect(),
            faults,
        }
    }
}

/// A half-edge in the fan of its lower welded end. They sort by edge, and then by the file's own ids of its ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spoke {
    other_end: u32,
    own_ids: [u32; 2],
    half: u32,
    runs_outwards: bool,
}

/// For the first vertex at each position, the last half-edge of its chain, with the top bit set. For any other, that
/// first vertex. Two lists would take 12 bytes more for each triangle of an STL.
struct Chains(Vec<AtomicU32>);

impl Chains {
    const IS_FIRST: u32 = 1 << 31;

    fn new(welded: Vec<u32>) -> Self {
        let entry = |(vertex, first)| {
            AtomicU32::new(if first as usize == vertex {
                Self::IS_FIRST | NO_HALF_EDGE
            } else {
                first
            })
        };
        Self(welded.into_iter().enumerate().map(entry).collect())
    }

    #[inline]
    fn welded(&self, vertex: u32) -> u32 {
        let entry = self.0[vertex as usize].load(Relaxed);
        if entry < Self::IS_FIRST { entry } else { vertex }
    }

    /// Returns the half-edge that was last before.
    #[inline]
    fn push(&self, welded: u32, half: u32) -> u32 {
        self.0[welded as usize].swap(Self::IS_FIRST | half, Relaxed) - Self::IS_FIRST
    }

    #[inline]
    fn last_in(entry: &AtomicU32) -> Option<u32> {
        entry.load(Relaxed).checked_sub(Self::IS_FIRST)
    }
}

struct Linker<'a> {
    geometry: &'a Geometry,
    chains: Chains,
    /// It holds the chains first, and the rings in the end.
    next: Vec<AtomicU32>,
}

impl Linker<'_> {
    fn chain_at_lower_ends(&self) {
        let Self { geometry, chains, next } = self;
        let vertices = (0..geometry.vertex_count() as u32).into_par_iter();
        let are_all_finite = vertices.all(|vertex| geometry.position(vertex).is_finite());

        geometry
            .triangles
            .par_iter()
            .enumerate()
            .with_min_len(BLOCK)
            .for_each(|(triangle, vertices)| {
                let a = chains.welded(vertices[0]);
                let b = chains.welded(vertices[1]);
                let c = chains.welded(vertices[2]);
                let is_finite = are_all_finite || geometry.has_three_corners(TriangleId(triangle as u32));
                let has_edges = a != b && b != c && c != a && is_finite;
                for (half, lower_end) in (3 * triangle as u32..).zip([a.min(b), b.min(c), c.min(a)]) {
                    let following = if has_edges { chains.push(lower_end, half) } else { half };
                    next[half as usize].store(following, Relaxed);
                }
            });
    }

    #[inline]
    fn spoke(&self, half: u32) -> Spoke {
        let vertices = &self.geometry.triangles[half as usize / 3];
        let from = vertices[half as usize % 3];
        let to = vertices[(half as usize + 1) % 3];
        let start = self.chains.welded(from);
        let end = self.chains.welded(to);
        Spoke {
            other_end: start.max(end),
            own_ids: [from.min(to), from.max(to)],
            half,
            runs_outwards: start < end,
        }
    }

    /// Turns the chains of some vertices into rings.
    fn link(&self, entries: &[AtomicU32]) -> Vec<FaultyEdge> {
        let mut faults = Vec::new();
        let mut fans = vec![Vec::new(); CHAINS_TOGETHER];
        // For each chain that has more to come: its fan, and its next half-edge.
        let mut heads = Vec::new();
        let mut spokes = Vec::new();
        for group in entries.chunks(CHAINS_TOGETHER) {
            heads.extend(group.iter().filter_map(Chains::last_in).enumerate());
            while !heads.is_empty() {
                heads.retain(|&(_, half)| half != NO_HALF_EDGE);
                // All the reads come before the writes to the fans, so that none waits for another.
                spokes.extend(heads.iter_mut().map(|(fan, half)| {
                    let spoke = self.spoke(*half);
                    *half = self.next[*half as usize].load(Relaxed);
                    (*fan, spoke)
                }));
                for (fan, spoke) in spokes.drain(..) {
                    fans[fan].push(spoke);
                }
            }
            for fan in &mut fans {
                self.link_fan(fan, &mut faults);
                fan.clear();
            }
        }
        faults
    }

    #[inline]
    fn link_fan(&self, fan: &mut [Spoke], faults: &mut Vec<FaultyEdge>) {
        fan.sort_unstable_by_key(|spoke| spoke.other_end);
        for edge in fan.chunk_by_mut(|a, b| a.other_end == b.other_end) {
            let is_sound = matches!(edge, [a, b] if a.runs_outwards != b.runs_outwards);
            if is_sound {
                self.link_ring(edge, faults);
                continue;
            }
            edge.sort_unstable();
            // Solids that merely touch already pair up by the file's own ids, and stay apart.
            let are_paired = edge.chunk_by(|a, b| a.own_ids == b.own_ids).all(|pair| pair.len() == 2);
            for ring in edge.chunks(if are_paired { 2 } else { edge.len() }) {
                self.link_ring(ring, faults);
            }
        }
    }

    #[inline]
    fn link_ring(&self, ring: &[Spoke], faults: &mut Vec<FaultyEdge>) {
        let mut previous = ring[ring.len() - 1].half;
        for spoke in ring {
            self.next[previous as usize].store(spoke.half, Relaxed);
            previous = spoke.half;
        }
        let fault = match ring {
            [_] => EdgeFault::Open,
            [a, b] if a.runs_outwards == b.runs_outwards => EdgeFault::Flipped,
            [_, _] => return,
            _ => EdgeFault::NonManifold,
        };
        faults.push((ring[0].own_ids, fault));
    }
}
