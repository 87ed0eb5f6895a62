//! The wgpu renderer, the same on and off screen. The CPU owns all data; the GPU only mirrors it.
//!
//! # How a frame works
//!
//! 1. `job.rs` lists what the picture needs: the triangles in view, then lines and points, then what is transparent.
//! 2. `renderer.rs` takes as many of those steps as fit in the frame's budget. For a small model that is all of them.
//! 3. `model/` uploads what they need and the GPU does not have yet: vertices, materials, and paint that has changed.
//! 4. `pipelines/` builds a render pipeline for each kind of draw, from the WGSL files in `shaders/`. Each step
//!    becomes a `Draw` (`draw.rs`), which holds its pipeline, its buffers and its bind groups.
//! 5. `uniforms.rs` writes the matrices into the uniform buffers.
//! 6. One render pass records the draws. They go into the colour and depth textures of `target.rs`, which with MSAA
//!    hold several samples for each pixel. At the end of the pass, the samples are resolved into one colour.
//! 7. `effects.rs` adds cavity shading and outlines in a second pass, if they are on. A cloud is lit there.
//!
//! The window then copies the picture to its surface, and `offscreen.rs` reads it back for a PNG file.
//! `examples/minimal_cube.rs` does steps 3 to 6 for one cube, in one file.

pub(crate) mod adapters;
mod culling;
mod device;
mod draw;
mod effects;
mod job;
mod local_space;
mod model;
mod offscreen;
mod panics;
mod pipelines;
mod renderer;
mod resources;
mod screen;
mod target;
mod uniforms;

pub use offscreen::Offscreen;

pub(crate) use device::Gpu;
pub(crate) use job::Job;
pub(crate) use model::gpu_mesh::GpuMesh;
pub(crate) use model::primitives::PrimitiveBuffers;
pub(crate) use panics::catch_panic;
pub(crate) use pipelines::layouts::ColoredVertex;
pub(crate) use pipelines::programs::BLIT;
pub(crate) use pipelines::user_shader::check_shader;
pub(crate) use renderer::{Canvas, Extras, FrameBudget, Renderer};
pub(crate) use screen::begin_plain_pass;
pub(crate) use target::Target;
