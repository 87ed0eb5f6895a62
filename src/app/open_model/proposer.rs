//! The labels that learning proposes for the open model, made in the background and again after each edit.
//!
//! They are no paint until they are accepted, so they are never saved, recovered, exported or learned from.

use std::path::PathBuf;
use std::sync::Arc;

use crate::Result;
use crate::app::task::{Task, Waker};
use crate::editor::{Command, Editor, Examples, ProposalStep};
use crate::learn::{Learner, Proposal};

/// In a large folder that is still unlabelled, opening every model for nothing would take minutes.
const MOST_UNSAVED_OPENED: usize = 64;

#[derive(Clone)]
struct Ready {
    learner: Arc<Learner>,
    proposal: Arc<Proposal>,
}

pub struct Proposer {
    layer: String,
    /// Otherwise it is only offered, and goes without a word if the folder has no examples.
    is_asked_for: bool,
    ready: Option<Ready>,
    /// `None` as its result means that there was nothing to learn from.
    task: Option<Task<Option<Ready>>>,
}

impl Proposer {
    pub fn start(editor: &Editor, folder: Option<PathBuf>, is_asked_for: bool, waker: &Waker) -> Self {
        let layer = editor.paint().current_layer().to_owned();
        let editor = editor.clone();
        let task = Task::spawn(waker, move || {
            let layer = editor.paint().current_layer();
            let examples = folder
                .map(|folder| Examples::read(&folder, layer, MOST_UNSAVED_OPENED))
                .transpose()?
                .unwrap_or_default();
            examples.warnings.iter().for_each(|warning| log::warn!("{warning}"));
            if !is_asked_for && examples.other_than(&editor).is_empty() {
                return Ok(None);
            }
            proposed_by(Arc::new(editor.learner(&examples)?), &editor)
        });
        Self {
            layer,
            is_asked_for,
            ready: None,
            task: Some(task),
        }
    }

    /// Returns whether there is a new proposal.
    pub fn poll(&mut self, editor: &Editor, is_at_rest: bool, waker: &Waker) -> Result<bool> {
        let outcome = self.task.as_ref().and_then(Task::poll);
        let has_news = outcome.is_some();
        if let Some(outcome) = outcome {
            (self.task, self.ready) = (None, None);
            self.ready = outcome?;
        }
        if let Some(Ready { learner, proposal }) = &self.ready
            && is_at_rest
            && self.task.is_none()
            && proposal.paint_state != editor.paint().state()
        {
            let (learner, editor) = (learner.clone(), editor.clone());
            self.task = Some(Task::spawn(waker, move || proposed_by(learner, &editor)));
        }
        Ok(has_news)
    }

    pub fn has_ended(&self, editor: &Editor) -> bool {
        self.ready.is_none() && self.task.is_none() || self.layer != editor.paint().current_layer()
    }

    /// Whether the user is waiting for one.
    pub fn is_working(&self) -> bool {
        self.task.is_some() && (self.is_asked_for || self.ready.is_some())
    }

    pub fn proposal(&self) -> Option<&Proposal> {
        self.ready.as_ref().map(|ready| &*ready.proposal)
    }

    pub fn example_count(&self) -> usize {
        self.ready.as_ref().map_or(0, |ready| ready.learner.example_count())
    }

    /// To accept it, or else to go to its next uncertain place.
    pub fn command(&self, accepts: bool) -> Option<Command> {
        let Ready { learner, proposal } = self.ready.clone()?;
        Some(Command::OnProposal(ProposalStep {
            learner,
            shown: proposal,
            accepts,
        }))
    }
}

fn proposed_by(learner: Arc<Learner>, editor: &Editor) -> Result<Option<Ready>> {
    let proposal = Arc::new(learner.propose(editor.part_finder(), editor.paint())?);
    Ok((!proposal.is_empty()).then_some(Ready { learner, proposal }))
}
