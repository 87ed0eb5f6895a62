//! Labelling a model as others have been labelled. `docs/learning.md` explains the method. Start at `proposal.rs`.
//!
//! `table.rs`, `context.rs`, `forest.rs` and `alignment.rs` know only of sites: places with a normal and an area.
//! A mesh's sites are the wand's patches.

mod alignment;
mod context;
mod corrections;
mod description;
mod forest;
mod geodesics;
mod guess;
mod smoothing;
mod table;
mod teacher;

pub use description::{Description, Example};
pub use guess::guess;
pub use teacher::Teacher;
