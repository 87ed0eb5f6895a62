//! Values on triangles, polygons or vertices, and the ways from one to another.

use std::ops::Range;

use super::geometry::Geometry;
use crate::labels::{Domain, TriangleId};
use crate::mesh::buckets::Buckets;

/// That of most corners, or of the first if all three differ.
fn majority<T: Copy + PartialEq>([a, b, c]: [T; 3]) -> T {
    if b == c { b } else { a }
}

/// The value with the most weight. Of equals, the first wins.
fn heaviest(votes: impl Iterator<Item = (i64, f64)>) -> Option<i64> {
    let mut totals = smallvec::SmallVec::<[(i64, f64); 4]>::new();
    for (value, weight) in votes {
        // Searching only the latest keeps a fan of thousands of different values from costing their square.
        match totals.iter_mut().rev().take(16).find(|total| total.0 == value) {
            Some(total) => total.1 += weight,
            None => totals.push((value, weight)),
        }
    }
    totals
        .into_iter()
        .rev()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(value, _)| value)
}

/// `values` has one for each element of the domain.
pub fn per_triangle<T: Copy + PartialEq>(
    triangles: &[[u32; 3]],
    face_starts: &[u32],
    domain: Domain,
    values: &[T],
) -> Vec<T> {
    match domain {
        Domain::Vertex => triangles
            .iter()
            .map(|corners| majority(corners.map(|vertex| values[vertex as usize])))
            .collect(),
        Domain::Face if !face_starts.is_empty() => {
            let sizes = face_starts.array_windows().map(|[start, end]| (end - start) as usize);
            values
                .iter()
                .zip(sizes)
                .flat_map(|(&value, size)| std::iter::repeat_n(value, size))
                .collect()
        }
        Domain::Face | Domain::Triangle => values.to_vec(),
    }
}

impl Geometry {
    pub fn count_of(&self, domain: Domain) -> usize {
        match domain {
            Domain::Triangle => self.triangle_count(),
            Domain::Face => self.face_count(),
            Domain::Vertex => self.vertex_count(),
        }
    }

    pub fn per_element<T: Copy + PartialEq>(&self, domain: Domain, values: &[T]) -> Vec<T> {
        if self.is_cloud {
            return values.to_vec();
        }
        per_triangle(&self.triangles, &self.face_starts, domain, values)
    }

    /// The value that covers most of some triangles, unless there are none.
    pub fn dominant(&self, triangles: Range<u32>, per_triangle: &[i64]) -> Option<i64> {
        let values = &per_triangle[triangles.start as usize..triangles.end as usize];
        if values.iter().all(|value| *value == values[0]) {
            return values.first().copied();
        }
        heaviest(
            values
                .iter()
                .copied()
                .zip(triangles.map(|triangle| self.triangle_area(TriangleId(triangle)))),
        )
    }

    /// By area. If the triangles' values came from `earlier` ones on the vertices, a triangle that still has that
    /// value leaves its corners as they were.
    pub fn per_vertex(&self, per_triangle: &[i64], earlier: Option<&[i64]>, unlabelled: i64) -> Vec<i64> {
        let corners = self.triangles.as_flattened();
        let at_vertex = Buckets::new(self.vertex_count(), corners.len(), |place| {
            Some(corners[place as usize])
        });
        let from_earlier = earlier.map(|earlier| self.per_element(Domain::Vertex, earlier));
        let value_of = |vertex: u32| {
            let own = earlier.map_or(unlabelled, |earlier| earlier[vertex as usize]);
            let vote = |&place: &u32| {
                let triangle = TriangleId(place / 3);
                let value = per_triangle[triangle.index()];
                let is_unedited = from_earlier
                    .as_ref()
                    .is_some_and(|values| values[triangle.index()] == value);
                (if is_unedited { own } else { value }, self.triangle_area(triangle))
            };
            heaviest(at_vertex.get(vertex).iter().map(vote)).unwrap_or(own)
        };
        (0..self.vertex_count() as u32).map(value_of).collect()
    }
}
