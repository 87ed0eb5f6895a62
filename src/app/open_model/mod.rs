//! All that belongs to one open model, and is replaced with it. Start at `workspace.rs`.

pub(crate) mod census;
pub(crate) mod derived;
pub(crate) mod document;
pub(crate) mod gestures;
pub(crate) mod preview;
pub(crate) mod probes;
pub(crate) mod proposer;
pub(crate) mod queue;
pub(crate) mod recovery;
pub(crate) mod tool;
pub(crate) mod wand;
pub(crate) mod workspace;
