//! Casting rays at a mesh. No ray slips between two triangles, and no triangle is too small to hit.

mod build;
mod bvh;
mod capsules;
mod closest;
mod picker;
mod points;
mod triangle;

pub use picker::Picker;
pub use triangle::Crossing;

pub(crate) use capsules::{Capsule, CapsuleTree};
pub(crate) use closest::on_triangle as closest_on_triangle;
pub(crate) use points::{PointSize, Splat, Splatter};
