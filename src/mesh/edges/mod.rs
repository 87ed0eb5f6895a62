//! Which triangles meet at each edge. Start at `adjacency.rs`.

pub(crate) mod adjacency;
mod cracks;
pub(crate) mod joining;
pub(crate) mod rings;
