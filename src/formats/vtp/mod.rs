//! VTK's PolyData, as XML or in the legacy format. Its polygons are the faces, and then each triangle of its strips is one.

mod arrays;
mod cells;
mod document;
mod keep;
mod legacy;
mod read;
mod write;

pub use keep::keep;
pub use legacy::SIGNATURE as LEGACY_SIGNATURE;
pub use read::{read, read_legacy};
pub use write::write;
