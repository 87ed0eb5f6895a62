//! Which vertices coincide. Welding only ever informs; it changes no id.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::geometry::Geometry;
use crate::space::numbers::without_negative_zero;

/// Part of the paint file's format.
const CORNERS_PER_BATCH: usize = 1 << 16;
const VERTICES_PER_SHARE: usize = 1 << 15;

/// The first vertex at each position, with its hash. They must be offered in order.
struct Table(Vec<(u32, u32)>);

impl Table {
    const EMPTY: u32 = u32::MAX;

    fn with_capacity(count: usize) -> Self {
        Self(vec![(Self::EMPTY, 0); (count + count / 2 + 1).next_power_of_two()])
    }

    #[inline]
    fn first_at(&mut self, geometry: &Geometry, vertex: u32, hash: u32) -> u32 {
        let mask = self.0.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            let (first, its_hash) = self.0[slot];
            if first == Self::EMPTY {
                self.0[slot] = (vertex, hash);
                return vertex;
            }
            if its_hash == hash && geometry.position(first) == geometry.position(vertex) {
                return first;
            }
            slot = (slot + 1) & mask;
        }
    }
}

impl Geometry {
    /// For each vertex, the first vertex at the same position. Every step stays within the cache: first neighbours in
    /// the file are welded, and then what is left of them is shared out by hash.
    pub fn welded(&self) -> Vec<u32> {
        let share_count = (self.vertex_count() / VERTICES_PER_SHARE).clamp(1, 256);
        let mut welded = vec![0u32; self.vertex_count()];
        // Each is a vertex and its hash. One large list goes back to the system when it is freed, unlike many small ones,
        // and is only partly touched.
        let mut left: Vec<[u32; 2]> = bytemuck::zeroed_vec(self.vertex_count());

        // For each batch, and each share: where in `left` its vertices are.
        let batches: Vec<Vec<Range<usize>>> = welded
            .par_chunks_mut(CORNERS_PER_BATCH)
            .zip(left.par_chunks_mut(CORNERS_PER_BATCH))
            .enumerate()
            .map(|(batch, (firsts, left))| self.weld_batch(batch * CORNERS_PER_BATCH, firsts, left, share_count))
            .collect();

        let welded: Vec<AtomicU32> = welded.into_iter().map(AtomicU32::new).collect();
        (0..share_count).into_par_iter().for_each(|share| {
            let mut table = Table::with_capacity(batches.iter().map(|shares| shares[share].len()).sum());
            for &[vertex, hash] in batches.iter().flat_map(|shares| &left[shares[share].clone()]) {
                let first = table.first_at(self, vertex, hash);
                if first != vertex {
                    welded[vertex as usize].store(first, Relaxed);
                }
            }
        });
        // A vertex points at the first of its batch, and that one at the first of all.
        welded
            .par_iter()
            .for_each(|first| first.store(welded[first.load(Relaxed) as usize].load(Relaxed), Relaxed));
        welded.into_iter().map(AtomicU32::into_inner).collect()
    }

    /// Welds the vertices from `start` on among themselves, and lists those that are left in `left`, share by share.
    fn weld_batch(
        &self,
        start: usize,
        firsts: &mut [u32],
        left: &mut [[u32; 2]],
        share_count: usize,
    ) -> Vec<Range<usize>> {
        let mut shares = vec![Vec::new(); share_count];
        let mut table = Table::with_capacity(firsts.len());
        for (vertex, first) in (start as u32..).zip(firsts) {
            let hash = self.position_hash(vertex);
            *first = table.first_at(self, vertex, hash as u32);
            if *first == vertex {
                // The table uses the low half of the hash, so the high half chooses the share.
                let share = ((hash >> 32) * share_count as u64) >> 32;
                shares[share as usize].push([vertex, hash as u32]);
            }
        }
        let mut ranges = Vec::with_capacity(share_count);
        let mut used = 0;
        for share in shares {
            left[used..used + share.len()].copy_from_slice(&share);
            ranges.push(start + used..start + used + share.len());
            used += share.len();
        }
        ranges
    }

    #[inline]
    fn position_hash(&self, vertex: u32) -> u64 {
        let position = self.position(vertex);
        // NaN equals nothing, so such vertices must not pile up in one place.
        if position.is_nan() {
            xxh3_64(&vertex.to_le_bytes())
        } else {
            xxh3_64(bytemuck::bytes_of(&without_negative_zero(position)))
        }
    }

    fn welded_within(&self, vertices: Range<u32>) -> Vec<u32> {
        let mut table = Table::with_capacity(vertices.len());
        vertices
            .map(|vertex| table.first_at(self, vertex, self.position_hash(vertex) as u32))
            .collect()
    }

    /// Paint files hold it, so it must never change.
    pub fn fingerprint(&self) -> u64 {
        if self.is_cloud {
            return self.fingerprint_of_points();
        }
        let corners = self.triangles.as_flattened();
        // Where every triangle has vertices of its own, as in STL, only coincidence tells two meshes apart.
        // Welding batch by batch stays in the cache, so the first recovery file of a huge scan is not late.
        let is_soup = corners
            .iter()
            .enumerate()
            .all(|(place, &vertex)| place == vertex as usize);
        let hash_batch = |ids: &[u32]| {
            let mut ids = if is_soup {
                self.welded_within(ids[0]..ids[0] + ids.len() as u32)
            } else {
                ids.to_vec()
            };
            for id in &mut ids {
                *id = id.to_le();
            }
            xxh3_64(bytemuck::cast_slice(&ids)).to_le_bytes()
        };
        let hashes: Vec<[u8; 8]> = corners.par_chunks(CORNERS_PER_BATCH).map(hash_batch).collect();
        xxh3_64_with_seed(hashes.as_flattened(), self.triangle_count() as u64)
    }

    /// Only their positions tell that points are the same, and in the same order.
    fn fingerprint_of_points(&self) -> u64 {
        let hash_block = |block: usize| {
            let coordinates = self
                .point_block(block)
                .flat_map(|point| self.position(point).to_array());
            let bytes: Vec<[u8; 8]> = coordinates
                .map(|value| if value.is_nan() { [0xff; 8] } else { value.to_le_bytes() })
                .collect();
            xxh3_64(bytes.as_flattened()).to_le_bytes()
        };
        let hashes: Vec<[u8; 8]> = (0..self.element_block_count())
            .into_par_iter()
            .map(hash_block)
            .collect();
        xxh3_64_with_seed(hashes.as_flattened(), self.vertex_count() as u64)
    }
}
