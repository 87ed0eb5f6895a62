//! The CPU renderer, and the types that describe a picture to either renderer.

mod band;
mod cloud;
pub(crate) mod coverage;
mod effects;
pub(crate) mod lines;
mod render;
pub(crate) mod shade;

pub use render::{render, triangle_ids};

pub use crate::scene::{Overlay, Picture, Samples, Scene, Shading, Style};

pub(crate) use render::{average, render_tinted, samples_of};
