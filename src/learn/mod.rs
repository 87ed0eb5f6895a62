//! Labelling a model as others have been labelled. `docs/learning.md` explains the method. Start at `learner.rs`.
//!
//! `table.rs`, `context.rs`, `forest.rs` and `alignment.rs` know only of sites: places with a normal and an area.
//! A mesh's sites are the wand's patches.

mod alignment;
mod cache;
mod context;
mod corrections;
mod description;
mod forest;
mod geodesics;
mod guess;
mod learner;
mod smoothing;
mod table;
mod teacher;

pub use description::Example;
pub use learner::{Learner, Proposal, example_of};
