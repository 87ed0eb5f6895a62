//! A model's copy on the GPU: its vertices, materials and paint. Start at `gpu_mesh.rs`.

mod chunk;
mod chunk_paint;
pub mod gpu_mesh;
mod paint_texels;
mod piece_trees;
mod points;
pub mod primitives;
mod sharing;
mod surfaces;
mod vertices;
