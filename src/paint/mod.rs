//! Labels on triangles: their state and history, what a pixel shows of them, and the paint file.

mod file;
mod hidden_objects;
mod history;
mod layer;
mod relabel;
mod screen;
mod screen_points;
mod state;
mod tallies;

pub use file::{PaintFile, decode, encode};
pub use layer::Status;
pub use screen::Hit;
pub use screen_points::PointHit;
pub use state::Paint;
pub use tallies::Tally;

pub(crate) use file::{Revision, Summary, decode_all, encode_based_on, is_paint_file};
pub(crate) use hidden_objects::HiddenObjects;
pub(crate) use history::{Edit, StrokeId};
pub(crate) use layer::{Annotation, Appearance, FIRST_LAYER, INSTANCE_LAYER, MOST_LAYERS};
pub(crate) use screen::ScreenPicker;
pub(crate) use state::next_revision;
