use glam::DVec3;

use crate::gpu::local_space::LocalSpace;
use crate::gpu::{ColoredVertex, Gpu};
use crate::mesh::{Mesh, Primitive, Rgba};

const VERTICES_PER_BUFFER: usize = 1 << 20;

/// A list of points, or of line ends, on the GPU.
pub(crate) struct PrimitiveBuffers(Vec<wgpu::Buffer>);

impl PrimitiveBuffers {
    pub fn new(gpu: &Gpu, mut vertices: impl Iterator<Item = ColoredVertex>) -> Self {
        let batches = std::iter::from_fn(|| Some(vertices.by_ref().take(VERTICES_PER_BUFFER).collect::<Vec<_>>()));
        Self(
            batches
                .take_while(|batch| !batch.is_empty())
                .map(|batch| gpu.buffer("lines or points", wgpu::BufferUsages::VERTEX, &batch))
                .collect(),
        )
    }

    /// From object-space positions on or near the mesh.
    pub fn on_mesh(gpu: &Gpu, mesh: &Mesh, vertices: impl Iterator<Item = (DVec3, Rgba)>) -> Self {
        let local = LocalSpace::of(mesh);
        Self::new(gpu, vertices.map(|(position, color)| ColoredVertex { position: local.point(position), color }))
    }

    pub(crate) fn of_model<const N: usize>(gpu: &Gpu, mesh: &Mesh, primitives: &[Primitive<N>]) -> Self {
        let placed = primitives.iter().map(|primitive| {
            (primitive.vertices.map(|vertex| mesh.position(vertex)), mesh.primitive_colors(primitive))
        });
        let finite = placed.filter(|(positions, _)| positions.iter().all(|position| position.is_finite()));
        Self::on_mesh(gpu, mesh, finite.flat_map(|(positions, colors)| positions.into_iter().zip(colors)))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass, width_pixels: u32) {
        let first_copy = width_pixels << 16;
        for buffer in &self.0 {
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(
                0..(buffer.size() / size_of::<ColoredVertex>() as u64) as u32,
                first_copy..first_copy + width_pixels.pow(2),
            );
        }
    }
}
