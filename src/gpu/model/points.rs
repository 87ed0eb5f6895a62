//! Points on the GPU, as texels that `shaders/points.wgsl` looks up.

use std::ops::Range;

use glam::Vec3;
use rayon::prelude::*;

use super::paint_texels::{self, preview_of};
use crate::gpu::device::Gpu;
use crate::gpu::local_space::LocalSpace;
use crate::gpu::resources::{TextureShape, UPLOADED};
use crate::labels::{Color, ElementId, Rgba, TriangleId};
use crate::mesh::BLOCK;
use crate::scene::{BlockRevision, Overlay, Scene};

const ROW_LENGTH: usize = 256;

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct PointTexel {
    local: Vec3,
    /// All zeros for a point that is not drawn.
    color: Rgba,
}

/// All that the colours of some points depend on.
#[derive(PartialEq)]
pub struct Coloring {
    blocks: Vec<BlockRevision>,
    paint_cover: f32,
    overlay: Overlay,
}

impl Coloring {
    pub fn of(scene: &Scene, points: &Range<usize>) -> Self {
        let blocks = match scene.sources {
            // A proxy's points come from all over the cloud.
            Some(_) => 0..scene.paint.block_revisions().len(),
            None if scene.mesh.is_cloud() => points.start / BLOCK..points.end.div_ceil(BLOCK),
            None => 0..0,
        };
        Self {
            blocks: blocks.map(|block| scene.block_revision(block)).collect(),
            paint_cover: scene.style.paint_cover(),
            overlay: scene.style.overlay,
        }
    }
}

/// Uploads these points, in this order.
pub fn upload(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    scene: &Scene,
    points: impl IndexedParallelIterator<Item = usize>,
) -> wgpu::BindGroup {
    let local = LocalSpace::of(scene.mesh);
    let texel = |place: usize| {
        let position = scene.mesh.position(scene.mesh.geometry.point(place).vertices[0]);
        if position.is_nan() {
            return PointTexel::default();
        }
        PointTexel {
            local: local.point(position),
            color: color_of(scene, TriangleId(place as u32)),
        }
    };
    let mut texels: Vec<PointTexel> = points.with_min_len(BLOCK).map(texel).collect();
    let rows = texels.len().div_ceil(ROW_LENGTH).max(1);
    texels.resize(rows * ROW_LENGTH, PointTexel::default());

    let shape = TextureShape::plain(ROW_LENGTH as u32, rows as u32, wgpu::TextureFormat::Rgba32Uint);
    let view = gpu.texture("points", &shape, UPLOADED);
    gpu.write_texture(&view, 0, bytemuck::cast_slice(&texels));
    gpu.bind_group("points", layout, [wgpu::BindingResource::TextureView(&view)])
}

fn color_of(scene: &Scene, point: ElementId) -> Rgba {
    if !scene.mesh.is_cloud() {
        return scene.mesh.materials.point_color(point.index());
    }
    let Some(color) = scene.point_color(point) else {
        return Rgba::default();
    };
    match preview_of(scene.highlight, scene.source(point)).or_else(|| scene.proposed_color(point)) {
        Some(Color([red, green, blue])) => [red, green, blue, paint_texels::PREVIEW_CODE],
        None => color.opaque(),
    }
}
