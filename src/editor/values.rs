//! The commands about the values that files hold for labels.

use super::plan::Plan;
use crate::labels::Label;
use crate::paint::{Edit, Paint};
use crate::{Error, Result};

pub fn use_value(paint: &Paint, value: i64) -> Result<Plan> {
    let all_in_use = || Error::Failed("all 65535 labels are in use".into());
    let (label, new) = paint.palette().label_for(value).ok_or_else(all_in_use)?;
    let definition = new.map(|info| (label, info));
    Ok(Plan::EditAndUseLabel(Edit::defining(definition), label))
}

/// A class of that value could no longer be told from no paint, so it is erased.
pub fn set_unlabelled(paint: &Paint, value: i64) -> Result<Plan> {
    let mut palette = paint.palette().clone();
    palette.set_value(Label::NONE, value);
    let mut edit = Edit::defining([(Label::NONE, palette.info(Label::NONE))]);
    let mut notes = Vec::new();
    for (label, info) in palette
        .iter()
        .filter(|&(label, _)| label != Label::NONE && palette.value(label) == value)
    {
        let erased = paint.tally(label).triangles;
        let element = paint.mesh().geometry.element_name();
        if erased > 0 {
            notes.push(format!(
                "{value} now means unpainted, so the {erased} {element}s of '{}' are",
                info.name
            ));
        }
        let Edit { labels, pieces, .. } = paint.relabelling(label, Label::NONE, |_| true);
        edit.labels.extend(labels);
        edit.pieces.extend(pieces);
        edit.palette.push((label, None));
    }
    Ok(Plan::EditWithNotes(edit, notes))
}
