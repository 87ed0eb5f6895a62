//! Stanford PLY, text and binary.

mod header;
mod keep;
mod keep_colors;
mod names;
mod points;
mod properties;
mod read;
mod rows;
mod values;
mod write;

pub use keep::keep;
pub use read::read;
pub use write::write;
