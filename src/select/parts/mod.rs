//! Where a person would cut a model into parts. `docs/parts.md` explains the method.
//!
//! Triangles are grouped into cells, and those into patches. Parts are found among the patches, and their borders
//! are then settled among the cells and among the triangles.

pub mod border;
pub mod cells;
mod cuts;
mod drawings;
mod field;
mod finder;
pub mod graph;
pub mod growth;
mod loops;
mod min_cut;
mod partition;
mod patches;
mod region;
pub mod selection;
mod sizes;
pub mod surface;
mod thickness;

pub use finder::PartFinder;
