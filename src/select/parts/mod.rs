//! Where a person would cut a model into parts. `docs/parts.md` explains the method. Start at `finder.rs`.
//!
//! Triangles are grouped into cells, and those into patches. Parts are found among the patches, and their borders
//! are then settled among the cells and among the triangles.

pub mod cells;
mod choices;
pub mod cutting;
pub mod features;
mod finder;
pub mod graphs;
mod growth;
pub mod loose;
mod partition;
mod patches;
pub mod region;
mod samples;
pub mod selection;
mod sizes;
pub mod surface;
pub mod weights;

pub use finder::{PartFinder, Parts};
