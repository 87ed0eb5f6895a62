//! Labels on triangles: their state and history, the tools that choose triangles, and the paint file.

mod file;
mod history;
pub(crate) mod regions;
mod sight;
mod state;
mod sweep;
mod visibility;

pub use file::{PaintFile, decode, encode};
pub use sight::Hit;
pub use state::{Paint, Tally};

pub(crate) use history::{Edit, StrokeId};
pub(crate) use sight::Sight;
pub(crate) use state::{Coat, next_revision};
