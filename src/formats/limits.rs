//! Limits far above real use, so that a small file cannot ask for unbounded time or memory.

use crate::error::Parsed;
use crate::labels::MOST_PIECES;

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
    if count > limit {
        Err(format!("it has {count} {what}, and the limit is {limit}"))
    } else {
        Ok(())
    }
}

/// What a label file for a model of that many triangles or vertices may unpack to. Labels pack far better than meshes.
pub fn unpacked_labels(packed: usize, element_count: usize) -> u64 {
    const LONGEST_ROW: u64 = 128;
    unpacked_size(packed).max(LONGEST_ROW * element_count as u64)
}

/// What `packed` bytes may unpack to. Real meshes pack 5 to 30 times.
pub fn unpacked_size(packed: usize) -> u64 {
    (150 * packed as u64).clamp(64 << 20, 4 << 30)
}
