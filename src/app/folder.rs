//! Stepping through the models of a folder.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::formats::{self, MODEL_EXTENSIONS, atomic};

#[derive(Clone, Copy)]
pub enum Direction {
    Next,
    Previous,
}

/// The next or previous model by name, wrapping round. `None` if there is no other.
pub fn neighbour(current: &Path, direction: Direction) -> Option<PathBuf> {
    let models = models_in(atomic::folder_of(current));
    let key = sort_key(current);
    let found = match direction {
        Direction::Next => models.iter().find(|path| sort_key(path) > key).or(models.first()),
        Direction::Previous => models.iter().rfind(|path| sort_key(path) < key).or(models.last()),
    };
    found.filter(|found| sort_key(found) != key).cloned()
}

/// By name without regard to case, and then exactly.
pub fn sort_key(path: &Path) -> (String, OsString) {
    let name = path.file_name().unwrap_or_default();
    (name.to_string_lossy().to_lowercase(), name.to_owned())
}

fn models_in(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else { return Vec::new() };
    let is_model = |path: &PathBuf| MODEL_EXTENSIONS.contains(&formats::extension_of(path).as_str()) && path.is_file();
    let mut models: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_model).collect();
    models.sort_by_cached_key(|path| sort_key(path));
    models
}
