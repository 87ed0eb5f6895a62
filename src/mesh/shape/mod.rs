//! Where the triangles are, and what follows from that alone. Start at `geometry.rs`.

pub(crate) mod back_to_back;
pub(crate) mod bulk;
pub(crate) mod coordinates;
pub(crate) mod domains;
mod elements;
pub(crate) mod geometry;
pub(crate) mod measures;
pub(crate) mod weld;
