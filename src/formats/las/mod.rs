//! LAS 1.0 to 1.4 of the ASPRS, and LAZ, which is the same with its points compressed.

mod classes;
mod header;
mod keep;
mod layout;
mod points;
mod read;

pub use header::{SIGNATURE, is_compressed};
pub use keep::keep;
pub use read::read;
