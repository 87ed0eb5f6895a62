//! VTK's XML PolyData. Its polygons are the faces, and then each triangle of its strips is one.

mod arrays;
mod document;
mod read;
mod write;

pub use read::read;
pub use write::write;
