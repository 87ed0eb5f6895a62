//! VTK's XML PolyData. Its polygons are the faces, and then each triangle of its strips is one.

mod arrays;
mod cells;
mod document;
mod keep;
mod read;
mod write;

pub use keep::keep;
pub use read::read;
pub use write::write;
