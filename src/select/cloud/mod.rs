//! The tools that work differently on a point cloud.

mod occlusion;
mod sweep;
mod transfer;

pub use sweep::{brush_points, lasso_points};
pub use transfer::transfer_to_points;
