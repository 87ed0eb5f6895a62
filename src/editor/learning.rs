//! Labelling the rest of a model by learning.

use std::path::Path;
use std::sync::Arc;

use super::ProposalStep;
use super::examples::Examples;
use super::plan::Plan;
use super::state::{Editor, Outcome};
use crate::Result;
use crate::labels::Label;
use crate::learn::{CloudLearner, Example, Learner, MeshLearner, Proposal};
use crate::select;

impl Editor {
    pub(crate) fn learner(&self, examples: &Examples) -> Result<Learner> {
        self.require_elements()?;
        let examples = examples.other_than(self).into_iter();
        Ok(if self.mesh().is_cloud() {
            let examples = examples.filter_map(Example::of_cloud).collect();
            Learner::Cloud(CloudLearner::new(
                self.mesh(),
                self.view.object_up(),
                &self.cloud_tools.sites,
                examples,
            ))
        } else {
            Learner::Mesh(MeshLearner::new(
                &self.finder,
                examples.filter_map(Example::of_mesh).collect(),
            )?)
        })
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
        self.require_elements()?;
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

/// A dab may have come since the proposal was shown, and then it is made again.
pub fn on_proposal(editor: &Editor, step: &ProposalStep) -> Result<Plan> {
    let proposal = if step.shown.paint_state == editor.paint.state() {
        step.shown.clone()
    } else {
        Arc::new(step.learner.propose(&editor.finder, &editor.paint)?)
    };
    if step.accepts {
        Ok(Plan::Edit(proposal.as_edit(&editor.paint)))
    } else {
        go_to_doubt(editor, &proposal)
    }
}

fn go_to_doubt(editor: &Editor, proposal: &Proposal) -> Result<Plan> {
    const FAIRLY_CERTAIN: f64 = 0.6;
    let doubt_at = |element| FAIRLY_CERTAIN - proposal.certainty(element);
    let mut regions = select::regions_by(editor.mesh(), |triangle| {
        if doubt_at(triangle) > 0.0 {
            proposal.label(triangle)
        } else {
            None
        }
    });
    // Regions are visited by their areas, so each triangle counts by how doubtful it is.
    for region in &mut regions {
        region.area = region
            .triangles
            .iter()
            .map(|&triangle| editor.mesh().geometry.element_weight(triangle) * doubt_at(triangle))
            .sum();
    }
    super::elements::go_to_next(editor, select::Round::Doubts, regions)
}
