//! The kinds of file that the user can be asked to name.

use std::path::Path;

use crate::dataset::{EXPORT_SUFFIX, stem_of};
use crate::formats::{EXPORT_EXTENSIONS, ExportOptions, LABEL_EXTENSIONS, MODEL_EXTENSIONS, can_keep, extension_of};
use crate::mesh::Mesh;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Model,
    Paint,
    Labels,
    /// Another model, whose labels are to be transferred.
    PaintedModel,
    Export {
        extension: &'static str,
        slicer: bool,
    },
    /// A copy of the model's own file. Under a name of another format it is a plain export.
    Keep {
        extension: &'static str,
    },
}

impl FileKind {
    pub const EXPORT_PLY: Self = Self::export("ply");

    pub const fn export(extension: &'static str) -> Self {
        Self::Export { extension, slicer: false }
    }

    /// `None` if the model's own file cannot be copied with new labels.
    pub fn keep(mesh: &Mesh) -> Option<Self> {
        let extension = EXPORT_EXTENSIONS.iter().find(|extension| **extension == mesh.format() && can_keep(mesh))?;
        Some(Self::Keep { extension })
    }

    /// Another export in the format of `path`.
    pub(super) fn export_like(path: &Path, options: ExportOptions) -> Self {
        let wanted = extension_of(path);
        let known = EXPORT_EXTENSIONS.iter().find(|extension| **extension == wanted);
        match known {
            Some(extension) if options.keep => Self::Keep { extension },
            Some(extension) => Self::Export { extension, slicer: options.slicer },
            None => Self::EXPORT_PLY,
        }
    }

    pub(super) fn export_options(self, path: &Path) -> ExportOptions {
        let keep = matches!(self, Self::Keep { extension } if extension == extension_of(path));
        ExportOptions { slicer: matches!(self, Self::Export { slicer: true, .. }), keep, ..ExportOptions::default() }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Model | Self::PaintedModel => MODEL_EXTENSIONS,
            Self::Paint => &["json"],
            Self::Labels => LABEL_EXTENSIONS,
            Self::Export { .. } | Self::Keep { .. } => EXPORT_EXTENSIONS,
        }
    }

    /// `None` for the kinds that are read.
    pub fn suggested_name(self, model: Option<&Path>) -> Option<String> {
        let model = model.unwrap_or(Path::new("cube"));
        match self {
            Self::Model | Self::PaintedModel | Self::Labels => None,
            Self::Paint => Some(format!("{}.paint.json", model.file_name()?.to_string_lossy())),
            Self::Export { extension, .. } | Self::Keep { extension } => {
                Some(format!("{}{EXPORT_SUFFIX}.{extension}", stem_of(model).to_string_lossy()))
            }
        }
    }
}
