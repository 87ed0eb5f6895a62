//! The triangles that no face has taken yet, and the ways to gather some of them.

use std::collections::{BinaryHeap, HashSet};

use glam::DVec3;

use super::estimates::Sample;
use crate::labels::TriangleId;
use crate::mesh::Mesh;

/// No program makes the triangles of one face so coarse that they bend more.
const MOST_BEND_DEGREES: f64 = 46.0;
/// How far a vertex may be from its surface: against the model's size, and against its distance from the origin,
/// which decides the rounding of a file's numbers.
const TOLERANCE_BY_SIZE: f64 = 6e-6;
const TOLERANCE_BY_ROUNDING: f64 = 5e-7;

pub struct Sheet<'a> {
    pub mesh: &'a Mesh,
    pub tolerance: f64,
    /// For each triangle, the place of its face.
    pub face_of: Vec<Option<u32>>,
}

/// Which triangles round a seed are tried together.
#[derive(Clone, Copy)]
pub enum Neighbourhood {
    /// This many, ring by ring.
    Round(usize),
    /// This many, always across the longest edge. That follows the slivers of a fillet.
    AcrossSlivers(usize),
}

impl<'a> Sheet<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let bounds = mesh.bulk_bounds();
        let reach = bounds.min.abs().max(bounds.max.abs()).max_element();
        let tolerance = (TOLERANCE_BY_SIZE * bounds.radius()).max(TOLERANCE_BY_ROUNDING * reach);
        Self {
            mesh,
            tolerance,
            face_of: vec![None; mesh.triangle_count()],
        }
    }

    pub fn is_free(&self, triangle: TriangleId) -> bool {
        self.face_of[triangle.index()].is_none()
    }

    /// `None` for a sliver so thin that rounding decides which way it faces.
    pub fn normal(&self, triangle: TriangleId) -> Option<DVec3> {
        let [a, b, c] = self.mesh.corners(triangle);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        let doubled = (b - a).cross(c - a);
        (doubled.length() > 2.0 * self.tolerance * longest).then(|| doubled.normalize())
    }

    /// Each with the length of the edge to it.
    pub fn neighbours(&self, triangle: TriangleId) -> impl Iterator<Item = (TriangleId, f64)> {
        let corners = self.mesh.corners(triangle);
        let length = move |half: usize| corners[half % 3].distance(corners[(half + 1) % 3]);
        self.mesh
            .adjacency
            .neighbours_across_cracks(triangle)
            .map(move |(half, other, _)| (TriangleId(other / 3), length(half as usize)))
    }

    pub fn smooth_neighbours(&self, triangle: TriangleId) -> impl Iterator<Item = (TriangleId, f64)> {
        let normal = self.normal(triangle);
        let least_cosine = MOST_BEND_DEGREES.to_radians().cos();
        let is_smooth = move |other| {
            normal
                .zip(self.normal(other))
                .is_none_or(|(a, b)| a.dot(b).abs() > least_cosine)
        };
        self.neighbours(triangle)
            .filter(move |&(other, _)| self.is_free(other) && is_smooth(other))
    }

    /// All that the seed reaches through triangles that belong.
    pub fn flood(&self, seed: TriangleId, belongs: impl Fn(TriangleId) -> bool) -> Vec<TriangleId> {
        let mut found = vec![seed];
        let mut seen = HashSet::from([seed]);
        let mut next = 0;
        while let Some(&triangle) = found.get(next) {
            next += 1;
            found.extend(
                self.smooth_neighbours(triangle)
                    .map(|(other, _)| other)
                    .filter(|&other| seen.insert(other) && belongs(other)),
            );
        }
        found
    }

    /// There may be fewer than were asked for.
    pub fn around(&self, seed: TriangleId, neighbourhood: Neighbourhood) -> Vec<TriangleId> {
        let (Neighbourhood::Round(count) | Neighbourhood::AcrossSlivers(count)) = neighbourhood;
        let mut found = Vec::new();
        let mut queue = BinaryHeap::from([(0, seed)]);
        while found.len() < count
            && let Some((_, triangle)) = queue.pop()
        {
            if !found.contains(&triangle) {
                found.push(triangle);
                queue.extend(
                    self.smooth_neighbours(triangle)
                        .map(|(other, length)| match neighbourhood {
                            Neighbourhood::Round(_) => ((count - found.len()) as u64, other),
                            Neighbourhood::AcrossSlivers(_) => (length.to_bits(), other),
                        }),
                );
            }
        }
        found
    }

    /// Each once, though a crack may have parted it in two.
    pub fn points_of(&self, triangles: &[TriangleId]) -> Vec<DVec3> {
        let mut seen = HashSet::new();
        let corners = triangles.iter().flat_map(|&triangle| self.mesh.corners(triangle));
        corners
            .filter(|corner| seen.insert((*corner / self.tolerance).round().as_i64vec3()))
            .collect()
    }

    pub fn sample_of(&self, triangles: &[TriangleId]) -> Sample {
        let normal = |&triangle: &TriangleId| Some(self.normal(triangle)? * self.mesh.triangle_area(triangle));
        Sample {
            points: self.points_of(triangles),
            normals: triangles.iter().filter_map(normal).collect(),
        }
    }

    /// A border has as many points as edges.
    pub fn border_point_count(&self, triangles: &[TriangleId]) -> usize {
        let members: HashSet<TriangleId> = triangles.iter().copied().collect();
        let inner_edges = triangles
            .iter()
            .flat_map(|&triangle| self.neighbours(triangle))
            .filter(|(other, _)| members.contains(other));
        (3 * triangles.len()).saturating_sub(inner_edges.count())
    }
}
