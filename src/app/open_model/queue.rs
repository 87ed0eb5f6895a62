//! Commands that wait their turn on the editor. They run in the order given, each in the context that it was given in.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::derived::SMALL_MESH;
use crate::app::task::{Task, Waker};
use crate::editor::{Command, Context, Cost, Editor, Outcome, Plan};
use crate::{Error, Result};

struct Job {
    command: Command,
    context: Context,
}

/// A job that is being planned on another thread.
struct Running {
    /// `None` for work that no command asked for.
    job: Option<Job>,
    task: Task<Plan>,
    since: Instant,
}

pub struct Finished {
    pub command: Command,
    pub outcome: Result<Outcome>,
}

pub struct CommandQueue {
    running: Option<Running>,
    waiting: VecDeque<Job>,
    finished: Vec<Finished>,
    failed_rewrite: Option<Error>,
    waker: Waker,
}

impl CommandQueue {
    pub fn new(waker: &Waker) -> Self {
        Self {
            running: None,
            waiting: VecDeque::new(),
            finished: Vec::new(),
            failed_rewrite: None,
            waker: waker.clone(),
        }
    }

    pub fn submit(&mut self, editor: &mut Editor, command: Command, context: Context) {
        let job = Job { command, context };
        if job.command.cost() == Cost::Immediate {
            let plan = editor.plan(&job.command, &job.context);
            self.commit(editor, job, plan);
            return;
        }
        let is_absorbed = self.waiting.back_mut().is_some_and(|last| last.absorb(&job));
        if !is_absorbed {
            self.waiting.push_back(job);
        }
        self.run(editor);
    }

    /// Goes as far as it can without waiting.
    pub fn run(&mut self, editor: &mut Editor) {
        self.commit_running_if_done(editor);
        while self.running.is_none()
            && let Some(job) = self.waiting.pop_front()
        {
            self.start(editor, job);
        }
    }

    fn commit_running_if_done(&mut self, editor: &mut Editor) {
        let Some(running) = self.running.take() else { return };
        let Some(plan) = running.task.poll() else {
            self.running = Some(running);
            return;
        };
        match (running.job, plan) {
            (Some(job), plan) => {
                log_time(&job.command, running.since);
                self.commit(editor, job, plan);
            }
            (None, Ok(plan)) => drop(editor.commit(plan, &editor.context())),
            (None, Err(error)) => self.failed_rewrite = Some(error),
        }
    }

    /// A quick job also ends here. Any other is planned on another thread, with a cheap copy of the editor.
    fn start(&mut self, editor: &mut Editor, job: Job) {
        let started = Instant::now();
        if !may_take_long(&job, editor) {
            let plan = editor.plan(&job.command, &job.context);
            log_time(&job.command, started);
            self.commit(editor, job, plan);
            return;
        }
        let copy = editor.clone();
        let command = job.command.clone();
        let context = job.context;
        let task = Task::spawn(&self.waker, move || plan_in_full(copy, &command, &context));
        self.running = Some(Running {
            job: Some(job),
            task,
            since: started,
        });
    }

    /// A change to all of the paint, which runs before any command that is given later. The queue must be idle.
    pub fn rewrite(&mut self, editor: &mut Editor, change: impl FnOnce(&mut Editor) + Send + 'static) {
        if editor.mesh().element_count() <= SMALL_MESH {
            change(editor);
            return;
        }
        let copy = editor.clone();
        let task = Task::spawn(&self.waker, move || {
            Ok(copy.into_plan(|copy| {
                change(copy);
                Outcome::default()
            }))
        });
        self.running = Some(Running {
            job: None,
            task,
            since: Instant::now(),
        });
    }

    pub fn take_failed_rewrite(&mut self) -> Option<Error> {
        self.failed_rewrite.take()
    }

    pub fn is_rewriting(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.job.is_none())
    }

    fn commit(&mut self, editor: &mut Editor, job: Job, plan: Result<Plan>) {
        let outcome = plan.map(|plan| editor.commit(plan, &job.context));
        self.finished.push(Finished {
            command: job.command,
            outcome,
        });
    }

    /// The commands that have ended since the last call.
    pub fn take_finished(&mut self) -> Vec<Finished> {
        std::mem::take(&mut self.finished)
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn busy_for(&self) -> Option<Duration> {
        self.running.as_ref().map(|running| running.since.elapsed())
    }
}

impl Job {
    /// Joins the next step of a brush stroke onto this one, so that a slow mesh does not fall ever further behind.
    fn absorb(&mut self, next: &Self) -> bool {
        let is_same_stroke = next.context.resumes && next.context.stroke == self.context.stroke;
        if is_same_stroke && let (Command::Brush(_, path), Command::Brush(_, more)) = (&mut self.command, &next.command)
        {
            path.extend(more.iter().skip(1));
            return true;
        }
        false
    }
}

fn log_time(command: &Command, started: Instant) {
    log::debug!(
        "{}: {:.2} ms",
        command.word().unwrap_or("command"),
        started.elapsed().as_secs_f64() * 1e3
    );
}

/// A large edit is committed here as well, to a copy of the paint.
fn plan_in_full(editor: Editor, command: &Command, context: &Context) -> Result<Plan> {
    let plan = editor.plan(command, context)?;
    if editor.size_of(&plan) <= SMALL_MESH {
        return Ok(plan);
    }
    Ok(editor.into_plan(|copy| copy.commit(plan, context)))
}

fn may_take_long(Job { command, context }: &Job, editor: &Editor) -> bool {
    // These two cost as much as the step that they take.
    if matches!(command, Command::Undo) {
        return editor.size_of(&Plan::Undo) > SMALL_MESH;
    }
    if matches!(command, Command::Redo) {
        return editor.size_of(&Plan::Redo) > SMALL_MESH;
    }
    match command.cost() {
        Cost::Immediate | Cost::Quick => false,
        Cost::GrowsWithMesh => {
            editor.mesh().element_count() > SMALL_MESH || context.detail.is_some() || editor.paint().has_pieces()
        }
        Cost::Slow => true,
    }
}
