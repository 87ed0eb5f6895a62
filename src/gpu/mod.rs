//! The wgpu renderer, the same on and off screen. The CPU owns all data; the GPU only mirrors it.

pub(crate) mod adapters;
mod chunk;
mod culling;
mod device;
mod effects;
mod job;
mod offscreen;
mod paint_texels;
mod pipelines;
mod primitives;
mod renderer;
mod screen;
mod sharing;
mod source;
mod surfaces;
mod target;
mod uniform;
mod user_shader;
mod variant;

pub use offscreen::Offscreen;

pub(crate) use device::Gpu;
pub(crate) use job::Job;
pub(crate) use primitives::{ColoredVertex, PrimitiveBuffers};
pub(crate) use renderer::{Extras, FrameBudget, GpuMesh, Renderer};
pub(crate) use screen::begin_plain_pass;
pub(crate) use target::Target;
pub(crate) use user_shader::check_shader;
