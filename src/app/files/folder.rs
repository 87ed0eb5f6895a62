//! Stepping through the models of a folder.

use std::path::{Path, PathBuf};

use crate::dataset::{models_in, sort_key};
use crate::io::atomic;

#[derive(Clone, Copy)]
pub enum Direction {
    Next,
    Previous,
}

/// The next or previous model by name, wrapping round. `None` if there is no other.
pub fn neighbour(current: &Path, direction: Direction) -> Option<PathBuf> {
    let models = models_in(atomic::folder_of(current)).ok()?;
    let key = sort_key(current);
    let found = match direction {
        Direction::Next => models.iter().find(|path| sort_key(path) > key).or(models.first()),
        Direction::Previous => models.iter().rfind(|path| sort_key(path) < key).or(models.last()),
    };
    found.filter(|found| sort_key(found) != key).cloned()
}
