//! Labels from a point cloud. A triangle takes the label of most of the points that lie on it, or else of the nearest.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::Result;
use crate::labels::{Label, Labelling, TriangleId};
use crate::mesh::Mesh;
use crate::pick::Picker;

/// A cloud as a mesh in which each point is a triangle without a size, so that it can be searched like any.
pub fn cloud_as_mesh(cloud: &Mesh) -> Result<Mesh> {
    let vertices = 0..cloud.vertex_count() as u32;
    Mesh::new(
        vertices.clone().map(|vertex| cloud.position(vertex)).collect(),
        vertices.map(|vertex| [vertex; 3]).collect(),
    )
}

/// For each of the model's triangles on which some points lie, within `reach`, the label of most of them.
pub fn votes(own: &Picker, (cloud, from): (&Mesh, &Labelling), reach: f64) -> BTreeMap<TriangleId, Label> {
    own.prepare();
    let vote = |(point, &label): (usize, &Label)| {
        Some((
            own.closest(cloud.position(point as u32), reach, |_| 0.0)?.triangle,
            label,
        ))
    };
    let mut votes: Vec<(TriangleId, Label)> = from.labels().par_iter().enumerate().filter_map(vote).collect();
    votes.par_sort_unstable();
    let winner =
        |on_one: &[(TriangleId, Label)]| Some(on_one.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len())?[0]);
    votes.chunk_by(|a, b| a.0 == b.0).filter_map(winner).collect()
}
