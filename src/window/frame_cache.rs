//! The cached picture of the scene, and the choice of how to bring it up to date without holding up the window.
//!
//! Hovering and panels never redraw the mesh. When a full frame is measured to be slow, a moving view shows a
//! simplified proxy, a resting one is refined over several frames, and paint redraws only the blocks that changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::pace::{LEAST_WORK, Pace};
use crate::Result;
use crate::app::{SMALL_MESH, SMALLEST_PROXY};
use crate::gpu::{Canvas, ColoredVertex, Extras, FrameBudget, Gpu, GpuMesh, Job, PrimitiveBuffers, Renderer, Target};
use crate::mesh::{Mesh, Proxy};
use crate::scene::{BlockRevision, Samples, Scene, Style, grid};
use crate::space::{Frame, View};

/// How long the view must be still before full detail is worth starting.
const REST: Duration = Duration::from_millis(90);
/// How often a picture that is still filling is shown.
const PROGRESS_PAUSE: Duration = Duration::from_millis(250);

pub struct Request<'a> {
    pub scene: Scene<'a>,
    /// The view to draw a ground grid for.
    pub grid_for: Option<&'a View>,
    pub marks_edge_faults: bool,
    pub proxy: Option<&'a Proxy>,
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

impl ViewKey {
    fn of(request: &Request) -> Self {
        let scene = &request.scene;
        Self {
            frame: scene.frame,
            style: scene.style,
            visibility_revision: scene.paint.visibility_revision(),
            has_grid: request.grid_for.is_some(),
            has_marks: request.marks_edge_faults,
            shader_revision: scene.shader.map(|shader| shader.revision),
            seconds: scene.seconds,
        }
    }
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
    last_shown: Instant,
    grid: Option<PrimitiveBuffers>,
    marks: Option<PrimitiveBuffers>,
    has_been_slow: bool,
    /// The GPU has no room for the full mesh.
    is_too_large: bool,
}

/// The renderer, and how fast it has proved to be.
struct TimedRenderer {
    renderer: Renderer,
    pace: Pace,
}

pub struct FrameCache {
    timed: TimedRenderer,
    cache: Option<MeshCache>,
}

impl FrameCache {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            timed: TimedRenderer {
                renderer: Renderer::new(gpu.clone()),
                pace: Pace::new(),
            },
            cache: None,
        }
    }

    pub fn picture(&self) -> Option<&Target> {
        let cache = self.cache.as_ref()?;
        if cache.shows_simple {
            cache.simple.target.as_ref()
        } else {
            cache.full.target.as_ref()
        }
    }

    pub fn is_on_software(&self) -> bool {
        self.timed.renderer.gpu.is_software()
    }

    pub fn is_simplified(&self) -> bool {
        self.cache.as_ref().is_some_and(|cache| cache.shows_simple)
    }

    /// How many triangles a proxy should have, once frames of this mesh have proved slow.
    pub fn proxy_size(&self, mesh: &Arc<Mesh>) -> Option<usize> {
        let is_slow = self
            .cache
            .as_ref()
            .is_some_and(|cache| cache.holds(mesh) && cache.has_been_slow);
        // On a software adapter the timings are partly of culling, which a proxy does not get.
        let largest = if self.is_on_software() {
            SMALLEST_PROXY
        } else {
            2 * SMALL_MESH
        };
        is_slow.then(|| (self.timed.pace.safe_work() / 16).clamp(SMALLEST_PROXY, largest))
    }

    /// When [`FrameCache::update`] has more to do, even if nothing changes.
    pub fn next_work(&self) -> Option<Instant> {
        let cache = self
            .cache
            .as_ref()
            .filter(|cache| cache.job.is_some() || cache.is_behind)?;
        Some(if cache.shows_simple {
            cache.last_moved + REST
        } else {
            Instant::now()
        })
    }

    pub fn note_frame(&mut self, time: Duration) {
        self.timed.pace.note_frame(time);
    }

    /// Frees the model's buffers, and shows only its proxy from now on. False if it does so already.
    pub fn give_up_full_detail(&mut self) -> bool {
        let Some(cache) = &mut self.cache else { return false };
        if cache.is_too_large {
            return false;
        }
        *cache = MeshCache {
            is_too_large: true,
            has_been_slow: true,
            shows_simple: true,
            ..MeshCache::new(&cache.full_mesh.mesh)
        };
        true
    }

    pub fn update(&mut self, request: &Request) -> Result<()> {
        let mesh = request.scene.mesh;
        self.cache.take_if(|cache| !cache.holds(mesh));
        self.cache
            .get_or_insert_with(|| MeshCache::new(mesh))
            .update(request, &mut self.timed)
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
            last_shown: Instant::now(),
            grid: None,
            marks: None,
            has_been_slow: false,
            is_too_large: false,
        }
    }

    fn holds(&self, mesh: &Arc<Mesh>) -> bool {
        Arc::ptr_eq(&self.full_mesh.mesh, mesh)
    }

    fn update(&mut self, request: &Request, timed: &mut TimedRenderer) -> Result<()> {
        let scene = &request.scene;
        let key = ViewKey::of(request);
        let content = Content {
            key,
            blocks: scene.block_revisions(),
        };

        // Another view makes a half-drawn picture useless.
        let has_moved = self.key != Some(key);
        if has_moved {
            self.key = Some(key);
            self.last_moved = Instant::now();
            self.job = None;
            self.prepare_lines(request, &timed.renderer.gpu);
        }
        if self.is_too_large {
            if let Some(proxy) = request.proxy {
                self.draw_proxy(scene, proxy, content, &mut timed.renderer)?;
            }
            return Ok(());
        }
        if self.job.is_none() {
            self.job = self.plan(scene, &content, &timed.renderer.gpu)?;
            self.is_behind = false;
        }
        let Some(job) = &mut self.job else { return Ok(()) };

        // A small mesh is simply drawn. So is the whole of a large one, as long as that is quick.
        let is_large = scene.mesh.geometry.primitive_count() > SMALL_MESH;
        let is_slow = is_large && job.work_left() > timed.pace.most_work();
        // What a repaint has to draw is known only as it goes.
        let is_drawn_at_once = !is_large || (!is_slow && !job.is_repaint());
        let mut budget = if is_large {
            timed.pace.budget(is_drawn_at_once)
        } else {
            FrameBudget::ALL
        };
        job.may_be_repainted = is_large;
        self.has_been_slow |= is_slow && timed.pace.is_known();

        let wants_proxy = is_slow && (has_moved || self.shows_simple);
        if wants_proxy && let Some(proxy) = request.proxy {
            let was_stale = self.draw_proxy(scene, proxy, content, &mut timed.renderer)?;
            let is_moving = was_stale || self.last_moved.elapsed() < REST;
            if is_moving {
                // Now and then a little of the full mesh is drawn even so, to see whether the GPU has become faster.
                if !timed.pace.take_probe(Instant::now()) {
                    return Ok(());
                }
                budget.work = (budget.work / 2).max(LEAST_WORK);
            }
        } else {
            self.shows_simple = false;
        }

        self.choose_whether_to_show(has_moved, is_drawn_at_once, &mut budget);
        self.advance(scene, timed, budget);
        Ok(())
    }

    /// Without a proxy, a picture that takes many frames is shown while it fills.
    fn choose_whether_to_show(&mut self, has_moved: bool, is_drawn_at_once: bool, budget: &mut FrameBudget) {
        let is_progress_due = !is_drawn_at_once && self.last_shown.elapsed() > PROGRESS_PAUSE;
        let is_watched = !self.shows_simple && (has_moved || is_progress_due);
        if is_watched {
            self.last_shown = Instant::now();
        }
        // Showing takes most of such a frame's time.
        if is_watched && !has_moved {
            budget.work = LEAST_WORK / 4;
        }
        if let Some(job) = &mut self.job {
            job.is_watched = is_watched;
        }
    }

    fn prepare_lines(&mut self, request: &Request, gpu: &Gpu) {
        self.grid = request.grid_for.map(|view| {
            let ends = grid::line_ends(
                view,
                request.scene.style.background.is_light(),
                request.scene.whole_pixels(1),
            );
            PrimitiveBuffers::new(
                gpu,
                ends.into_iter()
                    .map(|(position, color)| ColoredVertex { position, color }),
            )
        });
        if !request.marks_edge_faults {
            self.marks = None;
        } else if self.marks.is_none() {
            let mesh = request.scene.mesh;
            let faults = mesh.adjacency.edge_faults().iter();
            let ends =
                faults.flat_map(|(ends, fault)| ends.map(|vertex| (mesh.position(vertex), fault.color().opaque())));
            self.marks = Some(PrimitiveBuffers::on_mesh(gpu, mesh, ends));
        }
    }

    /// The drawing that would bring the full picture up to date, if it is not.
    fn plan(&mut self, scene: &Scene, content: &Content, gpu: &Gpu) -> Result<Option<Job>> {
        Target::reuse(&mut self.full.target, gpu, scene)?;
        let old = self.full.content.replace(content.clone());
        let old = match old {
            Some(old) if old.key == content.key && !self.shows_simple => old,
            _ => return Ok(Some(Job::colors(gpu, scene))),
        };
        // The view is the same, so only paint can differ. Each block's stamp says whether it does.
        if old.blocks == content.blocks {
            Ok(None)
        } else if self.has_been_slow && !scene.mesh.materials.has_transparency() && scene.shader.is_none() {
            Ok(Some(Job::repaint(gpu, scene, |block| {
                old.blocks[block] != content.blocks[block]
            })))
        } else {
            Ok(Some(Job::colors(gpu, scene)))
        }
    }

    fn advance(&mut self, scene: &Scene, timed: &mut TimedRenderer, budget: FrameBudget) {
        let (Some(job), Some(target)) = (&mut self.job, &self.full.target) else {
            return;
        };
        let extras = Extras {
            backdrop: self.grid.as_ref(),
            marks: self.marks.as_ref(),
        };
        let started = Instant::now();
        let mut canvas = Canvas {
            scene,
            extras,
            gpu_mesh: &mut self.full_mesh,
            target,
        };
        let submitted = timed.renderer.advance(job, &mut canvas, budget);
        // Submissions must not pile up in the GPU's queue. A whole frame that is known to be quick is not timed.
        if scene.mesh.geometry.primitive_count() > SMALL_MESH && (timed.pace.is_in_doubt() || !job.is_done()) {
            timed.renderer.gpu.wait_briefly();
            if submitted.recurring_work >= LEAST_WORK / 2 && !submitted.has_compiled {
                timed.pace.record(
                    submitted.recurring_work,
                    started.elapsed().saturating_sub(submitted.upload_time),
                );
            }
        }
        if job.is_done() {
            log::debug!("GPU bytes a triangle: {:.1}", self.full_mesh.bytes_per_triangle());
            self.job = None;
            self.shows_simple = false;
            self.is_behind = self
                .full
                .content
                .as_ref()
                .is_some_and(|drawn| drawn.blocks != scene.block_revisions());
        }
    }

    /// Returns whether it had to be drawn again.
    fn draw_proxy(&mut self, scene: &Scene, proxy: &Proxy, content: Content, renderer: &mut Renderer) -> Result<bool> {
        let mut scene = scene.simplified(proxy);
        scene.style.samples = Samples::One;
        let target = Target::reuse(&mut self.simple.target, &renderer.gpu, &scene)?;
        self.shows_simple = true;
        if self.simple.content.as_ref() == Some(&content) {
            return Ok(false);
        }
        self.simple.content = Some(content);
        let gpu_mesh = self.simple_mesh.get_or_insert_with(|| GpuMesh::new(&proxy.mesh));
        let extras = Extras {
            backdrop: self.grid.as_ref(),
            marks: None,
        };
        let mut job = Job::colors(&renderer.gpu, &scene);
        renderer.advance(
            &mut job,
            &mut Canvas {
                scene: &scene,
                extras,
                gpu_mesh,
                target,
            },
            FrameBudget::ALL,
        );
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Editor;
    use crate::space::ViewOptions;

    #[test]
    fn without_room_for_the_model_its_proxy_stays_on_show() {
        let editor = Editor::new(Mesh::rippled_sheet(100), &ViewOptions::default()).unwrap();
        let gpu = crate::gpu::adapters::headless().unwrap();
        let mut cache = FrameCache::new(&gpu);
        let request = |proxy| Request {
            scene: editor.scene(),
            grid_for: None,
            marks_edge_faults: false,
            proxy,
        };
        cache.update(&request(None)).unwrap();
        assert!(!cache.is_simplified() && cache.proxy_size(editor.shared_mesh()).is_none());

        assert!(cache.give_up_full_detail() && !cache.give_up_full_detail());
        let proxy = Proxy::new(editor.mesh(), cache.proxy_size(editor.shared_mesh()).unwrap()).unwrap();
        for _ in 0..2 {
            cache.update(&request(Some(&proxy))).unwrap();
            assert!(cache.is_simplified() && cache.picture().is_some() && cache.next_work().is_none());
            std::thread::sleep(2 * REST);
        }
        gpu.check().unwrap();
    }
}
