//! Stanford PLY, text and binary.

mod header;
mod properties;
mod read;
mod rows;
mod values;
mod write;

pub use read::read;
pub use write::write;
