//! Which triangles share an edge, with coincident corners taken as one.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::cracks;
use super::rings::{EdgeFault, FaultyEdge, Rings};
use crate::labels::TriangleId;
use crate::mesh::shape::geometry::Geometry;
use crate::mesh::threads::on_own_threads;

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

/// It is built when it is first asked anything. Half-edge `3 t + k` runs from corner `k` of triangle `t` to the next.
#[derive(Debug)]
pub(crate) struct Adjacency {
    pub(super) geometry: Arc<Geometry>,
    rings: OnceLock<Rings>,
    across_cracks: OnceLock<HashMap<u32, u32>>,
}

impl Adjacency {
    pub fn new(geometry: Arc<Geometry>) -> Self {
        Self {
            geometry,
            rings: OnceLock::new(),
            across_cracks: OnceLock::new(),
        }
    }

    fn rings(&self) -> &Rings {
        self.rings.get_or_init(|| on_own_threads(|| Rings::of(&self.geometry)))
    }

    pub fn prepare(&self) {
        self.rings();
    }

    pub(super) fn next_on_edge(&self) -> &[u32] {
        &self.rings().next_on_edge
    }

    pub fn edge_faults(&self) -> &[FaultyEdge] {
        &self.rings().faults
    }

    pub fn neighbours(&self, triangle: TriangleId) -> impl Iterator<Item = TriangleId> {
        self.neighbours_by_edge(triangle)
            .map(|(_, other)| TriangleId(other / 3))
    }

    /// Pairs of a half-edge of this triangle and another half-edge on the same edge.
    pub fn neighbours_by_edge(&self, triangle: TriangleId) -> impl Iterator<Item = (u32, u32)> {
        // Thousands of triangles on one edge would cost their square; a ring stays connected with fewer steps.
        const MOST_PER_EDGE: usize = 32;
        let next = self.next_on_edge();
        (3 * triangle.0..3 * triangle.0 + 3).flat_map(move |half| {
            let ring = std::iter::successors(Some(next[half as usize]), |&other| Some(next[other as usize]));
            ring.take_while(move |&other| other != half)
                .take(MOST_PER_EDGE)
                .map(move |other| (half, other))
        })
    }

    /// As `neighbours_by_edge`, and also across cracks of rounding size. Each pair comes with whether the other triangle
    /// is wound against this one.
    pub fn neighbours_across_cracks(&self, triangle: TriangleId) -> impl Iterator<Item = (u32, u32, bool)> {
        let next = self.next_on_edge();
        let is_open = move |half: &u32| next[*half as usize] == *half;
        let partners = move || {
            self.across_cracks
                .get_or_init(|| cracks::partners(&self.geometry, (0..next.len() as u32).filter(is_open)))
        };
        let across = (3 * triangle.0..3 * triangle.0 + 3)
            .filter(is_open)
            .filter_map(move |half| Some((half, *partners().get(&half)?)));
        self.neighbours_by_edge(triangle).chain(across).map(|(half, other)| {
            let start = self
                .geometry
                .position(self.geometry.triangles.as_flattened()[half as usize]);
            let [other_start, other_end] = cracks::ends_of(&self.geometry, other);
            (
                half,
                other,
                start.distance_squared(other_start) < start.distance_squared(other_end),
            )
        })
    }

    /// For two half-edges of one edge.
    pub fn are_alone_on_edge(&self, half: u32, other: u32) -> bool {
        self.next_on_edge()[half as usize] == other && self.next_on_edge()[other as usize] == half
    }

    /// The neighbours, each with whether it is wound against this triangle.
    pub fn neighbours_with_winding(&self, triangle: TriangleId) -> impl Iterator<Item = (TriangleId, bool)> {
        let start = |half: u32| {
            self.geometry
                .position(self.geometry.triangles.as_flattened()[half as usize])
        };
        self.neighbours_by_edge(triangle)
            .map(move |(half, other)| (TriangleId(other / 3), start(half) == start(other)))
    }

    pub fn neighbours_with_edge_length(&self, triangle: TriangleId) -> impl Iterator<Item = (TriangleId, f64)> {
        let corners = self.geometry.corners(triangle);
        self.neighbours_by_edge(triangle).map(move |(half, other)| {
            let from = corners[half as usize % 3];
            let to = corners[(half as usize + 1) % 3];
            (TriangleId(other / 3), from.distance(to))
        })
    }

    pub fn topology(&self) -> Topology {
        let count = |kind| self.edge_faults().iter().filter(|(_, fault)| *fault == kind).count();
        let open_edges = count(EdgeFault::Open);
        let non_manifold_edges = count(EdgeFault::NonManifold);
        let components = self.component_count();
        let is_degenerate = |&triangle: &TriangleId| self.geometry.normal(triangle).is_none();
        Topology {
            closed: components > 0 && open_edges + non_manifold_edges == 0,
            components,
            open_edges,
            non_manifold_edges,
            flipped_edges: count(EdgeFault::Flipped),
            degenerate_triangles: self.geometry.triangle_ids().filter(is_degenerate).count(),
        }
    }

    fn component_count(&self) -> usize {
        let mut is_seen = vec![false; self.geometry.triangle_count()];
        let mut pending = Vec::new();
        let mut count = 0;
        for seed in self.geometry.triangle_ids() {
            if is_seen[seed.index()] || !self.geometry.has_three_corners(seed) {
                continue;
            }
            count += 1;
            pending.push(seed);
            while let Some(triangle) = pending.pop() {
                for next in self.neighbours(triangle) {
                    if !is_seen[next.index()] {
                        is_seen[next.index()] = true;
                        pending.push(next);
                    }
                }
            }
        }
        count
    }
}
