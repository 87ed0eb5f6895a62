//! The kinds of file that the user can be asked to name.

use std::path::Path;

use super::export_choice::ExportChoice;
use crate::dataset::{EXPORT_SUFFIX, stem_of};
use crate::formats::{LABEL_EXTENSIONS, MODEL_EXTENSIONS};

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
    Export(ExportChoice),
}

impl FileKind {
    pub fn extensions(&self) -> &[&'static str] {
        match self {
            Self::Model | Self::PaintedModel => MODEL_EXTENSIONS,
            Self::Folder => &[],
            Self::Paint => &["json"],
            Self::Lesson => &["md"],
            Self::Shader => &["wgsl"],
            Self::Labels => LABEL_EXTENSIONS,
            Self::Export(choice) => std::slice::from_ref(&choice.extension),
        }
    }

    /// `None` for the kinds that are read.
    pub fn suggested_name(self, model: Option<&Path>) -> Option<String> {
        let model = model.unwrap_or(Path::new("cube"));
        match self {
            Self::Model | Self::Folder | Self::PaintedModel | Self::Labels | Self::Shader | Self::Lesson => None,
            Self::Paint => Some(format!("{}.paint.json", model.file_name()?.to_string_lossy())),
            Self::Export(choice) => {
                Some(format!("{}{EXPORT_SUFFIX}.{}", stem_of(model).to_string_lossy(), choice.extension))
            }
        }
    }
}
