//! What is known of a model's file, beside its content.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::io::paths::are_same_file;
use crate::io::stamp::FileStamp;

#[derive(Clone, Debug, Default)]
pub(crate) struct FileInfo {
    /// As [`Mesh::format`](super::Mesh::format) gives it.
    pub format: &'static str,
    pub unit: Option<String>,
    pub z_is_up: bool,
    /// As 3D Slicer marks it, such as `SPACE=RAS`.
    pub coordinate_system: Option<&'static str>,
    /// The model's file and every file that it refers to.
    pub sources: Vec<PathBuf>,
    /// Of the model's file, from before it was read.
    pub stamp: Option<FileStamp>,
    /// Set once an export of this run has taken the place of the model's file.
    pub overwritten: Arc<Mutex<Option<Overwritten>>>,
    pub warnings: Vec<String>,
    /// What the file holds besides the mesh, each as a noun phrase. Only a copy of the file keeps it.
    pub unread: Vec<String>,
    /// The file ends early, as one does while it is being written.
    pub is_cut_short: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Overwritten {
    /// Of the export.
    pub stamp: Option<FileStamp>,
    /// The bytes that the mesh was read from, unless they are gone or their materials are.
    pub original: Option<Arc<[u8]>>,
}

impl FileInfo {
    pub fn overwritten(&self) -> MutexGuard<'_, Option<Overwritten>> {
        self.overwritten.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Fails unless the model's file is as this run has read or written it.
    pub fn check_as_we_left_it(&self) -> Result<(), String> {
        let expected = self
            .overwritten()
            .as_ref()
            .map_or(self.stamp, |overwritten| overwritten.stamp);
        match self.sources.first() {
            Some(model) if FileStamp::of(model) != expected => Err(format!(
                "{} has changed on disk since it was opened; save the paint and open it again",
                model.display()
            )),
            _ => Ok(()),
        }
    }

    pub fn is_model(&self, path: &Path) -> bool {
        self.sources.first().is_some_and(|model| are_same_file(path, model))
    }
    /// Whether this is one of the sources, under whatever name it is reached.
    pub fn has_source(&self, path: &Path) -> bool {
        self.sources.iter().any(|source| are_same_file(path, source))
    }
    /// For a mesh that a program has built.
    pub fn in_memory() -> Self {
        Self {
            format: "memory",
            ..Self::default()
        }
    }
}
