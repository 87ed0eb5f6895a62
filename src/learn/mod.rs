//! Labelling a model as others have been labelled. `docs/learning.md` explains the method. Start at `learner.rs`.
//!
//! A mesh is classified by the wand's patches, and a cloud, in `cloud/`, by its points. Both use `forest.rs`.

mod alignment;
mod cache;
mod cloud;
mod context;
mod corrections;
mod description;
mod either;
mod forest;
mod geodesics;
mod guess;
mod learner;
mod proposal;
mod smoothing;
mod table;
mod teacher;

pub use cloud::{CloudExample, CloudLearner, SitesCache};
pub use either::{Example, Learner};
pub use learner::{MeshLearner, example_of};
pub use proposal::Proposal;
