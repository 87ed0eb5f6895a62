//! The tools that work differently on a point cloud.

mod objects;
mod occlusion;
mod sweep;
mod transfer;
mod wand;

pub use sweep::{brush_points, lasso_points};
pub use transfer::transfer_to_points;
pub use wand::{CloudWand, ObjectFinder};
