//! The kinds of file that the user can be asked to name.

use std::path::Path;

use crate::formats::{EXPORT_EXTENSIONS, LABEL_EXTENSIONS, MODEL_EXTENSIONS, extension_of, gzip};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Model,
    Paint,
    Labels,
    Export { extension: &'static str, slicer: bool },
}

impl FileKind {
    pub const EXPORT_PLY: Self = Self::export("ply");

    pub const fn export(extension: &'static str) -> Self {
        Self::Export { extension, slicer: false }
    }

    /// Another export in the format of `path`.
    pub(super) fn export_like(path: &Path, slicer: bool) -> Self {
        let wanted = extension_of(path);
        let known = EXPORT_EXTENSIONS.iter().find(|extension| **extension == wanted);
        known.map_or(Self::EXPORT_PLY, |extension| Self::Export { extension, slicer })
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Model => MODEL_EXTENSIONS,
            Self::Paint => &["json"],
            Self::Labels => LABEL_EXTENSIONS,
            Self::Export { .. } => EXPORT_EXTENSIONS,
        }
    }

    /// `None` for the kinds that are read.
    pub fn suggested_name(self, model: Option<&Path>) -> Option<String> {
        let model = model.unwrap_or(Path::new("cube"));
        match self {
            Self::Model | Self::Labels => None,
            Self::Paint => Some(format!("{}.paint.json", model.file_name()?.to_string_lossy())),
            Self::Export { extension, .. } => {
                Some(format!("{}-painted.{extension}", gzip::unpacked_name(model).file_stem()?.to_string_lossy()))
            }
        }
    }
}
