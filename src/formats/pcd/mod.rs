//! The Point Cloud Library's format, in its three encodings.

mod body;
mod header;
mod keep;
mod lzf;
mod read;

pub use header::is_header;
pub use keep::keep;
pub use read::read;
