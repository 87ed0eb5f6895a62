//! Whether faces come twice, back to back, as in ShapeNet. Only then must the GPU draw the two sides apart.

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::Mesh;
use crate::labels::TriangleId;

/// Up to this many faces, all are compared. Beyond it a share is, chosen by position so that twins stay together.
const MOST_COMPARED: usize = 200_000;
const SAMPLE_SIZE: usize = 20_000;

impl Mesh {
    /// It errs towards yes: two faces count as twins if they have the same bounding box and face opposite ways.
    pub(crate) fn has_back_to_back_faces(&self) -> bool {
        let found = self.back_to_back.get().copied().unwrap_or_else(|| self.finds_twins());
        *self.back_to_back.get_or_init(|| found)
    }

    /// For a thread that has time to spare before the first picture.
    pub(crate) fn prepare_to_draw(&self) {
        self.has_back_to_back_faces();
    }

    fn finds_twins(&self) -> bool {
        let count = self.face_count();
        let one_in = if count <= MOST_COMPARED { 1 } else { (count / SAMPLE_SIZE).next_power_of_two() as u64 };
        let describe = |face: u32| {
            let triangles = self.triangles_of(face).map(TriangleId);
            let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
            for corner in triangles.clone().flat_map(|triangle| self.corners(triangle)) {
                low = low.min(corner);
                high = high.max(corner);
            }
            let lot = (low + high).element_sum().to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
            if lot & (one_in - 1) != 0 {
                return None;
            }
            let normal: DVec3 = triangles.filter_map(|triangle| self.normal(triangle)).sum();
            // Adding zero turns -0 into 0.
            Some((xxh3_64(bytemuck::bytes_of(&[low + 0.0, high + 0.0])), normal.as_vec3().try_normalize()?))
        };
        let mut faces: Vec<(u64, Vec3)> = (0..count as u32).into_par_iter().filter_map(describe).collect();
        faces.par_sort_unstable_by_key(|&(bounding_box, _)| bounding_box);
        faces.chunk_by(|a, b| a.0 == b.0).any(|alike| {
            alike.iter().take(8).any(|(_, first)| alike.iter().any(|(_, second)| first.dot(*second) < -0.99))
        })
    }
}
