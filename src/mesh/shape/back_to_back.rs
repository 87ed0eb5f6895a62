//! Whether faces come twice, back to back, as in ShapeNet. Only then must the GPU draw the two sides apart.

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::geometry::Geometry;
use crate::labels::TriangleId;
use crate::space::numbers::without_negative_zero;

/// Up to this many faces, all are compared. Beyond it a share is, chosen by position so that twins stay together.
const MOST_COMPARED: usize = 200_000;
const SAMPLE_SIZE: usize = 20_000;

struct Face {
    box_hash: u64,
    normal: Vec3,
}

/// It errs towards yes: two faces count as twins if they have the same bounding box and face opposite ways.
pub fn has_back_to_back_faces(geometry: &Geometry) -> bool {
    let count = geometry.face_count();
    let one_in = if count <= MOST_COMPARED {
        1
    } else {
        (count / SAMPLE_SIZE).next_power_of_two() as u64
    };
    let all = (0..count as u32).into_par_iter();
    let mut faces: Vec<Face> = all.filter_map(|face| sampled(geometry, face, one_in)).collect();
    faces.par_sort_unstable_by_key(|face| face.box_hash);

    // Trying only the first few of a box keeps a pile of copies from costing its square.
    let are_opposed = |a: &Face, b: &Face| a.normal.dot(b.normal) < -0.99;
    let has_twins = |alike: &[Face]| alike.iter().take(8).any(|a| alike.iter().any(|b| are_opposed(a, b)));
    faces.chunk_by(|a, b| a.box_hash == b.box_hash).any(has_twins)
}

/// `None` for a face that is not in the sample, or has no area.
fn sampled(geometry: &Geometry, face: u32, one_in: u64) -> Option<Face> {
    let triangles = geometry.triangles_of(face).map(TriangleId);
    let mut low = DVec3::INFINITY;
    let mut high = DVec3::NEG_INFINITY;
    for corner in triangles.clone().flat_map(|triangle| geometry.corners(triangle)) {
        low = low.min(corner);
        high = high.max(corner);
    }
    // Fibonacci hashing, which is quicker than the real hash below.
    let lot = (low + high).element_sum().to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
    if lot & (one_in - 1) != 0 {
        return None;
    }
    let normal: DVec3 = triangles.filter_map(|triangle| geometry.normal(triangle)).sum();
    let box_hash = xxh3_64(bytemuck::bytes_of(&[low, high].map(without_negative_zero)));
    Some(Face {
        box_hash,
        normal: normal.as_vec3().try_normalize()?,
    })
}
