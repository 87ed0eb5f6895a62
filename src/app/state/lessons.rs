//! Beginning, following and leaving a lesson.

use std::path::Path;

use super::{ActiveLesson, App};
use crate::Result;
use crate::app::action::Action;
use crate::app::files::saving;
use crate::app::lesson::{Lesson, LessonRun, Surroundings};
use crate::app::notices::Severity;
use crate::app::open_model::probes::Probes;
use crate::app::open_model::queue::Finished;
use crate::app::open_model::workspace::Workspace;
use crate::app::{Goal, Reply, Standing};

/// The keys that go through a folder go through the steps, and a reload reads the lesson again.
pub fn meaning_within(run: &LessonRun, action: Action) -> Action {
    match action {
        Action::NextFile => match run.following_lesson() {
            _ if !run.is_last_step() => Action::GoToLessonStep(run.place() + 1),
            Some(next) => Action::BeginLesson(next.name.into()),
            None => Action::GoToLessonStep(run.place()),
        },
        Action::PreviousFile => Action::GoToLessonStep(run.place().saturating_sub(1)),
        Action::Reload => Action::ReloadLesson,
        other => other,
    }
}

impl App {
    pub fn lesson(&self) -> Option<&LessonRun> {
        self.active_lesson.as_ref().map(|active| &active.run)
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings {
            area: self.session.area(),
            background: self.launch().background.unwrap_or(self.settings().style().background),
            check_shader: self.launch().check_shader,
            waker: self.waker().clone(),
        }
    }

    pub(super) fn begin_lesson(&mut self, name: &Path) -> Result<()> {
        let run = LessonRun::begin(Lesson::open(name)?, &self.surroundings())?;
        self.enter(run);
        Ok(())
    }

    pub(super) fn begin_lesson_or_say_why(&mut self, name: &Path) {
        if let Err(error) = self.begin_lesson(name) {
            self.session.notices_mut().add(Severity::Error, error);
        }
    }

    fn enter(&mut self, run: LessonRun) {
        self.leave_lesson();
        self.in_workspace(Workspace::cancel_gesture);
        let own_tool = std::mem::replace(&mut self.tool, run.tool);
        let own_panels = std::mem::replace(&mut self.panels, run.panels.clone());
        self.active_lesson = Some(ActiveLesson {
            run,
            own_tool,
            own_panels,
        });
    }

    pub(super) fn go_to_lesson_step(&mut self, place: usize) {
        self.change_step(|run, surroundings| run.at_step(place, surroundings));
    }

    /// A fault in the file leaves the step as it is.
    pub(super) fn reload_lesson(&mut self) {
        self.change_step(LessonRun::read_again);
    }

    fn change_step(&mut self, next: impl FnOnce(&LessonRun, &Surroundings) -> Result<LessonRun>) {
        match self.lesson().map(|run| next(run, &self.surroundings())) {
            Some(Ok(run)) => self.enter(run),
            Some(Err(error)) => self.session.notices_mut().add(Severity::Error, error),
            None => {}
        }
    }

    /// A value at which there is no scene, such as a scale of 0, leaves the last one.
    pub(super) fn slide_lesson(&mut self, slider: usize, value: f64) {
        let Some(active) = &mut self.active_lesson else { return };
        let space_before = active.run.panels.observer_space;
        if let Err(error) = active.run.slide_to(slider, value) {
            self.session.notices_mut().add(Severity::Passing, error);
        }
        if active.run.panels.observer_space != space_before {
            self.panels.observer_space = active.run.panels.observer_space;
        }
    }

    pub(super) fn reply(&mut self, reply: &Reply) {
        let Some(ActiveLesson { run, .. }) = &mut self.active_lesson else {
            return;
        };
        let Some(quiz) = &mut run.quiz else { return };
        quiz.judge(reply, run.workspace.editor().view());
        if quiz.standing == Standing::Solved {
            self.settings.remember_solved(run.lesson().key_of(run.step()));
        }
    }

    /// Where a click is the answer, it inspects nothing.
    pub(super) fn reply_by_click(&mut self) {
        let wants_click = self
            .lesson()
            .and_then(LessonRun::quiz)
            .is_some_and(|quiz| matches!(quiz.goal, Goal::Click(_)));
        if wants_click && let Some(at) = self.pointer.position {
            self.in_workspace(|workspace| *workspace.probes_mut() = Probes::default());
            self.reply(&Reply::Clicked(at));
        }
    }

    /// How many of a lesson's exercises are solved, and how many it has.
    pub fn progress_in(&self, lesson: &Lesson) -> (usize, usize) {
        let exercises = || lesson.steps.iter().filter(|step| step.is_exercise());
        (
            exercises()
                .filter(|step| self.settings().solved.contains(&lesson.key_of(step)))
                .count(),
            exercises().count(),
        )
    }

    pub(super) fn leave_lesson(&mut self) {
        if let Some(active) = self.active_lesson.take() {
            self.tool = active.own_tool;
            self.panels = active.own_panels;
        }
    }

    /// Returns whether anything has happened. A question is about the user's own model, so that is shown again.
    pub(super) fn poll_lesson(&mut self) -> bool {
        let Some(active) = &mut self.active_lesson else {
            return false;
        };
        let finished = active.run.workspace.take_finished();
        let has_changed = !finished.is_empty() || self.prompt().is_some();
        for Finished { command, outcome } in finished {
            match outcome {
                Ok(outcome) => saving::report_success(&command, outcome, self.session.notices_mut()),
                Err(error) => self.session.notices_mut().add(Severity::Error, error),
            }
        }
        if self.prompt().is_some() {
            self.leave_lesson();
        }
        has_changed
    }
}
