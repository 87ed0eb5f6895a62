//! Undo and redo, stored as differences.

use std::sync::Arc;

use super::Status;
use crate::labels::{Label, LabelInfo, Origin, PieceMap, TriangleId};

/// Edits with the same id, one after the other, undo as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StrokeId(pub u64);

/// New values for some triangles and palette entries of the current layer. Applying one yields its inverse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edit {
    pub labels: Vec<(TriangleId, Label)>,
    /// Applied after `labels`. Some may be whole.
    pub pieces: PieceMap,
    pub palette: Vec<(Label, Option<LabelInfo>)>,
    pub origin: Option<Origin>,
    /// Whether a triangle's label came from spreading. Any other edit of the triangle takes the mark off.
    pub spread_marks: Vec<(TriangleId, bool)>,
    pub status: Option<Option<Status>>,
    /// What is done to other layers in the same step, each with the layer's name.
    pub other_layers: Vec<(String, Edit)>,
}

impl Edit {
    pub fn painting(triangles: impl IntoIterator<Item = TriangleId>, label: Label) -> Self {
        Self {
            labels: triangles.into_iter().map(|triangle| (triangle, label)).collect(),
            ..Self::default()
        }
    }

    pub fn defining(entries: impl IntoIterator<Item = (Label, LabelInfo)>) -> Self {
        Self {
            palette: entries.into_iter().map(|(label, info)| (label, Some(info))).collect(),
            ..Self::default()
        }
    }

    /// In triangles.
    pub fn size(&self) -> usize {
        self.labels.len() + self.pieces.len() + self.other_layers.iter().map(|(_, edit)| edit.size()).sum::<usize>()
    }

    pub fn is_empty(&self) -> bool {
        self.size() == 0
            && self.palette.is_empty()
            && self.origin.is_none()
            && self.spread_marks.is_empty()
            && self.status.is_none()
    }
}

/// The way back to an earlier state: apply `edits` from last to first.
#[derive(Clone)]
pub(super) struct Step {
    /// Each with its layer's name. Shared, so that a copy of the history for a background job costs little.
    pub edits: Vec<Arc<(String, Edit)>>,
    pub leads_to: u64,
    pub stroke: Option<StrokeId>,
}

impl Step {
    pub fn size(&self) -> usize {
        self.edits.iter().map(|edit| edit.1.size()).sum()
    }
}

#[derive(Clone, Default)]
pub(super) struct History {
    pub undo: Vec<Step>,
    pub redo: Vec<Step>,
}

impl History {
    pub fn record(&mut self, inverse: (String, Edit), earlier_state: u64, stroke: Option<StrokeId>) {
        self.redo.clear();
        match self
            .undo
            .last_mut()
            .filter(|last| stroke.is_some() && last.stroke == stroke)
        {
            Some(last) => last.edits.push(Arc::new(inverse)),
            None => self.undo.push(Step {
                edits: vec![Arc::new(inverse)],
                leads_to: earlier_state,
                stroke,
            }),
        }
    }
}
