//! The paint of one chunk on the GPU. Only the blocks that have changed are uploaded again.

use std::ops::Range;

use super::paint_texels::{HIDDEN, UNPAINTED, paint_of};
use super::piece_trees::{PieceTrees, split_among};
use super::vertices::{VERTEX_USAGE, Vertices};
use crate::gpu::device::Gpu;
use crate::gpu::job::CHUNK;
use crate::labels::{Rgba, TriangleId};
use crate::mesh::BLOCK;
use crate::scene::{BlockRevision, Highlight, Scene};

struct UploadedTrees {
    group: wgpu::BindGroup,
    bytes: u64,
}

#[derive(Default)]
pub struct ChunkPaint {
    triangles: Range<usize>,
    /// Four bytes for each vertex. There is none until there is paint.
    pub buffer: Option<wgpu::Buffer>,
    /// What `buffer` holds for each triangle.
    texels: Vec<Rgba>,
    uploaded_revisions: [BlockRevision; CHUNK / BLOCK],
    /// Grows whenever a triangle is hidden or shown.
    pub visibility_revision: u64,
    trees: PieceTrees,
    uploaded_trees: Option<UploadedTrees>,
    /// The triangles that `trees` has. Any change may have touched them.
    split: Vec<TriangleId>,
    /// The triangles whose new paint has yet to be drawn.
    recolored: Vec<TriangleId>,
}

impl ChunkPaint {
    pub fn new(triangles: Range<usize>) -> Self {
        Self {
            triangles,
            ..Self::default()
        }
    }

    /// Returns whether any block had changed.
    pub fn upload_changed_blocks(&mut self, gpu: &Gpu, scene: &Scene, vertices: &Vertices) -> bool {
        // A proxy's triangles take their paint from all over the model, so any change counts for every block.
        let of_proxy = scene.sources.map(|_| {
            let newest = scene.paint.block_revisions().iter().copied().max().unwrap_or(0);
            BlockRevision {
                paint: newest,
                highlight: 0,
                underlay: scene.underlay_revision(),
            }
        });
        let mut has_changed = false;
        for (place, first_triangle) in self.triangles.clone().step_by(BLOCK).enumerate() {
            let block = first_triangle / BLOCK;
            let revision = of_proxy.unwrap_or_else(|| scene.block_revision(block));
            if self.uploaded_revisions[place] == revision {
                continue;
            }
            let highlight = if revision.highlight == 0 { None } else { scene.highlight };
            let places = self.update_texels(scene, block, highlight);
            self.upload_texels(gpu, vertices, places);
            self.uploaded_revisions[place] = revision;
            has_changed = true;
        }
        has_changed
    }

    /// Returns where in the chunk the block is.
    fn update_texels(&mut self, scene: &Scene, block: usize, highlight: Option<&Highlight>) -> Range<usize> {
        self.texels.resize(self.triangles.len(), UNPAINTED);
        let first = block * BLOCK - self.triangles.start;
        for (texel, triangle) in self.texels[first..].iter_mut().zip(scene.mesh.geometry.block(block)) {
            let new = paint_of(scene, highlight, triangle);
            if *texel == new {
                continue;
            }
            if *texel == HIDDEN || new == HIDDEN {
                self.visibility_revision += 1;
            }
            *texel = new;
            self.recolored.push(triangle);
        }
        first..self.triangles.len().min(first + BLOCK)
    }

    fn upload_texels(&mut self, gpu: &Gpu, vertices: &Vertices, places: Range<usize>) {
        let buffer = self
            .buffer
            .get_or_insert_with(|| gpu.buffer_of("paint", VERTEX_USAGE, vertices.count, |_| UNPAINTED));
        let offset = (places.start * size_of::<Rgba>()) as u64;
        let texels = &self.texels[places];
        if vertices.sharing.is_some() {
            // Vertex `t` is the provoking vertex of triangle `t`.
            gpu.queue.write_buffer(buffer, offset, texels.as_flattened());
        } else {
            let of_corners: Vec<[Rgba; 3]> = texels.iter().map(|&texel| [texel; 3]).collect();
            gpu.queue
                .write_buffer(buffer, 3 * offset, bytemuck::cast_slice(&of_corners));
        }
    }

    pub fn upload_trees(&mut self, gpu: &Gpu, scene: &Scene, layout: &wgpu::BindGroupLayout) {
        self.trees.update(scene, &self.triangles);
        self.uploaded_trees = Some(UploadedTrees {
            group: self.trees.upload(gpu, layout),
            bytes: self.trees.bytes(),
        });

        // Those that were split and those that are split now may all look different.
        self.recolored.append(&mut self.split);
        self.split
            .extend(split_among(scene, &self.triangles).map(|(triangle, _)| triangle));
        self.recolored.extend(&self.split);
    }

    pub fn trees_group(&self) -> Option<&wgpu::BindGroup> {
        self.uploaded_trees.as_ref().map(|trees| &trees.group)
    }

    /// `place` counts from the chunk's first triangle.
    pub fn is_hidden(&self, place: usize) -> bool {
        self.texels.get(place) == Some(&HIDDEN)
    }

    pub fn gpu_bytes(&self) -> u64 {
        let of_trees = self.uploaded_trees.as_ref().map_or(0, |trees| trees.bytes);
        of_trees + self.buffer.as_ref().map_or(0, wgpu::Buffer::size)
    }

    /// For a chunk that takes the place of another, and so cannot tell what has changed.
    pub fn mark_all_recolored(&mut self) {
        self.recolored
            .extend(self.triangles.clone().map(|index| TriangleId(index as u32)));
    }

    /// Those of the triangles whose paint has changed since this was last asked about them, in order.
    pub fn take_recolored(&mut self, triangles: &Range<usize>) -> Vec<TriangleId> {
        let is_asked_for = |triangle: &mut TriangleId| triangles.contains(&triangle.index());
        let mut taken: Vec<_> = self.recolored.extract_if(.., is_asked_for).collect();
        self.recolored.shrink_to_fit();
        taken.sort_unstable();
        taken.dedup();
        taken
    }
}
