//! Wavefront OBJ, and its MTL libraries.

mod keep;
mod keep_library;
mod labels;
mod library;
mod library_name;
mod materials;
mod read;
mod scanner;
mod stretch;
mod write;

pub use keep::keep;
pub use library_name::{add_library, library_beside};
pub use read::read;
pub use write::{library_text, write_geometry};
