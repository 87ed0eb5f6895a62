//! Commands that wait their turn on the editor. They run in the order given, each in the context that it was given in.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::derived::SMALL_MESH;
use super::task::{Task, Waker};
use crate::Result;
use crate::editor::{Command, Context, Cost, Editor, Outcome, Plan};

struct Job {
    command: Command,
    context: Context,
}

/// A job that is being planned on another thread.
struct Running {
    job: Job,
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
    waker: Waker,
}

impl CommandQueue {
    pub fn new(waker: &Waker) -> Self {
        Self { running: None, waiting: VecDeque::new(), finished: Vec::new(), waker: waker.clone() }
    }

    pub fn submit(&mut self, editor: &mut Editor, command: Command, context: Context) {
        let job = Job { command, context };
        if job.command.cost() == Cost::Immediate {
            let plan = editor.plan(&job.command, &job.context);
            self.commit(editor, job, plan);
            return;
        }
        if !self.waiting.back_mut().is_some_and(|last| last.absorb(&job)) {
            self.waiting.push_back(job);
        }
        self.run(editor);
    }

    /// Goes as far as it can without waiting.
    pub fn run(&mut self, editor: &mut Editor) {
        if let Some(running) = self.running.take() {
            match running.task.poll() {
                Some(plan) => self.commit(editor, running.job, plan),
                None => self.running = Some(running),
            }
        }
        while self.running.is_none()
            && let Some(job) = self.waiting.pop_front()
        {
            let started = Instant::now();
            if may_take_long(&job.command, editor) {
                let (editor, command, context) = (editor.clone(), job.command.clone(), job.context);
                let task = Task::spawn(&self.waker, move || editor.plan(&command, &context));
                self.running = Some(Running { job, task, since: started });
            } else {
                let word = job.command.word().unwrap_or("command");
                let plan = editor.plan(&job.command, &job.context);
                self.commit(editor, job, plan);
                log::debug!("{word}: {:.2} ms", started.elapsed().as_secs_f64() * 1e3);
            }
        }
    }

    fn commit(&mut self, editor: &mut Editor, job: Job, plan: Result<Plan>) {
        let outcome = plan.map(|plan| editor.commit(plan, &job.context));
        self.finished.push(Finished { command: job.command, outcome });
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

fn may_take_long(command: &Command, editor: &Editor) -> bool {
    match command.cost() {
        Cost::Immediate | Cost::Quick => false,
        Cost::GrowsWithMesh => editor.mesh().triangle_count() > SMALL_MESH,
        Cost::Slow => true,
    }
}
