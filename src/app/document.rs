//! The open model, and the commands that wait their turn on it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::recovery::Recovery;
use super::task::{Deferred, Task, Waker};
use crate::Result;
use crate::editor::{Command, Context, Cost, Editor, Outcome, Plan};
use crate::mesh::{Mesh, StandIn};

/// Up to this size, whatever a tool does fits between two frames.
pub const SMALL_MESH: usize = 200_000;
/// Quick enough for a software adapter, and for the CPU renderer.
pub const SMALLEST_STAND_IN: usize = 16_000;

/// What is computed from the mesh only once it is needed.
#[derive(Default)]
struct Derived {
    bvh: Deferred<()>,
    fingerprint: Deferred<u64>,
    adjacency: Deferred<()>,
    normals: Deferred<()>,
    stand_in: Deferred<Option<Arc<StandIn>>>,
}

pub struct Document {
    pub editor: Editor,
    /// `None` for the built-in cube.
    pub path: Option<PathBuf>,
    pub recovery: Option<Recovery>,
    /// The first is running, if there is a task.
    queue: VecDeque<(Command, Context)>,
    task: Option<(Task<Plan>, Instant)>,
    finished: Vec<(Command, Result<Outcome>)>,
    derived: Derived,
    waker: Waker,
}

impl Document {
    pub fn new(editor: Editor, path: Option<PathBuf>, waker: &Waker) -> Self {
        let (queue, finished, derived) = Default::default();
        Self { editor, path, recovery: None, queue, task: None, finished, derived, waker: waker.clone() }
    }

    pub fn name(&self) -> String {
        let name = self.path.as_ref().and_then(|path| path.file_name());
        name.map_or("cube".into(), |name| crate::error::printable(&name.to_string_lossy()))
    }

    /// Edits run in the order in which they were given, each in the context that it was given in.
    pub fn submit(&mut self, command: Command, context: Context) {
        if command.cost() == Cost::Immediate {
            let outcome = self.editor.plan(&command, &context).map(|plan| self.editor.commit(plan, &context));
            return self.finished.push((command, outcome));
        }
        let waiting = self.queue.iter_mut().skip(usize::from(self.task.is_some())).last();
        match (waiting, &command) {
            (Some((Command::Brush(_, path), earlier)), Command::Brush(_, more))
                if context.resumes && earlier.stroke == context.stroke =>
            {
                path.extend(more.iter().skip(1));
            }
            _ => self.queue.push_back((command, context)),
        }
        self.run_queue();
    }

    fn run_queue(&mut self) {
        while let Some((command, context)) = self.queue.front() {
            if self.task.is_none() && self.may_take_long(command) {
                let (editor, command, context) = (self.editor.clone(), command.clone(), *context);
                self.task = Some((Task::spawn(&self.waker, move || editor.plan(&command, &context)), Instant::now()));
            }
            let planned =
                self.task.as_ref().map_or_else(|| Some(self.editor.plan(command, context)), |(task, _)| task.poll());
            let Some((plan, (command, context))) = planned.and_then(|plan| Some((plan, self.queue.pop_front()?)))
            else {
                return;
            };
            self.task = None;
            let outcome = plan.map(|plan| self.editor.commit(plan, &context));
            self.finished.push((command, outcome));
        }
    }

    fn may_take_long(&self, command: &Command) -> bool {
        match command.cost() {
            Cost::Immediate | Cost::Quick => false,
            Cost::GrowsWithMesh => self.editor.mesh().triangle_count() > SMALL_MESH,
            Cost::Slow => true,
        }
    }

    /// The commands that have ended since the last call.
    pub fn take_finished(&mut self) -> Vec<(Command, Result<Outcome>)> {
        self.run_queue();
        std::mem::take(&mut self.finished)
    }

    /// When the window is torn down, the strokes that still wait are carried out and kept for recovery.
    pub fn wind_up(&mut self) {
        while self.is_busy() {
            std::thread::sleep(Duration::from_millis(5));
            self.run_queue();
        }
        self.recovery.iter_mut().for_each(|recovery| recovery.keep_now(&self.editor));
    }

    pub fn is_busy(&self) -> bool {
        !self.queue.is_empty()
    }

    pub fn busy_for(&self) -> Option<Duration> {
        self.task.as_ref().map(|(_, since)| since.elapsed())
    }

    pub fn replace_geometry(&mut self, mesh: Arc<Mesh>) {
        self.editor.replace_geometry(mesh);
        self.derived = Derived::default();
    }

    /// Starts what painting will need. Until the BVH is there, picks scan.
    pub fn prepare_to_paint(&mut self) {
        let (picker, mesh) = (self.editor.picker.clone(), self.editor.picker.mesh().clone());
        self.derived.fingerprint.request(&self.waker, move || mesh.fingerprint());
        self.derived.bvh.request(&self.waker, move || picker.prepare());
    }

    pub fn has_adjacency(&mut self) -> bool {
        let mesh = self.editor.picker.mesh().clone();
        self.derived.adjacency.request(&self.waker, move || mesh.prepare_adjacency()).is_some()
    }

    pub fn has_smooth_normals(&mut self) -> bool {
        let mesh = self.editor.picker.mesh().clone();
        mesh.has_smooth_normals()
            || mesh.triangle_count() <= SMALL_MESH
            || self.derived.normals.request(&self.waker, move || _ = mesh.computed_normals()).is_some()
    }

    /// `None` while it is being built. The first request decides its size.
    pub fn stand_in(&mut self, triangles: usize) -> Option<Arc<StandIn>> {
        let mesh = self.editor.picker.mesh().clone();
        self.derived.stand_in.request(&self.waker, move || StandIn::new(&mesh, triangles).map(Arc::new))?.clone()
    }
}
