//! Taking over the labels of another model.

use std::path::Path;
use std::sync::Arc;

use glam::DMat4;

use super::arguments::TransferOptions;
use super::plan::{Context, Plan};
use super::state::Editor;
use crate::mesh::Mesh;
use crate::paint::Paint;
use crate::pick::Picker;
use crate::select::{self, Alignment};
use crate::space::ViewOptions;
use crate::{Error, Result};

pub fn from_file(editor: &Editor, path: &Path, options: TransferOptions, context: &Context) -> Result<Plan> {
    let other = Editor::open(path, &ViewOptions::default())?;
    if other.paint().is_blank() {
        return Err(Error::file(path, "it has neither labels nor saved paint to transfer"));
    }
    from_paint(editor, other.paint(), options, context)
}

pub fn from_paint(editor: &Editor, from: &Paint, options: TransferOptions, context: &Context) -> Result<Plan> {
    if Arc::ptr_eq(editor.shared_mesh(), from.mesh()) {
        return Ok(Plan::Edit(editor.paint().difference_to(from.labelling())));
    }
    let mut notes = Vec::new();
    let other = placed(editor, from.mesh(), options, &mut notes)?;
    let mut labelling = match options.within {
        Some(reach) => select::transfer_within(editor.paint(), (&other, from.labelling()), reach, context.detail)?,
        None => {
            let (labelling, warning) = select::transfer(editor.mesh(), (&other, from.labelling()), context.detail)?;
            notes.extend(warning);
            labelling
        }
    };
    // They go back to where this model's labels came from.
    labelling
        .origin
        .source
        .clone_from(&editor.paint().labelling().origin.source);
    Ok(Plan::EditWithNotes(editor.paint().difference_to(&labelling), notes))
}

/// The other model, where it is to lie.
fn placed(editor: &Editor, other: &Arc<Mesh>, options: TransferOptions, notes: &mut Vec<String>) -> Result<Picker> {
    let as_it_is = Picker::new(other.clone());
    let own_from_other = if let Some(offset) = options.offset {
        DMat4::from_translation(offset)
    } else if options.within.is_none()
        && let Some(alignment) = Alignment::find(editor.picker(), &as_it_is)
    {
        notes.push(alignment.note());
        alignment.own_from_other
    } else {
        return Ok(as_it_is);
    };
    Ok(Picker::new(other.moved(own_from_other).map_err(Error::Failed)?.into()))
}
