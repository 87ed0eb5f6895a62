//! The tools that paint finer than a triangle.

mod band;
mod canvas;
mod colors;
mod copy;
mod fill;
mod patches;
mod rivals;
mod stroke;

pub use band::Band;
pub use canvas::{Canvas, too_many_pieces};
pub use colors::color_pieces;
pub use copy::{Original, WALL, typical_piece_size};
pub use fill::{Region, fill};
pub use stroke::Outline;
