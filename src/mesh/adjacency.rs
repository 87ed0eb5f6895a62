//! Which triangles share an edge, with coincident corners taken as one.

use super::buckets::Buckets;
use super::{Color, Mesh, TriangleId};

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

impl Adjacency {
    fn new(mesh: &Mesh) -> Self {
        let (corners, welded) = (mesh.data.triangles.as_flattened(), mesh.welded());
        let ends = |half: u32| [half, half - half % 3 + (half + 1) % 3].map(|place| corners[place as usize]);
        let welded_ends = |half: u32| ends(half).map(|vertex| welded[vertex as usize]);
        let sorted = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let usable: Vec<bool> = mesh.triangle_ids().map(|triangle| mesh.has_three_corners(triangle)).collect();
        let by_lower_end = Buckets::new(welded.len(), corners.len(), |half| {
            usable[half as usize / 3].then(|| sorted(welded_ends(half))[0])
        });

        let mut adjacency = Self { next_on_edge: (0..corners.len() as u32).collect(), faults: Vec::new() };
        let mut link = |ring: &[(u32, [u32; 2], u32)]| {
            for (place, &(.., half)) in ring.iter().enumerate() {
                adjacency.next_on_edge[half as usize] = ring[(place + 1) % ring.len()].2;
            }
            let fault = match ring {
                [_] => Some(EdgeFault::Open),
                [a, b] => (welded_ends(a.2) == welded_ends(b.2)).then_some(EdgeFault::Flipped),
                _ => Some(EdgeFault::NonManifold),
            };
            adjacency.faults.extend(fault.map(|fault| (ring[0].1, fault)));
        };
        let mut fan = Vec::new();
        for vertex in 0..welded.len() as u32 {
            fan.clear();
            let describe = |&half: &u32| (sorted(welded_ends(half))[1], sorted(ends(half)), half);
            fan.extend(by_lower_end.get(vertex).iter().map(describe));
            fan.sort_unstable();
            for edge in fan.chunk_by(|a, b| a.0 == b.0) {
                // Solids that merely touch already pair up by the file's own ids, and stay apart.
                if edge.chunk_by(|a, b| a.1 == b.1).all(|pair| pair.len() == 2) {
                    edge.chunks(2).for_each(&mut link);
                } else {
                    link(edge);
                }
            }
        }
        adjacency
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
        self.adjacency.get_or_init(|| Adjacency::new(self))
    }

    pub(crate) fn prepare_adjacency(&self) {
        self.adjacency();
    }

    /// The triangles across each edge.
    pub fn neighbours(&self, triangle: TriangleId) -> impl Iterator<Item = TriangleId> {
        self.neighbours_by_edge(triangle).map(|(_, other)| TriangleId(other / 3))
    }

    /// Pairs of a half-edge of this triangle and another half-edge on the same edge.
    fn neighbours_by_edge(&self, triangle: TriangleId) -> impl Iterator<Item = (u32, u32)> {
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
