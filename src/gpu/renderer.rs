//! Draws a scene in as many submissions as the caller likes, so that a huge mesh never holds up the window.

use std::time::{Duration, Instant};

use super::device::Gpu;
use super::draw::Draw;
use super::effects::EffectPass;
use super::job::{Job, PointStep, Points, Step, TriangleStep};
use super::model::gpu_mesh::GpuMesh;
use super::model::primitives::PrimitiveBuffers;
use super::pipelines::cache::{Pipelines, PointsVariant, PrimitiveKind};
use super::pipelines::variant::{MeshVariant, Pass};
use super::target::{PassPlan, Target};
use super::uniforms::Uniforms;
use crate::scene::{Overlay, Scene};

/// What is drawn, and into what.
pub(crate) struct Canvas<'a> {
    pub scene: &'a Scene<'a>,
    pub extras: Extras<'a>,
    /// The GPU's copy of the scene's mesh.
    pub gpu_mesh: &'a mut GpuMesh,
    pub target: &'a Target,
}

/// What the window draws besides the model.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    /// Lines in NDC, under everything.
    pub backdrop: Option<&'a PrimitiveBuffers>,
    /// Lines on the surface.
    pub marks: Option<&'a PrimitiveBuffers>,
}

/// How much of a job to do in one submission. Work is counted in triangles drawn.
#[derive(Clone, Copy)]
pub(crate) struct FrameBudget {
    pub work: usize,
    /// However fast the GPU, filling its buffers takes the CPU's time.
    pub cpu_time: Duration,
    /// Resolving and the effects take time too. After more work than this, they wait for a submission of their own.
    pub work_with_resolve: usize,
}

impl FrameBudget {
    pub const ALL: Self = Self {
        work: usize::MAX,
        cpu_time: Duration::MAX,
        work_with_resolve: usize::MAX,
    };
}

/// What the window learns its pace from.
pub(crate) struct Submitted {
    pub index: wgpu::SubmissionIndex,
    pub recurring_work: usize,
    /// Uploading and compiling happen once, so they say nothing about later frames.
    pub upload_time: Duration,
    pub has_compiled: bool,
}

/// The steps of one submission, whose data is on the GPU.
#[derive(Default)]
struct Share {
    steps: Vec<Step>,
    work: usize,
    upload_time: Duration,
}

pub(crate) struct Renderer {
    pub gpu: Gpu,
    pipelines: Pipelines,
    effects: EffectPass,
    uniforms: Uniforms,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let uniforms = Uniforms::new(&gpu, &pipelines.layouts.uniforms);
        Self {
            effects: EffectPass::default(),
            gpu,
            pipelines,
            uniforms,
        }
    }

    /// Submits some more of the job's work.
    pub fn advance(&mut self, job: &mut Job, canvas: &mut Canvas, budget: FrameBudget) -> Submitted {
        let built_before = self.pipelines.built_count;
        let share = self.upload_share(job, canvas, budget);
        let plan = job.plan_pass(share.work <= budget.work_with_resolve);
        let draws = self.prepare_draws(&share.steps, canvas, &plan);
        self.uniforms.write(&self.gpu, canvas.scene);

        let mut encoder = self.gpu.encoder("scene");
        self.record_pass(&mut encoder, canvas, &plan, &draws);
        if plan.resolves && canvas.target.has_effects() {
            self.effects
                .encode(&self.gpu, &mut encoder, canvas.scene, canvas.target);
        }
        let index = self.gpu.queue.submit([encoder.finish()]);

        Submitted {
            index,
            recurring_work: share.steps.iter().map(Step::recurring_cost).sum(),
            upload_time: share.upload_time,
            has_compiled: self.pipelines.built_count != built_before,
        }
    }

    /// Takes steps off the job until the budget is spent, and uploads what they need.
    fn upload_share(&self, job: &mut Job, canvas: &mut Canvas, budget: FrameBudget) -> Share {
        let started = Instant::now();
        let mut share = Share::default();
        loop {
            // However small the budget, the job must get on.
            let is_first = share.work == 0;
            let has_budget = share.work < budget.work && started.elapsed() < budget.cpu_time;
            let Some(mut step) = job.next_step(canvas.scene, is_first || has_budget) else {
                return share;
            };

            let upload_started = Instant::now();
            canvas
                .gpu_mesh
                .upload_for(&self.gpu, &self.pipelines.layouts, canvas.scene, &mut step);
            share.upload_time += upload_started.elapsed();
            share.work += step.cost();
            share.steps.push(step);
        }
    }

    /// Any pipeline that is still missing is built here.
    fn prepare_draws(&mut self, steps: &[Step], canvas: &mut Canvas, plan: &PassPlan) -> Vec<Draw> {
        let scene = canvas.scene;
        let mut draws = Vec::new();
        let is_first_pass = plan.clear.is_some();
        if is_first_pass && let Some(backdrop) = canvas.extras.backdrop {
            draws.extend(self.primitive_draws(backdrop, PrimitiveKind::Backdrop, 1, canvas.target));
        }
        for step in steps {
            match step {
                Step::Cull(_) | Step::CullPoints(_) | Step::SurvivingPoints => {}
                Step::Points(points) => draws.extend(self.point_draw(points, canvas)),
                Step::Triangles(triangles) => draws.extend(self.triangle_draws(triangles, canvas)),
                Step::Lines(lines) => {
                    if let Some(buffers) = canvas.gpu_mesh.lines_of(lines) {
                        draws.extend(self.primitive_draws(
                            buffers,
                            PrimitiveKind::Lines,
                            lines.width_pixels,
                            canvas.target,
                        ));
                    }
                }
                Step::Marks => {
                    if let Some(marks) = canvas.extras.marks {
                        let width = scene.whole_pixels(2);
                        draws.extend(self.primitive_draws(marks, PrimitiveKind::Lines, width, canvas.target));
                    }
                }
            }
        }
        draws
    }

    fn triangle_draws(&mut self, step: &TriangleStep, canvas: &mut Canvas) -> Vec<Draw> {
        let scene = canvas.scene;
        let has_lines = canvas.extras.marks.is_some() || scene.mesh.line_count() + scene.mesh.point_count() > 0;
        let variant = MeshVariant {
            is_behind_lines: has_lines && step.pass != Pass::Ids,
            ..MeshVariant::new(scene, step.pass)
        };
        canvas
            .gpu_mesh
            .triangle_draws(&self.gpu, &mut self.pipelines, scene, step, variant)
    }

    fn point_draw(&mut self, step: &PointStep, canvas: &Canvas) -> Option<Draw> {
        let is_cloud = canvas.scene.mesh.is_cloud();
        let variant = PointsVariant {
            are_squares: step.are_squares,
            is_cloud,
            draws_ids: step.draws_ids,
            shows_depth: is_cloud && canvas.scene.style.overlay == Overlay::Depth,
            samples: canvas.target.samples,
            has_effects: canvas.target.has_effects(),
        };
        let first_id = match &step.points {
            Points::Chunk(range) => range.start as u32,
            Points::Listed(_) => 0,
        };
        Some(Draw {
            pipeline: self.pipelines.for_points(&self.gpu, variant),
            groups: vec![step.group.clone()?],
            vertex_buffers: Vec::new(),
            indices: None,
            elements: 0..variant.corners() * step.points.len() as u32,
            instances: first_id..first_id + 1,
        })
    }

    fn primitive_draws(
        &mut self,
        buffers: &PrimitiveBuffers,
        kind: PrimitiveKind,
        width_pixels: u32,
        target: &Target,
    ) -> Vec<Draw> {
        if buffers.is_empty() {
            return Vec::new();
        }
        let pipeline = self.pipelines.for_primitives(&self.gpu, kind, target);
        buffers.draws(&pipeline, width_pixels)
    }

    fn record_pass(&self, encoder: &mut wgpu::CommandEncoder, canvas: &Canvas, plan: &PassPlan, draws: &[Draw]) {
        let mut pass = canvas.target.begin(encoder, plan);

        let viewport = canvas.scene.frame.viewport;
        let corner = viewport.corner().as_vec2();
        let extent = viewport.extent().as_vec2();
        pass.set_viewport(corner.x, corner.y, extent.x, extent.y, 0.0, 1.0);
        pass.set_scissor_rect(viewport.x, viewport.y, viewport.width, viewport.height);

        pass.set_bind_group(0, &self.uniforms.group, &[]);
        for draw in draws {
            draw.record(&mut pass);
        }
    }
}
