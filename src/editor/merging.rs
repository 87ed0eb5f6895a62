//! Repainting one label as another.

use super::plan::Plan;
use super::state::Editor;
use crate::Error;
use crate::Result;
use crate::error::require;
use crate::labels::{Label, TriangleId};
use crate::paint::Edit;

pub fn plan(editor: &Editor, from: Label, into: Label) -> Result<Plan> {
    require!(from != into, "label {from} cannot be merged into itself");
    let paint = editor.paint();
    if paint.palette().info(from).is_locked {
        return Err(Error::Failed(format!(
            "label {} is locked; unlock it to merge it",
            paint.palette().value(from)
        )));
    }
    let mut edit = paint.relabelling(from, into, |_| true);
    // In a slicer's project, what is unpainted prints in its part's filament.
    let parts = editor
        .mesh()
        .objects
        .runs()
        .filter(|run| run.filament == Some(from.0) && !run.is_helper);
    if !paint.palette().info(Label::NONE).is_locked {
        for triangle in parts.flat_map(|run| run.ids()) {
            add_unpainted(editor, triangle, (from, into), &mut edit);
        }
    }
    // Label 0 stays, with whatever name it has been given.
    if from != Label::NONE {
        edit.palette.push((from, None));
    }
    let current = if editor.label == from { into } else { editor.label };
    Ok(Plan::EditAndUseLabel(edit, current))
}

fn add_unpainted(editor: &Editor, triangle: TriangleId, (from, into): (Label, Label), edit: &mut Edit) {
    if let Some(pieces) = editor.paint().split(triangle) {
        let merged = pieces.relabelled(&|label| {
            if label == from || label == Label::NONE {
                into
            } else {
                label
            }
        });
        edit.pieces.insert(triangle, merged);
    } else if editor.paint().label(triangle) == Label::NONE {
        edit.labels.push((triangle, into));
    }
}
