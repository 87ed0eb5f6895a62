//! Limits far above real use, so that a small file cannot ask for unbounded time or memory.

use super::Parsed;
use crate::mesh::MOST_PIECES;

pub const TRIANGLES: u64 = 100_000_000;
pub const VERTICES: u64 = 300_000_000;
pub const INSTANCES: u64 = 2_000_000;
pub const PROPERTIES: u64 = 256;
pub const NESTING: usize = 512;
pub const IMAGE_SIDE: u32 = 16_384;
pub const IMAGE_PIXELS_IN_ALL: u64 = 1 << 31;

pub fn check_size(triangles: u64, vertices: u64) -> Parsed<()> {
    at_most(triangles, TRIANGLES, "triangles")?;
    at_most(vertices, VERTICES, "vertices")
}

pub fn check_pieces(count: usize) -> Parsed<()> {
    at_most(count as u64, MOST_PIECES as u64, "pieces of paint")
}

pub fn at_most(count: u64, limit: u64, what: &str) -> Parsed<()> {
    if count > limit { Err(format!("it has {count} {what}, and the limit is {limit}")) } else { Ok(()) }
}

/// What `packed` bytes may unpack to. Real meshes pack 5 to 30 times.
pub fn unpacked_size(packed: usize) -> u64 {
    (150 * packed as u64).clamp(64 << 20, 4 << 30)
}

/// Makes room, or says that there is none instead of aborting.
pub fn reserve<T>(list: &mut Vec<T>, more: u64) -> Parsed<()> {
    let failure =
        || format!("there is not enough memory for {} MB of it", more.saturating_mul(size_of::<T>() as u64) >> 20);
    list.try_reserve(usize::try_from(more).map_err(|_| failure())?).map_err(|_| failure())
}

pub fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Parsed<Vec<T>> {
    bytemuck::try_zeroed_vec(count)
        .map_err(|()| format!("there is not enough memory for {} MB of it", count.saturating_mul(size_of::<T>()) >> 20))
}
