//! Taking over the labels of another model.

use std::path::Path;
use std::sync::Arc;

use glam::DMat4;

use super::arguments::TransferOptions;
use super::plan::{Context, Plan};
use super::state::Editor;
use crate::labels::{Labelling, Pieces};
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
    editor.require_elements()?;
    if editor.mesh().is_cloud() {
        let offset = options.offset.unwrap_or_default();
        let (labelling, warning) =
            select::transfer_to_points(editor.paint(), from, offset, options.within).map_err(Error::Failed)?;
        return Ok(replacing_by(editor, labelling, Vec::from_iter(warning)));
    }
    if from.mesh().is_cloud() {
        return from_cloud(
            editor,
            (&Arc::new(select::cloud_as_mesh(from.mesh())?), from.labelling()),
            options,
        );
    }
    let mut notes = Vec::new();
    let other = placed(editor, from.mesh(), options, &mut notes)?;
    let labelling = match options.within {
        Some(reach) => select::transfer_within(editor.paint(), (&other, from.labelling()), reach, context.detail)?,
        None => {
            let (labelling, warning) = select::transfer(editor.mesh(), (&other, from.labelling()), context.detail)?;
            notes.extend(warning);
            labelling
        }
    };
    Ok(replacing_by(editor, labelling, notes))
}

fn from_cloud(editor: &Editor, (cloud, from): (&Arc<Mesh>, &Labelling), options: TransferOptions) -> Result<Plan> {
    let mut notes = Vec::new();
    let cloud = placed(editor, cloud, options, &mut notes)?;
    if let Some(reach) = options.within {
        return Ok(replacing_by(
            editor,
            select::transfer_within(editor.paint(), (&cloud, from), reach, None)?,
            notes,
        ));
    }
    let (mut labelling, warning) = select::transfer(editor.mesh(), (&cloud, from), None)?;
    let votes = select::votes(
        editor.picker(),
        (cloud.mesh(), from),
        select::far_distance(editor.mesh()),
    );
    // A sparse cloud is far from much of any surface. It lies elsewhere only if few triangles have a point.
    if 2 * votes.len() < editor.mesh().triangle_count() {
        notes.extend(warning);
    }
    for (triangle, label) in votes {
        labelling.set(triangle, Pieces::Whole(label));
    }
    Ok(replacing_by(editor, labelling, notes))
}

/// The labels go back to where this model's came from.
fn replacing_by(editor: &Editor, mut labelling: Labelling, notes: Vec<String>) -> Plan {
    labelling
        .origin
        .source
        .clone_from(&editor.paint().labelling().origin.source);
    Plan::EditWithNotes(editor.paint().difference_to(&labelling), notes)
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
