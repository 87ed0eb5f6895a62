//! The models of a folder, each with how much is painted. That is found out in the background.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::Result;
use crate::app::task::{Task, Waker};
use crate::dataset::{Standing, require_models, sort_key};
use crate::editor::Editor;
use crate::io::atomic;
use crate::paint::{PaintFile, Status};

#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    Unknown,
    Estimated(Standing),
    Measured(Standing),
    Unreadable(String),
}

impl Entry {
    pub fn standing(&self) -> Option<Standing> {
        match self {
            Self::Estimated(standing) | Self::Measured(standing) => Some(*standing),
            Self::Unknown | Self::Unreadable(_) => None,
        }
    }

    pub fn status(&self) -> Status {
        self.standing().unwrap_or_default().status()
    }

    pub fn is_finished(&self) -> bool {
        self.standing().is_some_and(Standing::is_finished)
    }

    fn is_settled(&self) -> bool {
        matches!(self, Self::Measured(_) | Self::Unreadable(_))
    }
}

pub struct FolderList {
    path: PathBuf,
    models: Arc<[PathBuf]>,
    entries: Vec<Entry>,
    /// The place of the open model.
    current: Option<usize>,
    filter: Option<Status>,
    /// Only these are worth opening to measure them.
    rows_on_screen: Range<usize>,
    estimating: Option<Task<Vec<Standing>>>,
    measuring: Option<(usize, Task<Standing>)>,
    /// The state of the open model's saved paint that its entry is for, and whether that has a file.
    noted: Option<(u64, bool)>,
}

impl FolderList {
    pub(crate) fn open(path: &Path, waker: &Waker) -> Result<Self> {
        let models: Arc<[PathBuf]> = require_models(path)?.into();
        let estimating = Task::spawn_idle(waker, {
            let models = models.clone();
            move || Ok(models.par_iter().map(|model| Standing::estimate(model)).collect())
        });
        Ok(Self {
            path: path.to_owned(),
            entries: vec![Entry::Unknown; models.len()],
            models,
            current: None,
            filter: None,
            rows_on_screen: 0..0,
            estimating: Some(estimating),
            measuring: None,
            noted: None,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn models(&self) -> &Arc<[PathBuf]> {
        &self.models
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn current(&self) -> Option<usize> {
        self.current
    }

    pub fn filter(&self) -> Option<Status> {
        self.filter
    }

    pub(crate) fn set_filter(&mut self, filter: Option<Status>) {
        self.filter = filter;
    }

    fn passes_filter(&self, place: usize) -> bool {
        self.filter.is_none_or(|status| self.entries[place].status() == status)
    }

    /// The places of the models that the list shows. The open one is always among them.
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.entries.len()).filter(|&place| self.passes_filter(place) || self.current == Some(place))
    }

    pub fn rows_on_screen(&self) -> &Range<usize> {
        &self.rows_on_screen
    }

    pub(crate) fn set_rows_on_screen(&mut self, rows: Range<usize>) {
        self.rows_on_screen = rows;
    }

    /// Returns whether the model is in this folder, listed or not.
    pub(crate) fn follow(&mut self, model: &Path) -> bool {
        let is_here = atomic::folder_of(model).canonicalize().ok() == self.path.canonicalize().ok();
        self.current = if is_here {
            self.models
                .binary_search_by_key(&sort_key(model), |model| sort_key(model))
                .ok()
        } else {
            None
        };
        self.noted = None;
        is_here
    }

    /// The next in the list. After the last comes the first other one that is not finished.
    pub(crate) fn next_to_do(&self) -> Option<&Path> {
        let is_offered =
            |place: &usize| self.passes_filter(*place) && !matches!(self.entries[*place], Entry::Unreadable(_));
        let after = self.current.map_or(0, |current| current + 1);
        let mut unfinished = (0..after.saturating_sub(1)).filter(|&place| !self.entries[place].is_finished());
        let place = (after..self.models.len())
            .find(is_offered)
            .or_else(|| unfinished.find(is_offered))?;
        Some(&self.models[place])
    }

    pub(crate) fn note_unreadable(&mut self, model: &Path, cause: String) {
        if let Some(place) = self.models.iter().position(|listed| listed == model) {
            self.entries[place] = Entry::Unreadable(cause);
        }
    }

    /// Keeps the open model's entry true to what is saved.
    pub(crate) fn note_saved_paint(&mut self, editor: &Editor) {
        if editor.has_unsaved_paint() {
            return;
        }
        let Some(current) = self.current else { return };
        let is_beside =
            |file: &&PaintFile| file.path().file_name() == PaintFile::beside(&self.models[current]).path().file_name();
        let Some(has_saved_paint) = editor.paint_file().filter(is_beside).map(PaintFile::is_in_use) else {
            return;
        };
        let saved = (editor.paint().state(), has_saved_paint);
        if self.noted.replace(saved) != Some(saved) {
            self.entries[current] = Entry::Measured(Standing::of(editor));
        }
    }

    /// Returns whether an entry has changed.
    pub(crate) fn poll(&mut self, waker: &Waker) -> bool {
        let mut has_changed = false;
        if let Some(estimates) = self.estimating.as_ref().and_then(Task::poll) {
            for (entry, estimate) in self.entries.iter_mut().zip(estimates.unwrap_or_default()) {
                if !entry.is_settled() {
                    *entry = Entry::Estimated(estimate);
                }
            }
            self.estimating = None;
            has_changed = true;
        }
        if let Some((place, task)) = &self.measuring
            && let Some(outcome) = task.poll()
        {
            if !self.entries[*place].is_settled() {
                self.entries[*place] =
                    outcome.map_or_else(|error| Entry::Unreadable(error.to_string()), Entry::Measured);
            }
            self.measuring = None;
            has_changed = true;
        }
        let wanted = self
            .rows()
            .take(self.rows_on_screen.end)
            .skip(self.rows_on_screen.start)
            .find(|&place| Some(place) != self.current && !self.entries[place].is_settled());
        if self.measuring.is_none()
            && let Some(place) = wanted
        {
            let model = self.models[place].clone();
            self.measuring = Some((place, Task::spawn_idle(waker, move || Standing::measure(&model))));
        }
        has_changed
    }
}
