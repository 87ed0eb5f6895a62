//! Work on all the models of a folder, in the background.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use crate::Result;
use crate::app::notices::{Notices, Severity};
use crate::app::task::{Task, Waker};
use crate::dataset::{FolderExport, Written, for_each_model, with_model_named};
use crate::formats::label_files::classes::Classes;

/// Inside the models' folder.
pub const USUAL_DESTINATION: &str = "export";

#[derive(Default)]
struct Shared {
    done: AtomicUsize,
    is_cancelled: AtomicBool,
}

#[derive(Default)]
struct Summary {
    written: usize,
    with_unpainted: usize,
    /// Each names its model.
    failures: Vec<String>,
    warnings: Vec<String>,
}

enum Aim {
    /// Into this folder.
    Export(PathBuf),
    UpdateClasses,
}

pub struct FolderJob {
    aim: Aim,
    model_count: usize,
    shared: Arc<Shared>,
    task: Task<Summary>,
}

impl FolderJob {
    pub(crate) fn export(job: FolderExport, models: Arc<[PathBuf]>, waker: &Waker) -> Self {
        let aim = Aim::Export(job.destination.clone());
        let job = Arc::new(job);
        let preparing = job.clone();
        Self::start(
            aim,
            models,
            waker,
            move |models| preparing.prepare(models),
            move |model| job.export(model),
        )
    }

    pub(crate) fn update_classes(classes: Classes, models: Arc<[PathBuf]>, waker: &Waker) -> Self {
        Self::start(
            Aim::UpdateClasses,
            models,
            waker,
            |_| Ok(()),
            move |model| crate::dataset::update_classes(model, &classes),
        )
    }

    fn start(
        aim: Aim,
        models: Arc<[PathBuf]>,
        waker: &Waker,
        prepare: impl FnOnce(&[PathBuf]) -> Result<()> + Send + 'static,
        work: impl Fn(&Path) -> Result<Written> + Send + Sync + 'static,
    ) -> Self {
        let model_count = models.len();
        let shared = Arc::<Shared>::default();
        let progress = shared.clone();
        let task = Task::spawn(waker, move || {
            prepare(&models)?;
            let mut summary = Summary::default();
            for_each_model(&models, work, |model, outcome| {
                match outcome {
                    Ok(exported) => {
                        summary.written += usize::from(exported.outcome.written.is_some());
                        summary.with_unpainted += usize::from(exported.outcome.summary.is_some());
                        summary.warnings.extend(
                            exported
                                .warnings
                                .iter()
                                .map(|warning| format!("{}: {warning}", model.display())),
                        );
                    }
                    Err(error) => summary.failures.push(with_model_named(model, &error)),
                }
                progress.done.fetch_add(1, Relaxed);
                if progress.is_cancelled.load(Relaxed) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            Ok(summary)
        });
        Self {
            aim,
            model_count,
            shared,
            task,
        }
    }

    /// How many models are done, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.shared.done.load(Relaxed), self.model_count)
    }

    pub(crate) fn cancel(&self) {
        self.shared.is_cancelled.store(true, Relaxed);
    }

    /// Lets the files that are being written come to an end, so that none is left half done.
    pub(crate) fn shut_down(self) {
        self.cancel();
        self.task.wait(Duration::from_secs(30));
    }

    /// Returns whether it has ended, which it then reports.
    pub(crate) fn poll(&self, notices: &mut Notices) -> bool {
        match self.task.poll() {
            None => return false,
            Some(Err(error)) => notices.add(Severity::Error, error),
            Some(Ok(summary)) => self.report(&summary, notices),
        }
        true
    }

    /// The window shows the first of each kind of trouble, and the terminal all.
    fn report(&self, summary: &Summary, notices: &mut Notices) {
        for (severity, messages) in [
            (Severity::Warning, &summary.warnings),
            (Severity::Error, &summary.failures),
        ] {
            let Some((first, others)) = messages.split_first() else {
                continue;
            };
            let more = if others.is_empty() {
                String::new()
            } else {
                format!(" (and {} more)", others.len())
            };
            notices.add(severity, format!("{first}{more}"));
            for other in others {
                notices.tell_terminal(severity, other);
            }
        }
        let Aim::Export(destination) = &self.aim else {
            return notices.add(
                Severity::Note,
                format!("Updated the class names of {} other models", summary.written),
            );
        };
        let destination = std::path::absolute(destination).unwrap_or_default();
        let mut text = format!(
            "Exported {} of {} models to {}",
            summary.written,
            self.model_count,
            destination.display()
        );
        if summary.with_unpainted > 0 {
            text += &format!(". There are unpainted triangles in {} of them", summary.with_unpainted);
        }
        notices.add(Severity::Note, text);
    }
}
