//! A stretch of triangles on the GPU. Meshes are cut into these, so that none needs a buffer beyond any limit.

use std::ops::Range;

use super::chunk_paint::ChunkPaint;
use super::vertices::{Needs, OwnLook, Vertices};
use crate::gpu::device::Gpu;
use crate::gpu::draw::IndexBuffer;
use crate::gpu::job::TriangleStep;
use crate::gpu::pipelines::variant::{Attributes, MeshVariant};
use crate::labels::TriangleId;
use crate::mesh::{Alpha, Mesh};
use crate::scene::Scene;

/// Triangles that one draw call can take, with the material that it binds.
pub struct Batch {
    triangles: Range<usize>,
    pub material: Option<u32>,
}

pub struct Chunk {
    pub triangles: Range<usize>,
    pub needs: Needs,
    pub paint: ChunkPaint,
    batches: Vec<Batch>,
    vertices: Vertices,
    /// Made when first needed, and again when a triangle is hidden or shown.
    indices_of_all: Option<IndexBuffer>,
}

impl Chunk {
    pub fn new(gpu: &Gpu, mesh: &Mesh, triangles: Range<usize>, needs: Needs) -> Self {
        let runs = mesh.materials.runs_within(triangles.clone());
        let is_textured = runs
            .iter()
            .any(|(_, material)| mesh.materials.get(*material).texture.is_some());
        let look = OwnLook {
            is_textured,
            has_colors: runs.len() > 1 || is_textured || mesh.materials.has_own_colors(),
        };
        Self {
            needs,
            paint: ChunkPaint::new(triangles.clone()),
            batches: batches_of(mesh, runs, look),
            vertices: Vertices::upload(gpu, mesh, &triangles, look, needs),
            indices_of_all: None,
            triangles,
        }
    }

    /// With the indices of shared vertices, even where they have not been needed yet.
    pub fn gpu_bytes(&self) -> u64 {
        let index_bytes = match self.vertices.sharing {
            Some(_) => self.triangles.len() * size_of::<[u16; 3]>(),
            None => 0,
        };
        self.vertices.gpu_bytes() + self.paint.gpu_bytes() + index_bytes as u64
    }

    pub fn refresh_paint(&mut self, gpu: &Gpu, scene: &Scene, trees_layout: &wgpu::BindGroupLayout) {
        let visibility_before = self.paint.visibility_revision;
        let has_changed = self.paint.upload_changed_blocks(gpu, scene, &self.vertices);
        if has_changed && self.needs.pieces {
            self.paint.upload_trees(gpu, scene, trees_layout);
        }
        if self.paint.visibility_revision != visibility_before {
            self.indices_of_all = None;
        }
    }

    /// The indices of the listed triangles, or of all. `None` if the vertices can be drawn just as they come.
    pub fn indices(&mut self, gpu: &Gpu, listed: Option<&[TriangleId]>) -> Option<IndexBuffer> {
        if let Some(listed) = listed {
            let place_of = |item: usize| listed[item].index() - self.triangles.start;
            return Some(self.upload_indices(gpu, listed.len(), place_of));
        }
        let has_ever_hidden = self.paint.visibility_revision > 0;
        if self.vertices.sharing.is_none() && !has_ever_hidden {
            return None;
        }
        if self.indices_of_all.is_none() {
            self.indices_of_all = Some(self.upload_indices(gpu, self.triangles.len(), |place| place));
        }
        self.indices_of_all.clone()
    }

    /// A hidden triangle gets the same vertex three times, which covers no pixel.
    fn upload_indices(&self, gpu: &Gpu, count: usize, place_of: impl Fn(usize) -> usize) -> IndexBuffer {
        let usage = wgpu::BufferUsages::INDEX;
        let Some(sharing) = &self.vertices.sharing else {
            let buffer = gpu.buffer_of("indices", usage, count, |item| {
                let place = place_of(item);
                let first = 3 * place as u32;
                if self.paint.is_hidden(place) {
                    [0; 3]
                } else {
                    [first, first + 1, first + 2]
                }
            });
            return IndexBuffer {
                buffer,
                format: wgpu::IndexFormat::Uint32,
            };
        };
        // A buffer's size is a multiple of four bytes.
        let padded_count = count.next_multiple_of(2);
        let buffer = gpu.buffer_of("indices", usage, padded_count, |item| {
            if item == count || self.paint.is_hidden(place_of(item)) {
                [0; 3]
            } else {
                sharing.vertices(place_of(item))
            }
        });
        IndexBuffer {
            buffer,
            format: wgpu::IndexFormat::Uint16,
        }
    }

    pub fn batches_in(&self, range: &Range<usize>) -> &[Batch] {
        let first = self.batches.partition_point(|batch| batch.triangles.end <= range.start);
        let end = self.batches.partition_point(|batch| batch.triangles.start < range.end);
        &self.batches[first..end]
    }

    /// Where the step's triangles of one batch are among its indices, or among the vertices if it has none.
    pub fn elements_of(&self, batch: &Batch, step: &TriangleStep) -> Range<u32> {
        let first_corner_of = |triangle: usize| {
            let place = match &step.listed {
                Some(listed) => listed.partition_point(|listed| listed.index() < triangle),
                None => triangle - self.triangles.start,
            };
            3 * place as u32
        };
        let start = batch.triangles.start.max(step.range.start);
        let end = batch.triangles.end.min(step.range.end);
        first_corner_of(start)..first_corner_of(end)
    }

    /// Adds to what the scene asks for all that depends on this chunk and on the batch's material.
    pub fn variant_for(&self, mesh: &Mesh, batch: &Batch, mut variant: MeshVariant) -> MeshVariant {
        let material = mesh.materials.get(batch.material);
        variant.has_texture = material.texture.is_some();
        variant.has_transparency = material.alpha != Alpha::Opaque;
        variant.shares_vertices = self.vertices.sharing.is_some();
        variant.has_pieces = self.paint.trees_group().is_some();
        variant.attributes = Attributes {
            colors: self.vertices.colors.is_some(),
            uvs: self.vertices.uvs.is_some() && variant.reads_uvs(),
            normals: self.vertices.normals.is_some() && variant.reads_normals(),
            paint: self.paint.buffer.is_some(),
        };
        variant
    }

    /// In the order of `mesh_vertex_buffers` in `pipelines/layouts.rs`.
    pub fn vertex_buffers(&self, variant: &MeshVariant) -> Vec<wgpu::Buffer> {
        let mut buffers = vec![self.vertices.positions.clone()];
        for (is_read, buffer) in [
            (variant.attributes.colors, &self.vertices.colors),
            (variant.attributes.uvs, &self.vertices.uvs),
            (variant.attributes.normals, &self.vertices.normals),
            (variant.attributes.paint, &self.paint.buffer),
        ] {
            if is_read {
                buffers.extend(buffer.clone());
            }
        }
        buffers
    }
}

fn batches_of(mesh: &Mesh, material_runs: Vec<(Range<usize>, Option<u32>)>, look: OwnLook) -> Vec<Batch> {
    let mut batches: Vec<Batch> = Vec::new();
    for (triangles, index) in material_runs {
        // With colours at the corners, plain materials all draw alike, however often the file switches them.
        let is_plain = mesh.materials.get(index).texture.is_none() && mesh.materials.get(index).alpha == Alpha::Opaque;
        let material = if look.has_colors && is_plain { None } else { index };
        match batches.last_mut() {
            Some(last) if last.material == material => last.triangles.end = triangles.end,
            _ => batches.push(Batch { triangles, material }),
        }
    }
    batches
}
