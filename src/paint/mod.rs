//! Labels on triangles: their state and history, the tools that choose triangles, and the paint file.

mod file;
mod history;
pub(crate) mod regions;
mod screen;
mod state;
mod sweep;
mod visibility;

pub use file::{PaintFile, decode, encode};
pub use screen::Hit;
pub use state::{Paint, Tally};

pub(crate) use history::{Edit, StrokeId};
pub(crate) use screen::ScreenPicker;
pub(crate) use state::{Appearance, next_revision};
