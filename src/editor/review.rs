//! Comparing the current layer with other labels, and settling the differences.

use std::path::Path;
use std::sync::Arc;

use super::elements;
use super::plan::Plan;
use super::state::Editor;
use crate::formats::Format;
use crate::formats::label_files::read_values;
use crate::io::source::read_file;
use crate::labels::{Label, Labelling};
use crate::paint::{self, Appearance, Edit, PaintFile, next_revision};
use crate::scene::Comparison;
use crate::select::{self, Round};
use crate::{Error, Result, formats};

impl Editor {
    /// Those of a label file, a paint file, or a model with the same triangles. Of several layers, it takes the one that is
    /// called as the current one is.
    pub(crate) fn labels_in_file(&self, path: &Path) -> Result<Labelling> {
        let layer = self.paint.current_layer();
        let no_such_layer = || Error::file(path, format!("it has no layer '{layer}'"));
        // Beside a cloud of text, another text may be a copy of it or a list of labels.
        let format = Format::of_path(path);
        let is_a_copy = || format == Format::of_mesh(self.mesh()) && formats::load(path).is_ok();
        if format.is_some_and(Format::is_model) || is_a_copy() {
            let mut other = Self::new(formats::load(path)?, &Default::default())?;
            let counts = [other.mesh(), self.mesh()].map(|mesh| mesh.element_count());
            if counts[0] != counts[1] {
                return Err(Error::file(
                    path,
                    format!(
                        "it has {} {}s, and the model has {}; 'transfer' its labels first",
                        counts[0],
                        other.mesh().geometry.element_name(),
                        counts[1]
                    ),
                ));
            }
            other.use_paint_file(PaintFile::beside(path))?;
            other.use_known_layer(layer).map_err(|_| no_such_layer())?;
            return Ok(other.paint.labelling().clone());
        }
        let bytes = read_file(path)?;
        if paint::is_paint_file(&bytes) {
            let mut layers = paint::decode_all(&bytes, path, self.mesh())?.layers.into_iter();
            return layers
                .find(|(name, _)| name == layer)
                .map(|(_, labelling)| labelling)
                .ok_or_else(no_such_layer);
        }
        let mut file = read_values(&bytes, path, self.mesh(), None, self.paint.palette())?;
        let own_list = file
            .json_lists
            .into_iter()
            .find(|(key, _)| key == formats::label_files::json_key_of(layer));
        let values = own_list.map_or(file.values, |(_, values)| values);
        let mut labelling = super::import::with_values(self.mesh(), self.paint.labelling(), file.domain, values)
            .map_err(|cause| Error::file(path, cause))?;
        file.names.remove(&labelling.palette.value(Label::NONE));
        labelling
            .palette
            .name_values(&file.names)
            .map_err(|cause| Error::file(path, cause))?;
        Ok(labelling)
    }

    fn require_comparison(&self) -> Result<&Comparison> {
        self.comparison
            .as_deref()
            .ok_or_else(|| Error::Failed("nothing is being compared; compare with a file or a layer first".into()))
    }
}

pub fn compare_with_file(editor: &Editor, path: &Path) -> Result<Plan> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let of_file = Some(Arc::new(editor.labels_in_file(path)?));
    Ok(Plan::Comparison(Some(Arc::new(Comparison {
        name,
        of_file,
        revision: next_revision(),
    }))))
}

pub fn compare_with_layer(editor: &Editor, name: &str) -> Result<Plan> {
    let Some(name) = editor.layer_called(name) else {
        return Err(Error::Failed(format!(
            "there is no layer '{name}'; the model has {}",
            editor.paint().layer_names().join(", ")
        )));
    };
    Ok(Plan::Comparison(Some(Arc::new(Comparison {
        name: name.into(),
        of_file: None,
        revision: next_revision(),
    }))))
}

/// A difference is a connected region in which both sides keep their labels.
pub fn go_to_difference(editor: &Editor) -> Result<Plan> {
    let comparison = editor.require_comparison()?;
    let paint = editor.paint();
    let other = comparison.labelling(paint).labels();
    let regions = select::regions_by(editor.mesh(), |triangle| {
        let is_marked = comparison.differs_at(paint, triangle) && paint.appearance(triangle) != Appearance::Hidden;
        is_marked.then(|| (paint.label(triangle), other[triangle.index()]))
    });
    elements::go_to_next(editor, Round::Differences, regions)
}

pub fn accept_difference(editor: &Editor) -> Result<Plan> {
    let other = editor.require_comparison()?.labelling(editor.paint());
    let Some(patch) = editor.visited_patch().filter(|patch| patch.round == Round::Differences) else {
        return Err(Error::Failed("go to a difference first".into()));
    };
    let theirs = other.labels()[patch.triangles[0].index()];
    let found = if theirs == Label::NONE {
        Some((Label::NONE, None))
    } else {
        editor.paint().palette().label_for(other.palette().value(theirs))
    };
    let (label, new) = found.ok_or_else(|| Error::Failed("all 65535 labels are in use".into()))?;
    let look = other.palette().info(theirs);
    let definition = new.map(|new| {
        (
            label,
            Some(crate::labels::LabelInfo {
                name: look.name,
                color: look.color,
                ..new
            }),
        )
    });
    Ok(Plan::Edit(Edit {
        palette: Vec::from_iter(definition),
        ..Edit::painting(patch.triangles.iter().copied(), label)
    }))
}
