//! Which triangles a tool takes, one tool a file. Tools only read, and they leave hidden triangles alone.

mod brush;
mod color_regions;
mod creases;
mod fill;
mod flood;
mod grow;
mod labels_from;
mod lasso;
mod object;
mod part;
mod polygon;
mod quantize;
mod sweep;
mod visibility;

pub use brush::{BrushStroke, brush};
pub use creases::split_by_creases;
pub use fill::fill;
pub use grow::{inner_ring, outer_ring};
pub use labels_from::labels_from;
pub use lasso::lasso;
pub use object::{object_at, object_named};
pub use part::connected_part;
pub use polygon::polygon;
pub use quantize::MOST_COLORS;
pub use sweep::Sweep;
