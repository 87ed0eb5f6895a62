//! Stepping through the models of a folder.

use std::path::{Path, PathBuf};

use super::notices::Severity;
use super::opening::Purpose;
use super::viewer::Viewer;
use crate::formats::{self, MODEL_EXTENSIONS, atomic};

impl Viewer {
    /// The next or previous model by name, wrapping round. It steps on from a load that is under way or has failed.
    pub fn step_through_folder(&mut self, forward: bool) {
        let Some(current) = self.last_stepped_to.clone().or(self.document.path.clone()) else {
            return self.notices.add(Severity::Passing, "Open a model first, to step through its folder");
        };
        let (models, key) = (models_in(atomic::folder_of(&current)), sort_key(&current));
        let next = match forward {
            true => models.iter().find(|path| sort_key(path) > key).or(models.first()),
            false => models.iter().rfind(|path| sort_key(path) < key).or(models.last()),
        };
        match next.filter(|next| sort_key(next) != key) {
            Some(next) => {
                self.last_stepped_to = Some(next.clone());
                self.load(next.clone(), Purpose::Open);
            }
            None => self.notices.add(Severity::Passing, "There is no other model in this folder"),
        }
    }
}

pub fn sort_key(path: &Path) -> (String, std::ffi::OsString) {
    let name = path.file_name().unwrap_or_default();
    (name.to_string_lossy().to_lowercase(), name.to_owned())
}

fn models_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut models: Vec<_> = paths
        .filter(|path| MODEL_EXTENSIONS.contains(&formats::extension_of(path).as_str()) && path.is_file())
        .collect();
    models.sort_by_cached_key(|path| sort_key(path));
    models
}
