//! What is worked out about a point cloud: how far apart its points are, and which lie next to which.

mod index;
mod links;
mod spacing;

pub(crate) use index::CloudIndex;
pub(crate) use spacing::even_sample;
