//! A model's copy on the GPU: its vertices, materials and paint.

pub mod chunk;
pub mod paint_texels;
pub mod primitives;
pub mod sharing;
pub mod surfaces;
