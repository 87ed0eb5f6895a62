//! Classifying a point cloud from some dabs. Start at `learner.rs`.

mod learner;
mod shape;
mod sites;
mod voxels;

pub use learner::{CloudExample, CloudLearner, SitesCache};
