//! Carrying labels over from another model of the same shape.

mod alignment;
mod nearest;

pub use alignment::Alignment;
pub use nearest::{counterparts, transfer};
