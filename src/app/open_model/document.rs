//! An open model with its paint: the editor, the commands that wait for it, and its protection against a crash.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::derived::Derived;
use super::queue::{CommandQueue, Finished};
use super::recovery::Recovery;
use crate::app::notices::{Notices, Offer, Severity};
use crate::app::task::Waker;
use crate::editor::{Command, Context, Editor, PaintedModel};
use crate::error::printable;
use crate::labels::LabelSource;
use crate::mesh::{Label, Mesh};
use crate::paint::{Paint, Revision};
use crate::{Error, Result};

/// What the paint file gave, before recovered paint was applied over it.
#[derive(Clone)]
struct Saved {
    paint: Arc<Paint>,
    revision: Revision,
}

/// What became of paint that a crashed window left.
enum Recovered {
    Nothing,
    Applied(Saved),
    /// As soon as the queued commands have run.
    ToBeDiscarded(Saved),
}

pub struct Document {
    editor: Editor,
    /// `None` for the built-in cube.
    path: Option<PathBuf>,
    queue: CommandQueue,
    derived: Derived,
    recovery: Recovery,
    recovered: Recovered,
    rewrite_failure: Option<Error>,
    waker: Waker,
}

impl Document {
    /// Brings back what a crashed window had painted, as a step that can be undone.
    pub fn new(
        mut editor: Editor,
        path: Option<PathBuf>,
        recovery_folder: &Path,
        waker: &Waker,
        notices: &mut Notices,
    ) -> Self {
        let (recovery, found) = Recovery::start(recovery_folder, path.as_deref(), &editor, waker);
        for (file, error) in found.unusable {
            let text = format!("Unsaved paint from an earlier run cannot be applied. {error}");
            notices.offer(Severity::Warning, text, Offer::DeleteRecoveryFile(file));
        }
        let mut recovered = Recovered::Nothing;
        let mut queue = CommandQueue::new(waker);
        if let Some(annotation) = found
            .annotation
            .filter(|annotation| annotation.borrowed() != editor.paint().annotation())
        {
            let saved = Saved {
                paint: editor.shared_paint().clone(),
                revision: editor.saved_revision(),
            };
            let text = "Recovered paint that was not saved before the last window ended";
            if saved.revision == found.based_on || saved.revision == Revision::default() {
                notices.offer(Severity::Note, text, Offer::DiscardRecovered);
            } else {
                editor.expect_revision(found.based_on);
                let text =
                    format!("{text}. Other paint has been saved for this model since; to see that, discard this");
                notices.offer(Severity::Warning, text, Offer::DiscardRecovered);
            }
            recovered = Recovered::Applied(saved);
            queue.rewrite(&mut editor, move |editor| editor.restore(&annotation.borrowed()));
        }
        let derived = Derived::new(editor.shared_picker(), waker);
        Self {
            editor,
            path,
            queue,
            derived,
            recovery,
            recovered,
            rewrite_failure: None,
            waker: waker.clone(),
        }
    }

    /// One that has no file, and whose paint is never kept.
    pub fn scratch(editor: Editor, waker: &Waker) -> Self {
        let queue = CommandQueue::new(waker);
        let derived = Derived::new(editor.shared_picker(), waker);
        Self {
            editor,
            path: None,
            queue,
            derived,
            recovery: Recovery::none(),
            recovered: Recovered::Nothing,
            rewrite_failure: None,
            waker: waker.clone(),
        }
    }

    pub fn waker(&self) -> &Waker {
        &self.waker
    }

    /// For a scratch document, whose model is small.
    pub fn apply_now(&mut self, command: Command) -> Result<()> {
        self.wait_for_queue();
        self.editor.apply(command).map(drop)
    }

    fn wait_for_queue(&mut self) {
        while self.is_busy() {
            std::thread::sleep(Duration::from_millis(5));
            self.run_queue();
        }
    }

    pub fn editor(&self) -> &Editor {
        &self.editor
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn name(&self) -> String {
        let name = self.path().and_then(Path::file_name);
        name.map_or("cube".into(), |name| printable(&name.to_string_lossy()))
    }

    pub fn derived(&self) -> &Derived {
        &self.derived
    }

    pub fn is_busy(&self) -> bool {
        self.queue.is_busy()
    }

    pub fn busy_for(&self) -> Option<Duration> {
        self.queue.busy_for()
    }

    /// The context of a command that no gesture gave. A saved picture leaves out the margin that the panels cover.
    pub fn context(&self) -> Context {
        let context = self.editor.context();
        Context {
            frame: context.frame.cropped(),
            ..context
        }
    }

    pub fn submit(&mut self, command: Command) {
        self.submit_in(command, self.context());
    }

    pub fn submit_in(&mut self, command: Command, context: Context) {
        self.queue.submit(&mut self.editor, command, context);
        self.check_rewrite();
    }

    /// Or the brush would paint with a label that the list does not show.
    pub fn select_a_listed_label(&mut self) {
        let palette = self.editor.paint().palette();
        if palette.get(self.editor.current_label()).is_none()
            && let Some(first) = palette
                .in_order_of_value()
                .into_iter()
                .find(|&label| label != Label::NONE)
        {
            self.submit(Command::UseLabel(first));
        }
    }

    /// For what each frame does to the view, which is not worth a report.
    pub fn adjust_view(&mut self, command: Command) {
        if let Err(error) = self.editor.apply(command) {
            log::warn!("{error}");
        }
    }

    /// Swaps in a mesh with the same connectivity.
    pub fn replace_geometry(&mut self, mesh: Arc<Mesh>) {
        self.editor.replace_geometry(mesh);
        self.derived = Derived::new(self.editor.shared_picker(), &self.waker);
    }

    /// Goes back to the paint as it was saved. Undo still brings the recovered paint back.
    pub fn discard_recovered(&mut self) {
        if let Recovered::Applied(earlier) = &self.recovered {
            self.recovered = Recovered::ToBeDiscarded(earlier.clone());
        }
        self.run_queue();
    }

    /// Takes the labels that the model's file holds, as a step that can be undone.
    pub fn use_own_labels(&mut self) {
        let mesh = self.editor.shared_mesh().clone();
        if let Some(source @ LabelSource::Property(_)) = &self.editor.paint().labelling().origin.source {
            self.submit(Command::LabelsFrom(source.clone()));
        } else if let Some(own) = mesh.labelling().cloned() {
            self.submit(Command::TransferFrom(PaintedModel(Arc::new(Paint::new(mesh, own)))));
        }
    }

    /// If recovered paint did not reach the editor, its file is the only copy.
    fn check_rewrite(&mut self) {
        if let Some(error) = self.queue.take_failed_rewrite() {
            self.recovery.leave_alone();
            let text = format!("Recovered paint is kept for the next time that the model is opened: {error}");
            self.rewrite_failure = Some(Error::Failed(text));
        }
    }

    fn run_queue(&mut self) {
        self.queue.run(&mut self.editor);
        self.check_rewrite();
        if !self.is_busy()
            && let Recovered::ToBeDiscarded(earlier) = &self.recovered
        {
            let Saved { paint, revision } = earlier.clone();
            // Unless the recovered paint has been saved meanwhile.
            if self.editor.is_saved_as(&paint) {
                self.editor.expect_revision(revision);
            }
            self.queue
                .rewrite(&mut self.editor, move |editor| editor.revert_to(&paint));
            self.recovered = Recovered::Nothing;
        }
    }

    /// The commands that have ended since the last call.
    pub fn take_finished(&mut self) -> Vec<Finished> {
        self.run_queue();
        self.queue.take_finished()
    }

    /// A finished stroke is written at once, since the desktop may end the program without warning. Returns when to
    /// call again, if the writing has to wait.
    pub fn keep_for_recovery(&mut self, is_mid_stroke: bool) -> Option<Instant> {
        // Until recovered paint is in the editor, its file is all that there is of it.
        if self.queue.is_rewriting() {
            return None;
        }
        if is_mid_stroke {
            return self.recovery.keep_soon(&self.editor);
        }
        self.recovery.keep_now(&self.editor);
        None
    }

    pub fn take_recovery_failure(&mut self) -> Option<Error> {
        self.rewrite_failure.take().or_else(|| self.recovery.take_failure())
    }

    /// The user has saved the paint, or chosen to lose it.
    pub fn close(&mut self) {
        self.recovery.discard();
    }

    /// When the window is torn down, the strokes that still wait are carried out and kept for recovery.
    pub fn shut_down(&mut self) -> Result<()> {
        self.wait_for_queue();
        self.recovery.finish(&self.editor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::ViewOptions;

    #[test]
    fn recovered_paint_stays_on_disk_if_applying_it_crashes() {
        let folder = tempfile::tempdir().unwrap();
        let waker = Waker::default();
        let editor = Editor::new(Mesh::rippled_sheet(320), &ViewOptions::default()).unwrap();
        let open = || {
            Document::new(
                editor.clone(),
                None,
                folder.path(),
                &waker,
                &mut Notices::new(|_, _| {}),
            )
        };
        let mut first = open();
        first.submit("triangles 7".parse().unwrap());
        first.shut_down().unwrap();

        let mut crashing = Document::scratch(editor.clone(), &waker);
        crashing.recovery = Recovery::start(folder.path(), None, &editor, &waker).0;
        crashing
            .queue
            .rewrite(&mut crashing.editor, |_| panic!("out of memory"));
        crashing.wait_for_queue();
        crashing.keep_for_recovery(false);
        assert!(
            crashing
                .take_recovery_failure()
                .unwrap()
                .to_string()
                .contains("crashed")
        );
        crashing.close();

        let mut last = open();
        last.wait_for_queue();
        assert_eq!(last.editor().paint().painted().len(), 1);
    }
}
