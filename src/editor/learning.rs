//! Labelling the rest of a model by learning.

use std::path::Path;

use super::examples::Examples;
use super::plan::Plan;
use super::state::{Editor, Outcome};
use crate::Result;
use crate::labels::Label;
use crate::learn::Learner;

impl Editor {
    pub(crate) fn learner(&self, examples: &Examples) -> Result<Learner> {
        self.require_faces()?;
        Learner::new(&self.finder, examples.other_than(self))
    }

    /// As [`Command::Learn`](super::Command::Learn), with examples that have been read once for many models.
    pub(crate) fn learn_from(&mut self, examples: &Examples) -> Result<Outcome> {
        let plan = self.plan_with(examples, Vec::new())?;
        let context = self.context();
        Ok(self.commit(
            self.sparing_the_protected(plan, &super::Command::Learn(None), &context),
            &context,
        ))
    }

    fn plan_with(&self, examples: &Examples, notes: Vec<String>) -> Result<Plan> {
        self.require_faces()?;
        if !self.paint.is_in_use(Label::NONE) {
            return Ok(Plan::Nothing);
        }
        let proposal = self.learner(examples)?.propose(&self.finder, &self.paint)?;
        Ok(Plan::EditWithNotes(proposal.as_edit(&self.paint), notes))
    }
}

pub fn learn(editor: &Editor, folder: Option<&Path>) -> Result<Plan> {
    let Some(folder) = folder else {
        return editor.plan_with(&Examples::default(), Vec::new());
    };
    let examples = Examples::read(folder, editor.paint().current_layer(), usize::MAX)?;
    let mut notes = examples.warnings.clone();
    if examples.other_than(editor).is_empty() {
        notes.push(format!("{} has no other model with labels", folder.display()));
    }
    editor.plan_with(&examples, notes)
}
