//! STL. Every facet has three vertices of its own, so triangle `t` has vertices `3t`, `3t + 1` and `3t + 2`.

mod binary;
mod facet;
mod keep;
mod mark;
mod scanner;
mod text;
mod unmark;
mod write;

pub use binary::{count_matches_size, has_normals_of_its_facets, read_binary};
pub use facet::{FACET_BYTES, HEADER_BYTES};
pub use keep::{keep_binary, keep_text};
pub use text::read_text;
pub use write::write;
