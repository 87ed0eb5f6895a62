//! Which points of a cloud make one object. `docs/clouds.md` explains the method. Start at `selection.rs`.
//!
//! Points get normals, and are grouped into small flat patches. The ground is taken out. The other patches are joined
//! wherever the surface between them is not concave, as in Stein and others, "Object partitioning using local
//! convexity" (2014).

mod clusters;
mod ground;
mod orientation;
mod patches;
mod selection;
mod surfels;

pub use selection::{Objects, Selection};
