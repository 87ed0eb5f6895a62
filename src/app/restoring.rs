//! Offering the user what recovery found.

use super::action::Action;
use super::document::Document;
use super::notices::Severity;
use super::recovery::Recovery;
use super::viewer::Viewer;

impl Viewer {
    /// Brings back what a crashed window had painted, as a step that can be undone.
    pub fn recover(&mut self) {
        let Document { editor, path, .. } = &mut self.document;
        let (recovery, found) = Recovery::start(path.as_deref(), editor.mesh(), &self.waker);
        for (path, error) in found.unusable {
            let text = format!("Unsaved paint from an earlier run cannot be applied. {error}");
            self.notices.offer(Severity::Warning, text, Some(("Delete it", Action::DeleteRecoveryFile(path))));
        }
        if let Some(labelling) = found.labelling.filter(|labelling| labelling != editor.paint.labelling()) {
            self.before_recovery = Some(editor.paint.clone());
            let edit = editor.paint.difference_to(&labelling);
            editor.paint_mut().edit(&edit, None);
            let text = "Recovered paint that was not saved before the last window ended";
            self.notices.offer(Severity::Note, text, Some(("Discard it", Action::DiscardRecovered)));
        }
        self.document.recovery = Some(recovery);
    }

    /// Goes back to the paint as it was saved. Undo still brings the recovered paint back.
    pub fn discard_recovered(&mut self) {
        let editor = &mut self.document.editor;
        if let Some(saved) = self.before_recovery.take() {
            let edit = editor.paint.difference_to(saved.labelling());
            editor.paint_mut().edit(&edit, None);
            if editor.saved_state == saved.state() {
                editor.saved_state = editor.paint.state();
            }
        }
    }
}
