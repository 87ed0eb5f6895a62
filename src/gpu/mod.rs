//! The wgpu renderer, the same on and off screen. The CPU owns all data; the GPU only mirrors it.

mod chunk;
mod device;
mod job;
mod offscreen;
mod pipelines;
mod renderer;
mod sieve;
mod strokes;
mod surfaces;
mod target;
mod uniform;

pub use offscreen::Offscreen;

pub(crate) use device::Gpu;
pub(crate) use job::Job;
pub(crate) use renderer::{Extras, Mirror, Renderer};
pub(crate) use strokes::{StrokeVertex, Strokes};
pub(crate) use target::Target;
