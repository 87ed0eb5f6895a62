//! Why a point is where it is, and why a pixel shows what it shows.

mod coverage;
pub(crate) mod guides;
mod history;
pub(crate) mod observer;
mod point;
mod report;
mod vanishing;
pub(crate) mod wording;

pub use coverage::{Clipped, PixelCoverage, SampleCoverage};
pub use history::{Event, Fate};
pub use point::{Matrices, PointTrace};
pub use report::Explanation;
pub use vanishing::vanishing_points;

pub(crate) use coverage::covered_samples;
pub(crate) use report::{RENDERER_NOTE, matrix_rows};
