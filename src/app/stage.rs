//! The cached picture of the scene, and the choice of how to bring it up to date without holding up the window.
//!
//! Hovering and panels never redraw the mesh. When a full frame is measured to be slow, a moving view shows a
//! simplified stand-in, a resting one is refined in instalments, and paint redraws only the blocks that changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::document::{SMALL_MESH, SMALLEST_STAND_IN};
use crate::Result;
use crate::gpu::{Extras, Gpu, GpuMesh, Job, PrimitiveBuffers, Renderer, Target};
use crate::mesh::{EdgeFault, Mesh, Rgba, StandIn};
use crate::scene::{BlockRevision, Samples, Scene, Style};
use crate::space::Frame;

/// The longest that a frame, or one instalment of it, should take.
const FRAME_SECONDS: f64 = 0.04;
/// Less than this is mostly the fixed cost of a frame, and says nothing about the triangles.
const LEAST_WORK: usize = 50_000;
/// How long the view must be still before full detail is worth starting.
const REST: Duration = Duration::from_millis(90);

pub fn fault_color(fault: EdgeFault) -> Rgba {
    match fault {
        EdgeFault::Open => [255, 214, 10, 255],
        EdgeFault::NonManifold => [255, 55, 95, 255],
        EdgeFault::Flipped => [60, 200, 255, 255],
    }
}

/// Everything but colours: if any of this changes, the whole picture does.
#[derive(Clone, Copy, PartialEq)]
struct Look {
    frame: Frame,
    style: Style,
    visibility_revision: u64,
    has_grid: bool,
    has_marks: bool,
}

/// A picture, with the state of each block's colours when it was begun.
#[derive(Default)]
struct Canvas {
    target: Option<Target>,
    content: Option<(Look, Vec<BlockRevision>)>,
}

pub struct Request<'a> {
    pub scene: Scene<'a>,
    pub grid: Option<&'a dyn Fn() -> Vec<crate::gpu::ColoredVertex>>,
    pub marks_edge_faults: bool,
    pub stand_in: Option<Arc<StandIn>>,
}

pub struct Stage {
    renderer: Renderer,
    full_mesh: Option<GpuMesh>,
    simple_mesh: Option<GpuMesh>,
    full: Canvas,
    simple: Canvas,
    shows_simple: bool,
    /// What is left of the full picture.
    job: Option<Job>,
    is_behind: bool,
    look: Option<(Look, Instant)>,
    grid: Option<PrimitiveBuffers>,
    marks: Option<PrimitiveBuffers>,
    /// `None` until a large mesh has been timed.
    seconds_per_triangle: Option<f64>,
    has_been_slow: bool,
}

impl Stage {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            renderer: Renderer::new(gpu.clone()),
            full_mesh: None,
            simple_mesh: None,
            full: Canvas::default(),
            simple: Canvas::default(),
            shows_simple: false,
            job: None,
            is_behind: false,
            look: None,
            grid: None,
            marks: None,
            seconds_per_triangle: None,
            has_been_slow: false,
        }
    }

    pub fn picture(&self) -> Option<&Target> {
        if self.shows_simple { &self.simple } else { &self.full }.target.as_ref()
    }

    pub fn is_simplified(&self) -> bool {
        self.shows_simple
    }

    /// How many triangles a stand-in should have, once frames of this mesh have proved slow.
    pub fn stand_in_size(&self, mesh: &Arc<Mesh>) -> Option<usize> {
        (self.has_been_slow && self.holds(mesh))
            .then(|| (self.triangle_budget(mesh) / 16).clamp(SMALLEST_STAND_IN, 2 * SMALL_MESH))
    }

    fn holds(&self, mesh: &Arc<Mesh>) -> bool {
        self.full_mesh.as_ref().is_some_and(|gpu_mesh| Arc::ptr_eq(&gpu_mesh.mesh, mesh))
    }

    /// When [`Stage::update`] has more to do, even if nothing changes.
    pub fn next_work(&self) -> Option<Instant> {
        let when = self.look.filter(|_| self.shows_simple).map_or_else(Instant::now, |(_, since)| since + REST);
        (self.job.is_some() || self.is_behind).then_some(when)
    }

    pub fn update(&mut self, request: &Request) -> Result<()> {
        let scene = &request.scene;
        if !self.holds(scene.mesh) {
            (self.full_mesh, self.simple_mesh) = (Some(GpuMesh::new(scene.mesh)), None);
            (self.full, self.simple, self.look, self.marks, self.has_been_slow) = Default::default();
        }
        let look = Look {
            frame: scene.frame,
            style: scene.style,
            visibility_revision: scene.paint.visibility_revision(),
            has_grid: request.grid.is_some(),
            has_marks: request.marks_edge_faults,
        };
        let stamps: Vec<_> = (0..scene.mesh.block_bounds.len()).map(|block| scene.block_revision(block)).collect();
        let has_moved = self.look.is_none_or(|(last, _)| last != look);
        if has_moved {
            (self.look, self.job) = (Some((look, Instant::now())), None);
            self.prepare_lines(request);
        }
        if self.job.is_none() {
            (self.job, self.is_behind) = (self.plan(scene, look, &stamps)?, false);
        }
        let Some(left) = self.job.as_ref().map(Job::work_left) else { return Ok(()) };

        let is_slow = left > self.triangle_budget(scene.mesh);
        self.has_been_slow |= is_slow && self.seconds_per_triangle.is_some();
        if let Some(stand_in) = request.stand_in.as_ref().filter(|_| is_slow && (has_moved || self.shows_simple)) {
            let was_stale = self.draw_stand_in(scene, stand_in, look, stamps)?;
            if was_stale || self.look.is_some_and(|(_, since)| since.elapsed() < REST) {
                return Ok(());
            }
        } else {
            self.shows_simple = false;
        }
        self.advance(scene);
        Ok(())
    }

    fn prepare_lines(&mut self, request: &Request) {
        let (gpu, mesh) = (&self.renderer.gpu, request.scene.mesh);
        self.grid = request.grid.map(|lines| PrimitiveBuffers::new(gpu, lines().into_iter()));
        self.marks = request.marks_edge_faults.then(|| {
            let ends = |&(vertices, fault): &([u32; 2], EdgeFault)| {
                vertices.map(|vertex| (mesh.position(vertex), fault_color(fault)))
            };
            self.marks
                .take()
                .unwrap_or_else(|| PrimitiveBuffers::on_mesh(gpu, mesh, mesh.edge_faults().iter().flat_map(ends)))
        });
    }

    /// The drawing that would bring the full picture up to date, if it is not.
    fn plan(&mut self, scene: &Scene, look: Look, stamps: &[BlockRevision]) -> Result<Option<Job>> {
        let is_finished = !self.shows_simple;
        let canvas = &mut self.full;
        Target::reuse(&mut canvas.target, &self.renderer.gpu, scene.frame.size, scene.style.samples)?;
        let drawn = canvas.content.replace((look, stamps.to_vec())).filter(|(old, _)| *old == look && is_finished);
        Ok(match drawn {
            Some((_, old)) if old == stamps => None,
            Some((_, old)) if self.has_been_slow && !scene.mesh.has_transparency() => {
                Some(Job::repaint(scene, |block| old[block] != stamps[block]))
            }
            _ => Some(Job::colors(&self.renderer.gpu, scene)),
        })
    }

    fn triangle_budget(&self, mesh: &Mesh) -> usize {
        match self.seconds_per_triangle {
            _ if mesh.element_count() <= SMALL_MESH => usize::MAX,
            None => SMALL_MESH,
            Some(seconds) => ((FRAME_SECONDS / seconds) as usize).max(LEAST_WORK),
        }
    }

    fn advance(&mut self, scene: &Scene) {
        // However fast the GPU, filling its buffers takes the CPU's time.
        const MOST_UPLOADED: usize = 1_500_000;
        let budget = self.triangle_budget(scene.mesh);
        let (Some(job), Some(gpu_mesh), Some(target)) = (&mut self.job, &mut self.full_mesh, &self.full.target) else {
            return;
        };
        let (before, extras) = (job.work_done, Extras { backdrop: self.grid.as_ref(), marks: self.marks.as_ref() });
        let missing = gpu_mesh.triangles_missing_for(job);
        let budget = if missing > MOST_UPLOADED { budget.min(MOST_UPLOADED) } else { budget };
        job.is_watched = !self.shows_simple;
        let begun = Instant::now();
        let submission = self.renderer.advance(job, (scene, extras), gpu_mesh, target, budget);
        // Uploading happens once, so it says nothing about later frames.
        let (work, started) = (
            job.work_done - before,
            if gpu_mesh.triangles_missing_for(job) < missing { Instant::now() } else { begun },
        );
        if scene.mesh.element_count() > SMALL_MESH && work >= LEAST_WORK {
            self.renderer.gpu.wait(Some(submission));
            self.seconds_per_triangle = Some(started.elapsed().as_secs_f64() / work as f64);
        }
        if job.is_done() {
            (self.job, self.shows_simple) = (None, false);
            // Paint that changed while the instalments were drawn is caught up with next.
            let stamps = self.full.content.iter().flat_map(|(_, stamps)| stamps);
            self.is_behind = stamps.enumerate().any(|(block, stamp)| scene.block_revision(block) != *stamp);
        }
    }

    /// Returns whether it had to be drawn again.
    fn draw_stand_in(
        &mut self,
        scene: &Scene,
        stand_in: &StandIn,
        look: Look,
        stamps: Vec<BlockRevision>,
    ) -> Result<bool> {
        let canvas = &mut self.simple;
        let target = Target::reuse(&mut canvas.target, &self.renderer.gpu, scene.frame.size, Samples::One)?;
        let content = Some((look, stamps));
        self.shows_simple = true;
        if canvas.content == content {
            return Ok(false);
        }
        canvas.content = content;
        let mut scene = scene.simplified(stand_in);
        scene.style.samples = Samples::One;
        let gpu_mesh = self.simple_mesh.get_or_insert_with(|| GpuMesh::new(&stand_in.mesh));
        let extras = Extras { backdrop: self.grid.as_ref(), marks: None };
        let mut job = Job::colors(&self.renderer.gpu, &scene);
        self.renderer.advance(&mut job, (&scene, extras), gpu_mesh, target, usize::MAX);
        Ok(true)
    }
}
