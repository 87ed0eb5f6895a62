//! What the writers and the copies of `keep` share. Start at `painted.rs`.

pub(crate) mod class_colors;
pub(crate) mod companions;
pub(crate) mod guard;
pub(crate) mod keep_job;
pub(crate) mod label_column;
pub(crate) mod losses;
pub(crate) mod options;
pub(crate) mod output;
pub(crate) mod painted;
pub(crate) mod placement;
pub mod point_labels;
pub(crate) mod side_files;
