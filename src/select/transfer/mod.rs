//! Carrying labels over from another model of the same shape.

mod alignment;
mod cloud;
mod nearest;
mod within;

pub use alignment::{Alignment, far_distance};
pub use cloud::{cloud_as_mesh, votes};
pub use nearest::{counterparts, transfer};
pub use within::transfer_within;
