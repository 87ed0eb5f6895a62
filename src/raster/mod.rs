//! The CPU renderer, and the description of a picture that it shares with the GPU renderer.

pub(crate) mod coverage;
mod lines;
mod picture;
mod render;
mod scene;
pub(crate) mod shade;

pub use picture::Picture;
pub use render::{render, triangle_ids};
pub use scene::{Overlay, Samples, Scene, Shading, Style};

pub(crate) use render::render_tinted;
pub(crate) use scene::Highlight;
