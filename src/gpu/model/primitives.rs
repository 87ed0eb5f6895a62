//! Lines on the GPU.

use glam::DVec3;

use crate::gpu::device::Gpu;
use crate::gpu::draw::Draw;
use crate::gpu::local_space::LocalSpace;
use crate::gpu::pipelines::layouts::ColoredVertex;
use crate::labels::Rgba;
use crate::mesh::{Mesh, Primitive};

const VERTICES_PER_BUFFER: usize = 1 << 20;

/// A list of line ends.
pub(crate) struct PrimitiveBuffers(Vec<wgpu::Buffer>);

impl PrimitiveBuffers {
    pub fn new(gpu: &Gpu, mut vertices: impl Iterator<Item = ColoredVertex>) -> Self {
        let mut buffers = Vec::new();
        loop {
            let batch: Vec<_> = vertices.by_ref().take(VERTICES_PER_BUFFER).collect();
            if batch.is_empty() {
                return Self(buffers);
            }
            buffers.push(gpu.buffer("lines", wgpu::BufferUsages::VERTEX, &batch));
        }
    }

    /// From object-space positions on or near the mesh.
    pub fn on_mesh(gpu: &Gpu, mesh: &Mesh, vertices: impl Iterator<Item = (DVec3, Rgba)>) -> Self {
        let local = LocalSpace::of(mesh);
        Self::new(
            gpu,
            vertices.map(|(position, color)| ColoredVertex {
                position: local.point(position),
                color,
            }),
        )
    }

    pub fn of_model<const N: usize>(gpu: &Gpu, mesh: &Mesh, primitives: &[Primitive<N>]) -> Self {
        let mut vertices = Vec::with_capacity(N * primitives.len());
        for primitive in primitives {
            let positions = primitive.vertices.map(|vertex| mesh.position(vertex));
            if positions.iter().all(|position| position.is_finite()) {
                vertices.extend(positions.into_iter().zip(mesh.materials.primitive_colors(primitive)));
            }
        }
        Self::on_mesh(gpu, mesh, vertices.into_iter())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn draws(&self, pipeline: &wgpu::RenderPipeline, width_pixels: u32) -> Vec<Draw> {
        // See `place` in `shaders/primitives.wgsl`: the instance's number carries the width.
        let first_copy = width_pixels << 16;
        let draw_of = |buffer: &wgpu::Buffer| Draw {
            pipeline: pipeline.clone(),
            groups: Vec::new(),
            vertex_buffers: vec![buffer.clone()],
            indices: None,
            elements: 0..(buffer.size() / size_of::<ColoredVertex>() as u64) as u32,
            instances: first_copy..first_copy + width_pixels.pow(2),
        };
        self.0.iter().map(draw_of).collect()
    }
}
