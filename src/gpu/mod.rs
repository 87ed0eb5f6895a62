//! The wgpu renderer, the same on and off screen. The CPU owns all data; the GPU only mirrors it.

pub(crate) mod adapters;
mod culling;
mod device;
mod effects;
mod job;
mod local_space;
mod model;
mod offscreen;
mod pipelines;
mod renderer;
mod resources;
mod screen;
mod target;
mod uniforms;

pub use offscreen::Offscreen;

pub(crate) use device::Gpu;
pub(crate) use job::Job;
pub(crate) use model::primitives::PrimitiveBuffers;
pub(crate) use pipelines::layouts::ColoredVertex;
pub(crate) use pipelines::programs::BLIT;
pub(crate) use pipelines::user_shader::check_shader;
pub(crate) use renderer::{Extras, FrameBudget, GpuMesh, Renderer};
pub(crate) use screen::begin_plain_pass;
pub(crate) use target::Target;
