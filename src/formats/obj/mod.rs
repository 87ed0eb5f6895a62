//! Wavefront OBJ, and its MTL libraries.

mod keep;
mod keep_library;
mod library;
mod materials;
mod read;
mod scanner;
mod stretch;
mod write;

pub use keep::keep;
pub use read::read;
pub use write::{library_beside, write_geometry, write_library};
