//! The tools that work differently on a point cloud.

mod occlusion;
mod sweep;

pub use sweep::{brush_points, lasso_points};
