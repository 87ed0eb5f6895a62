//! One mesh's copy on the GPU, filled in as its parts are first drawn.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::chunk::Chunk;
use super::piece_trees;
use super::points::{self, Coloring};
use super::primitives::PrimitiveBuffers;
use super::surfaces::Surfaces;
use super::vertices::Needs;
use crate::gpu::device::Gpu;
use crate::gpu::draw::Draw;
use crate::gpu::job::{CHUNK, LineStep, PointStep, Points, Step, TriangleStep};
use crate::gpu::pipelines::cache::Pipelines;
use crate::gpu::pipelines::layouts::Layouts;
use crate::gpu::pipelines::variant::{MeshVariant, Pass};
use crate::mesh::Mesh;
use crate::scene::Scene;

pub(crate) struct GpuMesh {
    pub mesh: Arc<Mesh>,
    /// Sharing vertices takes longer than drawing them once.
    pub is_drawn_once: bool,
    chunks: Vec<Option<Chunk>>,
    surfaces: Surfaces,
    /// Bound for the chunks that have no split triangle, because the pipeline's layout asks for trees.
    no_trees: Option<wgpu::BindGroup>,
    /// By the index of the first in each chunk.
    lines: HashMap<usize, PrimitiveBuffers>,
    points: HashMap<usize, (Coloring, wgpu::BindGroup)>,
}

impl GpuMesh {
    pub fn new(mesh: &Arc<Mesh>) -> Self {
        let chunk_count = mesh.triangle_count().div_ceil(CHUNK);
        Self {
            mesh: mesh.clone(),
            is_drawn_once: false,
            chunks: (0..chunk_count).map(|_| None).collect(),
            surfaces: Surfaces::default(),
            no_trees: None,
            lines: HashMap::new(),
            points: HashMap::new(),
        }
    }

    /// Of the chunks that are on the GPU, without textures.
    pub fn bytes_per_triangle(&self) -> f64 {
        let bytes: u64 = self.chunks.iter().flatten().map(Chunk::gpu_bytes).sum();
        let triangles: usize = self.chunks.iter().flatten().map(|chunk| chunk.triangles.len()).sum();
        bytes as f64 / triangles as f64
    }

    pub fn release_chunks(&mut self) {
        self.chunks.fill_with(|| None);
        self.lines.clear();
        self.points.clear();
    }

    /// A step that repaints learns here which triangles it has.
    pub fn upload_for(&mut self, gpu: &Gpu, layouts: &Layouts, scene: &Scene, step: &mut Step) {
        match step {
            Step::Triangles(step) => self.upload_triangles(gpu, layouts, scene, step),
            Step::Lines(step) => self.upload_lines(gpu, step),
            Step::Points(step) => step.group = Some(self.upload_points(gpu, layouts, scene, step)),
            Step::Cull(_) | Step::CullPoints(_) | Step::SurvivingPoints | Step::Marks => {}
        }
    }

    fn upload_triangles(&mut self, gpu: &Gpu, layouts: &Layouts, scene: &Scene, step: &mut TriangleStep) {
        if step.draws_nothing() {
            return;
        }
        let triangles = self.triangles_of(step.chunk());
        let mut needs = Needs::of(scene, &triangles);
        needs.separate_corners |= self.is_drawn_once;

        let slot = &mut self.chunks[step.chunk()];
        let is_replaced = slot.take_if(|chunk| chunk.needs != needs).is_some();
        let chunk = slot.get_or_insert_with(|| Chunk::new(gpu, scene.mesh, triangles, needs));
        chunk.refresh_paint(gpu, scene, &layouts.piece_trees);
        if is_replaced {
            chunk.paint.mark_all_recolored();
        }

        let recolored = chunk.paint.take_recolored(&step.range);
        if step.pass == Pass::Repaint {
            step.listed = Some(recolored);
        }
    }

    fn triangles_of(&self, chunk: usize) -> Range<usize> {
        chunk * CHUNK..((chunk + 1) * CHUNK).min(self.mesh.triangle_count())
    }

    fn upload_lines(&mut self, gpu: &Gpu, step: &LineStep) {
        let lines = &self.mesh.geometry.lines[step.range.clone()];
        self.lines
            .entry(step.range.start)
            .or_insert_with(|| PrimitiveBuffers::of_model(gpu, &self.mesh, lines));
    }

    pub fn lines_of(&self, step: &LineStep) -> Option<&PrimitiveBuffers> {
        self.lines.get(&step.range.start)
    }

    fn upload_points(&mut self, gpu: &Gpu, layouts: &Layouts, scene: &Scene, step: &PointStep) -> wgpu::BindGroup {
        let layout = &layouts.point_texture;
        let range = match &step.points {
            // Those that survive culling differ with each view, so they are not kept.
            Points::Listed(list) => {
                return points::upload(gpu, layout, scene, list.par_iter().map(|point| point.index()));
            }
            Points::Chunk(range) => range,
        };
        let coloring = Coloring::of(scene, range);
        if let Some((known, group)) = self.points.get(&range.start)
            && *known == coloring
        {
            return group.clone();
        }
        let group = points::upload(gpu, layout, scene, range.clone().into_par_iter());
        self.points.insert(range.start, (coloring, group.clone()));
        group
    }

    /// One for each material in the step. `variant` has what the scene asks for.
    pub fn triangle_draws(
        &mut self,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        scene: &Scene,
        step: &TriangleStep,
        variant: MeshVariant,
    ) -> Vec<Draw> {
        let mut draws = Vec::new();
        if step.draws_nothing() {
            return draws;
        }
        let Some(chunk) = &mut self.chunks[step.chunk()] else {
            return draws;
        };

        let indices = chunk.indices(gpu, step.listed.as_deref());
        let trees = match chunk.paint.trees_group() {
            Some(group) => group,
            None => self
                .no_trees
                .get_or_insert_with(|| piece_trees::empty_group(gpu, &pipelines.layouts.piece_trees)),
        };
        // There is one instance, whose number tells the shader where the chunk starts.
        let first_triangle = chunk.triangles.start as u32;

        for batch in chunk.batches_in(&step.range) {
            let variant = chunk.variant_for(scene.mesh, batch, variant);
            let surface = self
                .surfaces
                .group(gpu, &pipelines.layouts.surface, scene.mesh, batch.material);
            let is_drawn_by_side = scene.has_back_to_back_faces() && !variant.is_blended();
            let variants: &[MeshVariant] = if is_drawn_by_side {
                &variant.by_side()
            } else {
                &[variant]
            };
            for &variant in variants {
                draws.push(Draw {
                    pipeline: pipelines.for_mesh(gpu, variant, scene.shader),
                    groups: vec![surface.clone(), trees.clone()],
                    vertex_buffers: chunk.vertex_buffers(&variant),
                    indices: indices.clone(),
                    elements: chunk.elements_of(batch, step),
                    instances: first_triangle..first_triangle + 1,
                });
            }
        }
        draws
    }
}
