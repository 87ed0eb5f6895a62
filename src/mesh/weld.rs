//! Which vertices coincide. Welding only ever informs; it changes no id.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::DVec3;
use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::Mesh;

/// Part of the paint file's format.
const CORNERS_PER_PIECE: usize = 1 << 16;
const VERTICES_PER_SHARE: usize = 1 << 15;

/// The first vertex at each position, with its hash. They must be offered in order.
struct Table(Vec<(u32, u32)>);

impl Table {
    const EMPTY: u32 = u32::MAX;

    fn with_room_for(count: usize) -> Self {
        Self(vec![(Self::EMPTY, 0); (count + count / 2 + 1).next_power_of_two()])
    }

    #[inline]
    fn first_at(&mut self, mesh: &Mesh, vertex: u32, hash: u32) -> u32 {
        let mask = self.0.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            let (first, its_hash) = self.0[slot];
            if first == Self::EMPTY {
                self.0[slot] = (vertex, hash);
                return vertex;
            }
            if its_hash == hash && mesh.position(first) == mesh.position(vertex) {
                return first;
            }
            slot = (slot + 1) & mask;
        }
    }
}

impl Mesh {
    /// For each vertex, the first vertex at the same position. Every step stays within the cache: first neighbours in
    /// the file are welded, and then what is left of them is shared out by hash.
    pub(crate) fn welded(&self) -> Vec<u32> {
        let share_count = (self.vertex_count() / VERTICES_PER_SHARE).clamp(1, 256);
        let mut welded = vec![0u32; self.vertex_count()];
        // One large list goes back to the system when it is freed, unlike many small ones, and is only partly touched.
        let mut left: Vec<[u32; 2]> = bytemuck::zeroed_vec(self.vertex_count());
        let weld_piece = |(piece, (firsts, left)): (usize, (&mut [u32], &mut [[u32; 2]]))| {
            let mut shares = vec![Vec::new(); share_count];
            let start = (piece * CORNERS_PER_PIECE) as u32;
            let mut table = Table::with_room_for(firsts.len());
            for (vertex, first) in (start..).zip(firsts) {
                let hash = self.position_hash(vertex);
                *first = table.first_at(self, vertex, hash as u32);
                if *first == vertex {
                    shares[(((hash >> 32) * share_count as u64) >> 32) as usize].push([vertex, hash as u32]);
                }
            }
            let mut end = 0;
            let file = |share: Vec<[u32; 2]>| {
                end += share.len();
                left[end - share.len()..end].copy_from_slice(&share);
                start as usize + end - share.len()..start as usize + end
            };
            shares.into_iter().map(file).collect()
        };
        let by_piece = welded.par_chunks_mut(CORNERS_PER_PIECE).zip(left.par_chunks_mut(CORNERS_PER_PIECE));
        let pieces: Vec<Vec<Range<usize>>> = by_piece.enumerate().map(weld_piece).collect();

        let welded: Vec<AtomicU32> = welded.into_iter().map(AtomicU32::new).collect();
        (0..share_count).into_par_iter().for_each(|share| {
            let mut table = Table::with_room_for(pieces.iter().map(|shares| shares[share].len()).sum());
            for &[vertex, hash] in pieces.iter().flat_map(|shares| &left[shares[share].clone()]) {
                let first = table.first_at(self, vertex, hash);
                if first != vertex {
                    welded[vertex as usize].store(first, Relaxed);
                }
            }
        });
        welded.par_iter().for_each(|first| first.store(welded[first.load(Relaxed) as usize].load(Relaxed), Relaxed));
        welded.into_iter().map(AtomicU32::into_inner).collect()
    }

    #[inline]
    fn position_hash(&self, vertex: u32) -> u64 {
        let position = self.position(vertex);
        // NaN equals nothing, so such vertices must not pile up in one place. Adding zero turns -0 into 0.
        if position.is_nan() {
            xxh3_64(&vertex.to_le_bytes())
        } else {
            xxh3_64(bytemuck::bytes_of(&(position + DVec3::ZERO)))
        }
    }

    fn welded_within(&self, vertices: Range<u32>) -> Vec<u32> {
        let mut table = Table::with_room_for(vertices.len());
        vertices.map(|vertex| table.first_at(self, vertex, self.position_hash(vertex) as u32)).collect()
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
                for id in &mut ids {
                    *id = id.to_le();
                }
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
