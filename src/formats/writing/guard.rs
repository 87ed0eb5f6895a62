//! The files that no export may replace unasked.

use std::path::Path;

use crate::mesh::Mesh;
use crate::{Error, Result};

/// Refuses to write over the model or a file that it refers to, under whatever name it is reached.
pub(crate) fn guard_sources(path: &Path, mesh: &Mesh, overwrite: bool) -> Result<()> {
    let is_source = |real: &Path| {
        mesh.file
            .sources
            .iter()
            .any(|source| source.canonicalize().is_ok_and(|source| source == real))
    };
    if !overwrite && path.canonicalize().is_ok_and(|real| is_source(&real)) {
        let cause = "writing this would replace the open model or one of its files; choose another name".into();
        return Err(Error::WouldReplace {
            path: path.to_owned(),
            cause,
        });
    }
    Ok(())
}
