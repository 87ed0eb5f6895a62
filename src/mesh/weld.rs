//! Which vertices coincide. Welding only ever informs; it changes no id.

use glam::DVec3;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::Mesh;

impl Mesh {
    /// For each vertex, the first vertex at the same position.
    pub(crate) fn welded(&self) -> Vec<u32> {
        const EMPTY: u32 = u32::MAX;
        let mask = (self.vertex_count() + self.vertex_count() / 4 + 1).next_power_of_two() - 1;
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
        (0..self.vertex_count() as u32).map(first_at).collect()
    }

    /// A hash of the connectivity: it survives moving vertices, but not adding, removing or reordering triangles.
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let corners = self.data.triangles.as_flattened();
            // Where every triangle has vertices of its own, as in STL, only coincidence tells two meshes apart.
            let is_soup = corners.iter().enumerate().all(|(place, &vertex)| place == vertex as usize);
            let welded = is_soup.then(|| self.welded());
            let corners = welded.as_ref().map_or(corners, |welded| &welded[..corners.len()]);
            corners.chunks(1 << 16).fold(self.triangle_count() as u64, |seed, chunk| {
                let little_endian: Vec<u32> = chunk.iter().map(|vertex| vertex.to_le()).collect();
                xxh3_64_with_seed(bytemuck::cast_slice(&little_endian), seed)
            })
        })
    }
}

/// A counting sort of `0..count` by key. Items without a key are left out.
pub(super) struct Buckets {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Buckets {
    pub fn new(key_count: usize, count: usize, key: impl Fn(u32) -> Option<u32>) -> Self {
        let mut starts = vec![0u32; key_count + 1];
        (0..count as u32).filter_map(&key).for_each(|key| starts[key as usize] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut items = vec![0; starts[key_count] as usize];
        for (item, key) in (0..count as u32).rev().filter_map(|item| Some((item, key(item)?))) {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = item;
        }
        Self { starts, items }
    }

    pub fn get(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}
