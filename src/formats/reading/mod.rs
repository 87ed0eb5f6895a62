//! What the readers share.

pub(crate) mod colors;
pub(crate) mod hierarchy;
pub(crate) mod named_runs;
pub(crate) mod own_labels;
pub mod points;
pub(crate) mod resources;
pub mod survey;
