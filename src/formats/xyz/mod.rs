//! Text clouds, with a point on each line: XYZ, PTS, ASC, CSV and TXT.

mod columns;
mod keep;
mod read;
mod table;

pub use keep::keep;
pub use read::read;
