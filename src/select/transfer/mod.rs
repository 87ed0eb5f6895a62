//! Carrying labels over from another model of the same shape.

mod alignment;
mod nearest;
mod within;

pub use alignment::Alignment;
pub use nearest::{counterparts, transfer};
pub use within::transfer_within;
