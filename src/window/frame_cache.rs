//! The cached picture of the scene, and the choice of how to bring it up to date without holding up the window.
//!
//! Hovering and panels never redraw the mesh. When a full frame is measured to be slow, a moving view shows a
//! simplified stand-in, a resting one is refined in instalments, and paint redraws only the blocks that changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Result;
use crate::app::{SMALL_MESH, SMALLEST_STAND_IN};
use crate::gpu::{ColoredVertex, Extras, Gpu, GpuMesh, Job, PrimitiveBuffers, Renderer, Target};
use crate::mesh::{Mesh, StandIn};
use crate::scene::{BlockRevision, Samples, Scene, Style, grid};
use crate::space::{Frame, View};

/// The longest that a frame, or one instalment of it, should take.
const FRAME_SECONDS: f64 = 0.04;
/// Less than this is mostly the fixed cost of a frame, and says nothing about the triangles.
const LEAST_WORK: usize = 50_000;
/// However fast the GPU, filling its buffers takes the CPU's time.
const MOST_UPLOADED: usize = 1_500_000;
/// How long the view must be still before full detail is worth starting.
const REST: Duration = Duration::from_millis(90);

pub struct Request<'a> {
    pub scene: Scene<'a>,
    /// The view to draw a ground grid for.
    pub grid_for: Option<&'a View>,
    pub marks_edge_faults: bool,
    pub stand_in: Option<&'a StandIn>,
}

/// Everything but colours: if any of this changes, the whole picture does.
#[derive(Clone, Copy, PartialEq)]
struct ViewKey {
    frame: Frame,
    style: Style,
    visibility_revision: u64,
    has_grid: bool,
    has_marks: bool,
    shader_revision: Option<u64>,
    seconds: f32,
}

/// What a picture shows, as of when it was begun.
#[derive(Clone, PartialEq)]
struct Content {
    key: ViewKey,
    blocks: Vec<BlockRevision>,
}

#[derive(Default)]
struct CachedPicture {
    target: Option<Target>,
    content: Option<Content>,
}

/// All that belongs to one mesh, and is dropped with it.
struct MeshCache {
    full_mesh: GpuMesh,
    simple_mesh: Option<GpuMesh>,
    full: CachedPicture,
    simple: CachedPicture,
    shows_simple: bool,
    /// What is left of the full picture.
    job: Option<Job>,
    /// The paint changed while the full picture was drawn.
    is_behind: bool,
    key: Option<ViewKey>,
    last_moved: Instant,
    grid: Option<PrimitiveBuffers>,
    marks: Option<PrimitiveBuffers>,
    has_been_slow: bool,
}

/// The renderer, and how fast it has proved to be.
struct TimedRenderer {
    renderer: Renderer,
    /// `None` until a large mesh has been timed.
    seconds_per_triangle: Option<f64>,
}

pub struct FrameCache {
    timed: TimedRenderer,
    cache: Option<MeshCache>,
}

impl FrameCache {
    pub fn new(gpu: &Gpu) -> Self {
        Self { timed: TimedRenderer { renderer: Renderer::new(gpu.clone()), seconds_per_triangle: None }, cache: None }
    }

    pub fn picture(&self) -> Option<&Target> {
        let cache = self.cache.as_ref()?;
        if cache.shows_simple { cache.simple.target.as_ref() } else { cache.full.target.as_ref() }
    }

    pub fn is_on_software(&self) -> bool {
        self.timed.renderer.gpu.is_software()
    }

    pub fn is_simplified(&self) -> bool {
        self.cache.as_ref().is_some_and(|cache| cache.shows_simple)
    }

    /// How many triangles a stand-in should have, once frames of this mesh have proved slow.
    pub fn stand_in_size(&self, mesh: &Arc<Mesh>) -> Option<usize> {
        let is_slow = self.cache.as_ref().is_some_and(|cache| cache.holds(mesh) && cache.has_been_slow);
        is_slow.then(|| (self.timed.triangle_budget(mesh) / 16).clamp(SMALLEST_STAND_IN, 2 * SMALL_MESH))
    }

    /// When [`FrameCache::update`] has more to do, even if nothing changes.
    pub fn next_work(&self) -> Option<Instant> {
        let cache = self.cache.as_ref().filter(|cache| cache.job.is_some() || cache.is_behind)?;
        Some(if cache.shows_simple { cache.last_moved + REST } else { Instant::now() })
    }

    pub fn update(&mut self, request: &Request) -> Result<()> {
        let mesh = request.scene.mesh;
        self.cache.take_if(|cache| !cache.holds(mesh));
        self.cache.get_or_insert_with(|| MeshCache::new(mesh)).update(request, &mut self.timed)
    }
}

impl TimedRenderer {
    fn triangle_budget(&self, mesh: &Mesh) -> usize {
        if mesh.element_count() <= SMALL_MESH {
            return usize::MAX;
        }
        self.seconds_per_triangle.map_or(SMALL_MESH, |seconds| ((FRAME_SECONDS / seconds) as usize).max(LEAST_WORK))
    }
}

impl MeshCache {
    fn new(mesh: &Arc<Mesh>) -> Self {
        Self {
            full_mesh: GpuMesh::new(mesh),
            simple_mesh: None,
            full: CachedPicture::default(),
            simple: CachedPicture::default(),
            shows_simple: false,
            job: None,
            is_behind: false,
            key: None,
            last_moved: Instant::now(),
            grid: None,
            marks: None,
            has_been_slow: false,
        }
    }

    fn holds(&self, mesh: &Arc<Mesh>) -> bool {
        Arc::ptr_eq(&self.full_mesh.mesh, mesh)
    }

    fn update(&mut self, request: &Request, timed: &mut TimedRenderer) -> Result<()> {
        let scene = &request.scene;
        let key = ViewKey {
            frame: scene.frame,
            style: scene.style,
            visibility_revision: scene.paint.visibility_revision(),
            has_grid: request.grid_for.is_some(),
            has_marks: request.marks_edge_faults,
            shader_revision: scene.shader.map(|shader| shader.revision),
            seconds: scene.seconds,
        };
        let content = Content { key, blocks: scene.block_revisions() };
        let has_moved = self.key != Some(key);
        if has_moved {
            self.key = Some(key);
            self.last_moved = Instant::now();
            self.job = None;
            self.prepare_lines(request, &timed.renderer.gpu);
        }
        if self.job.is_none() {
            self.job = self.plan(scene, &content, &timed.renderer.gpu)?;
            self.is_behind = false;
        }
        let Some(work_left) = self.job.as_ref().map(Job::work_left) else { return Ok(()) };

        let is_slow = work_left > timed.triangle_budget(scene.mesh);
        self.has_been_slow |= is_slow && timed.seconds_per_triangle.is_some();
        if let Some(stand_in) = request.stand_in.filter(|_| is_slow && (has_moved || self.shows_simple)) {
            let was_stale = self.draw_stand_in(scene, stand_in, content, &mut timed.renderer)?;
            if was_stale || self.last_moved.elapsed() < REST {
                return Ok(());
            }
        } else {
            self.shows_simple = false;
        }
        self.advance(scene, timed);
        Ok(())
    }

    fn prepare_lines(&mut self, request: &Request, gpu: &Gpu) {
        self.grid = request.grid_for.map(|view| {
            let ends = grid::line_ends(view, request.scene.style.background.is_light());
            PrimitiveBuffers::new(gpu, ends.into_iter().map(|(position, color)| ColoredVertex { position, color }))
        });
        if !request.marks_edge_faults {
            self.marks = None;
        } else if self.marks.is_none() {
            let mesh = request.scene.mesh;
            let faults = mesh.edge_faults().iter();
            let ends =
                faults.flat_map(|(ends, fault)| ends.map(|vertex| (mesh.position(vertex), fault.color().opaque())));
            self.marks = Some(PrimitiveBuffers::on_mesh(gpu, mesh, ends));
        }
    }

    /// The drawing that would bring the full picture up to date, if it is not.
    fn plan(&mut self, scene: &Scene, content: &Content, gpu: &Gpu) -> Result<Option<Job>> {
        Target::reuse(&mut self.full.target, gpu, scene)?;
        let old = self.full.content.replace(content.clone());
        let Some(old) = old.filter(|old| old.key == content.key && !self.shows_simple) else {
            return Ok(Some(Job::colors(gpu, scene)));
        };
        if old.blocks == content.blocks {
            Ok(None)
        } else if self.has_been_slow && !scene.mesh.has_transparency() && scene.shader.is_none() {
            Ok(Some(Job::repaint(scene, |block| old.blocks[block] != content.blocks[block])))
        } else {
            Ok(Some(Job::colors(gpu, scene)))
        }
    }

    fn advance(&mut self, scene: &Scene, timed: &mut TimedRenderer) {
        let (Some(job), Some(target)) = (&mut self.job, &self.full.target) else { return };
        let extras = Extras { backdrop: self.grid.as_ref(), marks: self.marks.as_ref() };
        let missing = self.full_mesh.triangles_missing_for(job);
        let mut budget = timed.triangle_budget(scene.mesh);
        if missing > MOST_UPLOADED {
            budget = budget.min(MOST_UPLOADED);
        }
        job.is_watched = !self.shows_simple;
        let work_before = job.work_done;
        let mut started = Instant::now();
        let submission = timed.renderer.advance(job, (scene, extras), &mut self.full_mesh, target, budget);
        // Uploading happens once, so it says nothing about later frames.
        if self.full_mesh.triangles_missing_for(job) < missing {
            started = Instant::now();
        }
        let work = job.work_done - work_before;
        if scene.mesh.element_count() > SMALL_MESH && work >= LEAST_WORK {
            timed.renderer.gpu.wait(Some(submission));
            timed.seconds_per_triangle = Some(started.elapsed().as_secs_f64() / work as f64);
        }
        if job.is_done() {
            self.job = None;
            self.shows_simple = false;
            self.is_behind = self.full.content.as_ref().is_some_and(|drawn| drawn.blocks != scene.block_revisions());
        }
    }

    /// Returns whether it had to be drawn again.
    fn draw_stand_in(
        &mut self,
        scene: &Scene,
        stand_in: &StandIn,
        content: Content,
        renderer: &mut Renderer,
    ) -> Result<bool> {
        let mut scene = scene.simplified(stand_in);
        scene.style.samples = Samples::One;
        let target = Target::reuse(&mut self.simple.target, &renderer.gpu, &scene)?;
        self.shows_simple = true;
        if self.simple.content.as_ref() == Some(&content) {
            return Ok(false);
        }
        self.simple.content = Some(content);
        let gpu_mesh = self.simple_mesh.get_or_insert_with(|| GpuMesh::new(&stand_in.mesh));
        let extras = Extras { backdrop: self.grid.as_ref(), marks: None };
        let mut job = Job::colors(&renderer.gpu, &scene);
        renderer.advance(&mut job, (&scene, extras), gpu_mesh, target, usize::MAX);
        Ok(true)
    }
}
