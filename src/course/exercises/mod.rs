//! Exercises for a student's own code: cases go out as JSON, and answers come back. Start at `table.rs`.

mod case;
mod marking;
mod matrices;
mod mistakes;
mod pixels;
mod points;
mod table;

pub use marking::mark;
pub use table::{EXERCISES, Exercise};
