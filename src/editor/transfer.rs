//! Taking over the labels of another model.

use std::path::Path;
use std::sync::Arc;

use super::plan::{Context, Plan};
use super::state::Editor;
use crate::paint::Paint;
use crate::pick::Picker;
use crate::select::{self, Alignment};
use crate::space::ViewOptions;
use crate::{Error, Result};

pub fn from_file(editor: &Editor, path: &Path, context: &Context) -> Result<Plan> {
    let other = Editor::open(path, &ViewOptions::default())?;
    if other.paint().is_blank() {
        return Err(Error::file(path, "it has neither labels nor saved paint to transfer"));
    }
    from_paint(editor, other.paint(), context)
}

pub fn from_paint(editor: &Editor, from: &Paint, context: &Context) -> Result<Plan> {
    if Arc::ptr_eq(editor.shared_mesh(), from.mesh()) {
        return Ok(Plan::Edit(editor.paint().difference_to(from.labelling())));
    }
    let mut notes = Vec::new();
    let mut other = Picker::new(from.mesh().clone());
    if let Some(alignment) = Alignment::find(editor.picker(), &other) {
        other = Picker::new(
            from.mesh()
                .moved(alignment.own_from_other)
                .map_err(Error::Failed)?
                .into(),
        );
        notes.push(alignment.note());
    }
    let (mut labelling, warning) = select::transfer(editor.mesh(), (&other, from.labelling()), context.detail)?;
    notes.extend(warning);
    // They go back to where this model's labels came from.
    labelling
        .origin
        .source
        .clone_from(&editor.paint().labelling().origin.source);
    Ok(Plan::EditWithNotes(editor.paint().difference_to(&labelling), notes))
}
