//! The files that no export may replace unasked.

use std::path::Path;

use crate::formats::CLASS_FILE;
use crate::mesh::Mesh;
use crate::{Error, Result};

/// Refuses to write over the model, a file that it refers to, or what is named like saved paint or classes.
pub(crate) fn guard_export(path: &Path, mesh: &Mesh, overwrite: bool) -> Result<()> {
    if overwrite {
        return Ok(());
    }
    if mesh.file.has_source(path) {
        return Err(would_replace(path, "the open model or one of its files"));
    }
    let name = path
        .canonicalize()
        .unwrap_or_default()
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    if name == CLASS_FILE {
        return Err(would_replace(path, "the folder's classes"));
    }
    if name.ends_with(".paint.json") {
        return Err(would_replace(path, "a model's saved paint"));
    }
    Ok(())
}

pub(crate) fn would_replace(path: &Path, what: &str) -> Error {
    Error::WouldReplace {
        path: path.to_owned(),
        cause: format!("writing this would replace {what}; choose another name"),
    }
}
