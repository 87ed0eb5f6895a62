//! The commands on fields: numbers that the model has for its faces or vertices.

use std::sync::Arc;

use super::arguments::FieldRange;
use super::plan::Plan;
use super::state::Editor;
use crate::labels::TriangleId;
use crate::mesh::FieldView;
use crate::scene::ColorMap;
use crate::{Error, Result};

impl Editor {
    /// The confidence of imported labels, and then the file's own. The axes are not among them.
    pub(crate) fn fields(&self) -> impl Iterator<Item = FieldView<'_>> {
        let layers = std::iter::once(self.paint.labelling())
            .chain(self.paint.annotation().layers.into_iter().map(|(_, layer)| layer));
        let confidence = layers.filter_map(|layer| layer.origin.confidence.as_deref()).take(1);
        confidence
            .map(|field| FieldView::of(self.mesh(), field))
            .chain(FieldView::all_in(self.mesh()))
    }

    pub(crate) fn field(&self, name: &str) -> Result<FieldView<'_>> {
        let all = || self.fields().chain(FieldView::axes_of(self.mesh()));
        let found = all()
            .filter(|field| field.name.eq_ignore_ascii_case(name))
            .min_by_key(|field| field.name != name);
        found.ok_or_else(|| {
            let names: Vec<&str> = all().map(|field| field.name).take(40).collect();
            Error::Failed(format!("the model has no field '{name}'; it has {}", names.join(", ")))
        })
    }
}

pub fn triangles_in_range(editor: &Editor, wanted: &FieldRange) -> Result<Vec<TriangleId>> {
    let field = editor.field(&wanted.name)?;
    let [low, high] = wanted.range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
    // A file's 0.1 in single precision is not quite the 0.1 that was typed.
    let is_within = |value: f64| {
        (low..=high).contains(&value)
            || [low, high]
                .iter()
                .any(|&end| f64::from(end as f32) == value && value.fract() != 0.0)
    };
    Ok(editor.paint().only_shown(
        editor
            .mesh()
            .geometry
            .element_ids()
            .filter(|&triangle| is_within(field.at(triangle))),
    ))
}

pub fn color_by(editor: &Editor, wanted: Option<&FieldRange>) -> Result<Plan> {
    let Some(wanted) = wanted else {
        return Ok(Plan::ColorMap(None));
    };
    let field = editor.field(&wanted.name)?;
    let range = wanted.range.or_else(|| field.range()).unwrap_or_default();
    let values = editor.mesh().geometry.element_ids().map(|triangle| field.at(triangle));
    Ok(Plan::ColorMap(Some(Arc::new(ColorMap::new(field.name, range, values)))))
}
