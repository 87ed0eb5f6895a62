//! Draws a scene in as many submissions as the caller likes, so that a huge mesh never holds up the window.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::effects::EffectPass;
use super::job::Step;
use super::model::chunk::{CHUNK, Chunk, Needs, triangles_of};
use super::model::surfaces::Surfaces;
use super::pipelines::cache::{Pipelines, PrimitiveKind};
use super::pipelines::variant::{MeshVariant, Pass};
use super::uniforms::Uniforms;
use super::{Gpu, Job, PrimitiveBuffers, Target};
use crate::mesh::{Mesh, TriangleId};
use crate::scene::Scene;

/// One mesh's copy on the GPU, filled in as its parts are first drawn.
pub(crate) struct GpuMesh {
    pub mesh: Arc<Mesh>,
    chunks: Vec<Option<Chunk>>,
    /// Sharing vertices takes longer than drawing them once.
    pub(super) is_drawn_once: bool,
    surfaces: Surfaces,
    /// By the index of the first in each chunk.
    primitives: HashMap<(PrimitiveKind, usize), PrimitiveBuffers>,
}

impl GpuMesh {
    pub fn new(mesh: &Arc<Mesh>) -> Self {
        let chunks = (0..mesh.triangle_count().div_ceil(CHUNK)).map(|_| None).collect();
        Self {
            mesh: mesh.clone(),
            chunks,
            is_drawn_once: false,
            surfaces: Surfaces::default(),
            primitives: HashMap::new(),
        }
    }

    /// Of the chunks that are on the GPU, without textures.
    pub fn bytes_per_triangle(&self) -> f64 {
        let chunks = || self.chunks.iter().flatten();
        chunks().map(Chunk::gpu_bytes).sum::<u64>() as f64
            / chunks().map(|chunk| chunk.triangles.len()).sum::<usize>() as f64
    }

    fn refreshed_chunk(&mut self, renderer: &Renderer, scene: &Scene, index: usize) -> &mut Chunk {
        let (gpu, mut needs) = (&renderer.gpu, Needs::of(scene, &triangles_of(scene.mesh, index)));
        needs.separate_corners |= self.is_drawn_once;
        let is_replaced = self.chunks[index].take_if(|chunk| chunk.needs != needs).is_some();
        let chunk = self.chunks[index].get_or_insert_with(|| Chunk::new(gpu, scene.mesh, index, needs));
        chunk.refresh(gpu, scene, &renderer.pipelines.layouts.piece_trees);
        if is_replaced {
            chunk.mark_all_recolored();
        }
        chunk
    }

    pub(super) fn release_chunks(&mut self) {
        self.chunks.fill_with(|| None);
        self.primitives.clear();
    }
}

/// What the window draws besides the model.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    /// Lines in NDC, under everything.
    pub backdrop: Option<&'a PrimitiveBuffers>,
    /// Lines on the surface.
    pub marks: Option<&'a PrimitiveBuffers>,
}

/// How much of a job to do at once.
#[derive(Clone, Copy)]
pub(crate) struct FrameBudget {
    pub work: usize,
    /// However fast the GPU, filling its buffers takes the CPU's time.
    pub cpu_time: Duration,
    /// Resolving and the effects take time too. After more work than this, they wait for a submission of their own.
    pub work_with_resolve: usize,
}

impl FrameBudget {
    pub const ALL: Self = Self { work: usize::MAX, cpu_time: Duration::MAX, work_with_resolve: usize::MAX };
}

pub(crate) struct Submitted {
    pub index: wgpu::SubmissionIndex,
    pub recurring_work: usize,
    /// Uploading and compiling happen once, so they say nothing about later frames.
    pub upload_time: Duration,
    pub has_compiled: bool,
}

pub(crate) struct Renderer {
    pub gpu: Gpu,
    pipelines: Pipelines,
    effects: EffectPass,
    uniforms: Uniforms,
    no_trees: wgpu::BindGroup,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let uniforms = Uniforms::new(&gpu, &pipelines.layouts.uniforms);
        let shape = super::resources::TextureShape::plain(1, 1, wgpu::TextureFormat::R32Uint);
        let texture = gpu.texture("no piece trees", &shape, super::resources::UPLOADED);
        let no_trees = gpu.bind_group(
            "no piece trees",
            &pipelines.layouts.piece_trees,
            [wgpu::BindingResource::TextureView(&texture)],
        );
        Self { effects: EffectPass::default(), gpu, pipelines, uniforms, no_trees }
    }

    /// Submits some more of the job's work.
    pub fn advance(
        &mut self,
        job: &mut Job,
        (scene, extras): (&Scene, Extras),
        gpu_mesh: &mut GpuMesh,
        target: &Target,
        budget: FrameBudget,
    ) -> Submitted {
        let (started, compiled_before) = (Instant::now(), self.pipelines.built_count);
        let (mut steps, mut work, mut upload_time) = (Vec::new(), 0, Duration::ZERO);
        while let Some(mut step) =
            job.next_step(scene, work == 0 || work < budget.work && started.elapsed() < budget.cpu_time)
        {
            let upload_started = Instant::now();
            self.upload_for(&mut step, scene, gpu_mesh);
            upload_time += upload_started.elapsed();
            work += step.cost();
            steps.push(step);
        }
        self.uniforms.write(&self.gpu, scene);
        let mut encoder = self.gpu.encoder("scene");
        let clear = job.clear.take();
        let recurring_work = steps.iter().map(Step::recurring_cost).sum();
        let is_shown = job.is_watched || !job.has_steps() && work <= budget.work_with_resolve;
        job.is_unresolved = !is_shown;
        let mut pass =
            target.begin(&mut encoder, &super::target::PassPlan { clear, resolves: is_shown, is_continued: true });
        let (corner, extent) = (scene.frame.viewport.corner().as_vec2(), scene.frame.viewport.extent().as_vec2());
        let viewport = scene.frame.viewport;
        pass.set_viewport(corner.x, corner.y, extent.x, extent.y, 0.0, 1.0);
        pass.set_scissor_rect(viewport.x, viewport.y, viewport.width, viewport.height);
        pass.set_bind_group(0, &self.uniforms.group, &[]);
        self.draw_primitives(
            &mut pass,
            target,
            extras.backdrop.filter(|_| clear.is_some()),
            PrimitiveKind::Backdrop,
            1,
        );
        for step in steps {
            match step {
                Step::Cull(_) => {}
                Step::Triangles(kind, range, listed) => {
                    let mut variant = MeshVariant::new(scene, kind);
                    variant.is_behind_lines = kind != Pass::Ids
                        && (extras.marks.is_some() || scene.mesh.line_count() + scene.mesh.point_count() > 0);
                    self.draw_triangles(&mut pass, scene, gpu_mesh, variant, range, listed.as_deref());
                }
                Step::Primitives(kind, range, _) => {
                    let width =
                        if kind == PrimitiveKind::Points { scene.point_pixels() } else { scene.whole_pixels(1) };
                    self.draw_primitives(&mut pass, target, gpu_mesh.primitives.get(&(kind, range.start)), kind, width);
                }
                Step::Marks => {
                    self.draw_primitives(&mut pass, target, extras.marks, PrimitiveKind::Lines, scene.whole_pixels(2))
                }
            }
        }
        drop(pass);
        if is_shown && target.has_effects() {
            self.effects.encode(&self.gpu, &mut encoder, scene, target);
        }
        let index = self.gpu.queue.submit([encoder.finish()]);
        Submitted { index, recurring_work, upload_time, has_compiled: self.pipelines.built_count != compiled_before }
    }

    /// A step that repaints learns here which triangles it has.
    fn upload_for(&self, step: &mut Step, scene: &Scene, gpu_mesh: &mut GpuMesh) {
        match step {
            Step::Triangles(pass, range, listed) if listed.as_ref().is_none_or(|listed| !listed.is_empty()) => {
                let recolored = gpu_mesh.refreshed_chunk(self, scene, range.start / CHUNK).take_recolored(range);
                if *pass == Pass::Repaint {
                    *listed = Some(recolored);
                }
            }
            Step::Primitives(kind, range, _) => {
                let (gpu, mesh) = (&self.gpu, scene.mesh);
                gpu_mesh.primitives.entry((*kind, range.start)).or_insert_with(|| match kind {
                    PrimitiveKind::Points => PrimitiveBuffers::of_model(gpu, mesh, &mesh.points()[range.clone()]),
                    _ => PrimitiveBuffers::of_model(gpu, mesh, &mesh.lines()[range.clone()]),
                });
            }
            Step::Triangles(..) | Step::Cull(_) | Step::Marks => {}
        }
    }

    fn draw_triangles(
        &mut self,
        pass: &mut wgpu::RenderPass,
        scene: &Scene,
        gpu_mesh: &mut GpuMesh,
        variant: MeshVariant,
        range: Range<usize>,
        listed: Option<&[TriangleId]>,
    ) {
        if listed.is_some_and(<[_]>::is_empty) {
            return;
        }
        let Some(chunk) = &mut gpu_mesh.chunks[range.start / CHUNK] else { return };
        let is_indexed = chunk.bind_indices(&self.gpu, pass, listed);
        let corner = |triangle: usize| 3 * (triangle - chunk.triangles.start) as u32;
        let first_batch = chunk.batches.partition_point(|batch| batch.triangles.end <= range.start);
        for batch in chunk.batches[first_batch..].iter().take_while(|batch| batch.triangles.start < range.end) {
            pass.set_bind_group(2, &self.no_trees, &[]);
            let variant = chunk.bind(pass, scene.mesh, batch, variant);
            pass.set_bind_group(
                1,
                &gpu_mesh.surfaces.group(&self.gpu, &self.pipelines.layouts.surface, scene.mesh, batch.material),
                &[],
            );
            // The instance number tells the shader where the chunk starts.
            let instance = chunk.triangles.start as u32..chunk.triangles.start as u32 + 1;
            let (start, end) = (batch.triangles.start.max(range.start), batch.triangles.end.min(range.end));
            let place = |listed: &[TriangleId], limit: usize| {
                3 * listed.partition_point(|triangle| triangle.index() < limit) as u32
            };
            let by_side = scene.has_back_to_back_faces() && !variant.is_blended();
            let variants: &[MeshVariant] = if by_side { &variant.by_side() } else { &[variant] };
            for &variant in variants {
                pass.set_pipeline(&self.pipelines.for_mesh(&self.gpu, variant, scene.shader));
                match listed {
                    Some(listed) => pass.draw_indexed(place(listed, start)..place(listed, end), 0, instance.clone()),
                    None if is_indexed => pass.draw_indexed(corner(start)..corner(end), 0, instance.clone()),
                    None => pass.draw(corner(start)..corner(end), instance.clone()),
                }
            }
        }
    }

    fn draw_primitives(
        &mut self,
        pass: &mut wgpu::RenderPass,
        target: &Target,
        primitives: Option<&PrimitiveBuffers>,
        kind: PrimitiveKind,
        width_pixels: u32,
    ) {
        if let Some(primitives) = primitives.filter(|primitives| !primitives.is_empty()) {
            pass.set_pipeline(&self.pipelines.for_primitives(&self.gpu, kind, target));
            primitives.draw(pass, width_pixels);
        }
    }
}
