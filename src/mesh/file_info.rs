//! What is known of a model's file, beside its content.

use std::path::{Path, PathBuf};

use crate::io::paths::are_same_file;
use crate::io::stamp::FileStamp;

#[derive(Clone, Debug, Default)]
pub(crate) struct FileInfo {
    /// As [`Mesh::format`](super::Mesh::format) gives it.
    pub format: &'static str,
    pub unit: Option<String>,
    pub z_is_up: bool,
    /// The model's file and every file that it refers to.
    pub sources: Vec<PathBuf>,
    /// Of the model's file, from before it was read.
    pub stamp: Option<FileStamp>,
    pub warnings: Vec<String>,
    /// What the file holds besides the mesh, each as a noun phrase. Only a copy of the file keeps it.
    pub unread: Vec<String>,
    /// The file ends early, as one does while it is being written.
    pub is_cut_short: bool,
}

impl FileInfo {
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
