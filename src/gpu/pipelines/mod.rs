//! Shaders, and the render pipelines that are built from them.

pub mod cache;
pub mod layouts;
pub mod programs;
mod shader_errors;
mod shader_limits;
#[cfg(test)]
mod tests;
pub mod user_shader;
pub mod variant;
