//! The kinds of file that the user can be asked to name.

use std::path::Path;

use super::export_choice::ExportChoice;
use crate::dataset::{EXPORT_SUFFIX, stem_of};
use crate::formats::Format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Model,
    Folder,
    Paint,
    Labels,
    Shader,
    Lesson,
    /// Another model, whose labels are to be transferred.
    PaintedModel,
    /// A label file or a labelled model, to compare with.
    OtherLabels,
    Export(ExportChoice),
}

impl FileKind {
    pub fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Model | Self::PaintedModel => Format::all_that(Format::may_be_a_model)
                .map(Format::extension)
                .collect(),
            Self::Labels => Format::all_that(Format::is_label_file).map(Format::extension).collect(),
            Self::OtherLabels => [Self::Labels.extensions(), Self::Model.extensions()].concat(),
            Self::Export(choice) => vec![choice.format.extension()],
            Self::Folder => Vec::new(),
            Self::Paint => vec!["json"],
            Self::Lesson => vec!["md"],
            Self::Shader => vec!["wgsl"],
        }
    }

    /// `None` for the kinds that are read.
    pub fn suggested_name(self, model: Option<&Path>) -> Option<String> {
        let model = model.unwrap_or(Path::new("cube"));
        match self {
            Self::Model
            | Self::Folder
            | Self::PaintedModel
            | Self::Labels
            | Self::OtherLabels
            | Self::Shader
            | Self::Lesson => None,
            Self::Paint => Some(format!("{}.paint.json", model.file_name()?.to_string_lossy())),
            Self::Export(choice) => Some(format!(
                "{}{EXPORT_SUFFIX}.{}",
                stem_of(model).to_string_lossy(),
                choice.format.extension()
            )),
        }
    }
}
