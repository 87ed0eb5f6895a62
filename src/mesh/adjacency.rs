//! Which triangles share an edge, with coincident corners taken as one.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::threads::on_own_threads;
use super::{BLOCK, Mesh};
use crate::labels::{Color, TriangleId};

/// Half-edge `3 t + k` runs from corner `k` of triangle `t` to the next corner.
#[derive(Debug)]
pub(super) struct Adjacency {
    /// The half-edges of one edge form a ring. An open edge points at itself.
    next_on_edge: Vec<u32>,
    faults: Vec<([u32; 2], EdgeFault)>,
}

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

/// How sound a mesh is as a surface. Corners at one position count as one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// There are triangles, and every edge has exactly two.
    pub closed: bool,
    /// Groups of triangles that are joined by edges.
    pub components: usize,
    /// Edges of one triangle.
    pub open_edges: usize,
    /// Edges of three or more triangles.
    pub non_manifold_edges: usize,
    /// Edges whose two triangles are wound against each other.
    pub flipped_edges: usize,
    /// Triangles without area.
    pub degenerate_triangles: usize,
}

const NO_HALF_EDGE: u32 = u32::MAX >> 1;
/// Each link of a chain is a cache miss. Walking many in step lets the misses overlap.
const CHAINS_TOGETHER: usize = 128;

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
            AtomicU32::new(if first as usize == vertex { Self::IS_FIRST | NO_HALF_EDGE } else { first })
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

impl Adjacency {
    fn new(mesh: &Mesh) -> Self {
        let (triangles, chains) = (&mesh.data.triangles, Chains::new(mesh.welded()));
        // First the half-edges at each vertex are chained through the very list that will hold their rings.
        let next: Vec<AtomicU32> =
            (0..3 * triangles.len()).into_par_iter().map(|_| AtomicU32::new(NO_HALF_EDGE)).collect();
        let are_all_finite =
            (0..mesh.vertex_count() as u32).into_par_iter().all(|vertex| mesh.position(vertex).is_finite());
        triangles.par_iter().enumerate().with_min_len(BLOCK).for_each(|(triangle, vertices)| {
            let [a, b, c] = [chains.welded(vertices[0]), chains.welded(vertices[1]), chains.welded(vertices[2])];
            let is_usable =
                a != b && b != c && c != a && (are_all_finite || mesh.has_three_corners(TriangleId(triangle as u32)));
            for (half, lower_end) in (3 * triangle as u32..).zip([a.min(b), b.min(c), c.min(a)]) {
                let following = if is_usable { chains.push(lower_end, half) } else { half };
                next[half as usize].store(following, Relaxed);
            }
        });

        let spoke = |half: u32| {
            let vertices = &triangles[half as usize / 3];
            let (from, to) = (vertices[half as usize % 3], vertices[(half as usize + 1) % 3]);
            let (start, end) = (chains.welded(from), chains.welded(to));
            Spoke { other_end: start.max(end), own_ids: [from.min(to), from.max(to)], half, runs_outwards: start < end }
        };
        let link_block =
            |lasts: &[AtomicU32]| {
                let (mut fans, mut faults) = (vec![Vec::new(); CHAINS_TOGETHER], Vec::new());
                let (mut heads, mut spokes) = (Vec::new(), Vec::new());
                for lasts in lasts.chunks(CHAINS_TOGETHER) {
                    heads.extend(lasts.iter().filter_map(Chains::last_in).enumerate());
                    while !heads.is_empty() {
                        heads.retain(|&(_, half)| half != NO_HALF_EDGE);
                        spokes.extend(heads.iter_mut().map(|(fan, half)| {
                            (*fan, spoke(std::mem::replace(half, next[*half as usize].load(Relaxed))))
                        }));
                        for (fan, spoke) in spokes.drain(..) {
                            fans[fan].push(spoke);
                        }
                    }
                    for fan in &mut fans {
                        link_fan(fan, &next, &mut faults);
                        fan.clear();
                    }
                }
                faults
            };
        let faults = chains.0.par_chunks(BLOCK).flat_map_iter(link_block).collect();
        Self { next_on_edge: next.into_iter().map(AtomicU32::into_inner).collect(), faults }
    }
}

#[inline]
fn link_fan(fan: &mut [Spoke], next: &[AtomicU32], faults: &mut Vec<([u32; 2], EdgeFault)>) {
    let mut link = |ring: &[Spoke]| {
        let mut previous = ring[ring.len() - 1].half;
        for spoke in ring {
            next[previous as usize].store(spoke.half, Relaxed);
            previous = spoke.half;
        }
        let fault = match ring {
            [_] => Some(EdgeFault::Open),
            [a, b] => (a.runs_outwards == b.runs_outwards).then_some(EdgeFault::Flipped),
            _ => Some(EdgeFault::NonManifold),
        };
        if let Some(fault) = fault {
            faults.push((ring[0].own_ids, fault));
        }
    };
    fan.sort_unstable_by_key(|spoke| spoke.other_end);
    for edge in fan.chunk_by_mut(|a, b| a.other_end == b.other_end) {
        if matches!(edge, [a, b] if a.runs_outwards != b.runs_outwards) {
            link(edge);
            continue;
        }
        edge.sort_unstable();
        // Solids that merely touch already pair up by the file's own ids, and stay apart.
        if edge.chunk_by(|a, b| a.own_ids == b.own_ids).all(|pair| pair.len() == 2) {
            edge.chunks(2).for_each(&mut link);
        } else {
            link(edge);
        }
    }
}

impl Mesh {
    /// Without three different positions, a triangle is in no ring of edges.
    pub(crate) fn has_three_corners(&self, triangle: TriangleId) -> bool {
        let [a, b, c] = self.corners(triangle);
        a != b && b != c && c != a && (a + b + c).is_finite()
    }

    /// For each half-edge, the next one on its edge.
    pub(super) fn edge_rings(&self) -> &[u32] {
        &self.adjacency().next_on_edge
    }

    fn adjacency(&self) -> &Adjacency {
        self.adjacency.get_or_init(|| on_own_threads(|| Adjacency::new(self)))
    }

    pub(crate) fn prepare_adjacency(&self) {
        self.adjacency();
    }

    /// The triangles across each edge.
    pub fn neighbours(&self, triangle: TriangleId) -> impl Iterator<Item = TriangleId> {
        self.neighbours_by_edge(triangle).map(|(_, other)| TriangleId(other / 3))
    }

    /// Pairs of a half-edge of this triangle and another half-edge on the same edge.
    pub(crate) fn neighbours_by_edge(&self, triangle: TriangleId) -> impl Iterator<Item = (u32, u32)> {
        // Thousands of triangles on one edge would cost their square; a ring stays connected with fewer steps.
        const MOST_PER_EDGE: usize = 32;
        let next = &self.adjacency().next_on_edge;
        (3 * triangle.0..3 * triangle.0 + 3).flat_map(move |half| {
            let ring = std::iter::successors(Some(next[half as usize]), |&other| Some(next[other as usize]));
            ring.take_while(move |&other| other != half).take(MOST_PER_EDGE).map(move |other| (half, other))
        })
    }

    /// The neighbours, each with whether it is wound against this triangle.
    pub(crate) fn neighbours_with_winding(&self, triangle: TriangleId) -> impl Iterator<Item = (TriangleId, bool)> {
        let start = |half: u32| self.position(self.data.triangles.as_flattened()[half as usize]);
        self.neighbours_by_edge(triangle).map(move |(half, other)| (TriangleId(other / 3), start(half) == start(other)))
    }

    pub(crate) fn neighbours_with_edge_length(&self, triangle: TriangleId) -> impl Iterator<Item = (TriangleId, f64)> {
        let corners = self.corners(triangle);
        self.neighbours_by_edge(triangle).map(move |(half, other)| {
            (TriangleId(other / 3), corners[half as usize % 3].distance(corners[(half as usize + 1) % 3]))
        })
    }

    pub(crate) fn edge_faults(&self) -> &[([u32; 2], EdgeFault)] {
        &self.adjacency().faults
    }

    /// Counts components and faults.
    pub fn topology(&self) -> Topology {
        let count = |kind| self.edge_faults().iter().filter(|(_, fault)| *fault == kind).count();
        let (mut seen, mut pending, mut components) = (vec![false; self.triangle_count()], Vec::new(), 0);
        for seed in self.triangle_ids() {
            if !seen[seed.index()] && self.has_three_corners(seed) {
                components += 1;
                pending.push(seed);
            }
            while let Some(triangle) = pending.pop() {
                pending
                    .extend(self.neighbours(triangle).filter(|next| !std::mem::replace(&mut seen[next.index()], true)));
            }
        }
        let (open_edges, non_manifold_edges) = (count(EdgeFault::Open), count(EdgeFault::NonManifold));
        Topology {
            closed: components > 0 && open_edges + non_manifold_edges == 0,
            components,
            open_edges,
            non_manifold_edges,
            flipped_edges: count(EdgeFault::Flipped),
            degenerate_triangles: self.triangle_ids().filter(|&triangle| self.normal(triangle).is_none()).count(),
        }
    }
}
