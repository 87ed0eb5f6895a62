//! Why a point is where it is, and why a pixel shows what it shows.

pub(crate) mod comparisons;
mod coverage;
mod facing;
pub(crate) mod guides;
mod history;
mod json;
pub(crate) mod observer;
mod point;
pub(crate) mod rasterizing;
mod report;
mod resolve;
mod vanishing;
pub(crate) mod wording;

pub use coverage::{Clipped, PixelCoverage, SampleCoverage};
pub use history::{Event, Fate};
pub use point::{Matrices, PointTrace};
pub use report::Explanation;
pub use vanishing::vanishing_points;

pub(crate) use coverage::{covered_samples, nearest_edge_pixel};
pub(crate) use facing::Facing;
pub(crate) use report::RENDERER_NOTE;
pub(crate) use resolve::Resolve;
