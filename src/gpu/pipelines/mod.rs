//! Shaders, and the render pipelines that are built from them.

pub mod cache;
pub mod programs;
pub mod user_shader;
pub mod variant;
