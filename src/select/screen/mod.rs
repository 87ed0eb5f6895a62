//! The tools that take what can be seen within a shape on the screen.

pub(crate) mod brush;
mod contours;
pub(crate) mod lasso;
pub(crate) mod occlusion;
pub(crate) mod sweep;
pub(crate) mod visibility;
