//! Which vertices coincide. Welding only ever informs; it changes no id.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::Mesh;

/// Part of the paint file's format.
const CORNERS_PER_PIECE: usize = 1 << 16;

impl Mesh {
    /// For each vertex, the first vertex at the same position.
    pub(crate) fn welded(&self) -> Vec<u32> {
        self.welded_within(0..self.vertex_count() as u32)
    }

    fn welded_within(&self, vertices: Range<u32>) -> Vec<u32> {
        const EMPTY: u32 = u32::MAX;
        let mask = (vertices.len() + vertices.len() / 4 + 1).next_power_of_two() - 1;
        let mut table = vec![EMPTY; mask + 1];
        let first_at = |vertex: u32| {
            // Adding zero turns -0 into 0.
            let position = self.position(vertex) + DVec3::ZERO;
            if position.is_nan() {
                return vertex;
            }
            let mut slot = xxh3_64(bytemuck::bytes_of(&position)) as usize & mask;
            while table[slot] != EMPTY && self.position(table[slot]) != position {
                slot = (slot + 1) & mask;
            }
            table[slot] = table[slot].min(vertex);
            table[slot]
        };
        vertices.map(first_at).collect()
    }

    /// A hash of the connectivity: it survives moving vertices, but not adding, removing or reordering triangles.
    pub fn fingerprint(&self) -> u64 {
        let hash = || {
            let corners = self.data.triangles.as_flattened();
            // Where every triangle has vertices of its own, as in STL, only coincidence tells two meshes apart.
            // Welding piece by piece stays in the cache, so the first recovery file of a huge scan is not late.
            let is_soup = corners.iter().enumerate().all(|(place, &vertex)| place == vertex as usize);
            let hash_piece = |ids: &[u32]| {
                let mut ids =
                    if is_soup { self.welded_within(ids[0]..ids[0] + ids.len() as u32) } else { ids.to_vec() };
                ids.iter_mut().for_each(|id| *id = id.to_le());
                xxh3_64(bytemuck::cast_slice(&ids)).to_le_bytes()
            };
            let pieces: Vec<[u8; 8]> = corners.par_chunks(CORNERS_PER_PIECE).map(hash_piece).collect();
            xxh3_64_with_seed(pieces.as_flattened(), self.triangle_count() as u64)
        };
        // Outside `get_or_init`, so that an urgent caller never waits for a background thread of low priority.
        let fingerprint = self.fingerprint.get().copied().unwrap_or_else(hash);
        *self.fingerprint.get_or_init(|| fingerprint)
    }
}
