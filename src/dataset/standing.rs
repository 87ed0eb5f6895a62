//! How far the work on a model has come.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::batch::weight_of;
use super::opening::open;
use crate::Result;
use crate::editor::Editor;
use crate::paint::{PaintFile, Status, Summary};
use crate::space::ViewOptions;

/// A heavier model is not opened just for a list.
const HEAVIEST_MEASURED: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Standing {
    /// From 0 to 1.
    pub painted: f64,
    /// A model's own labels may be a prediction that nobody has looked at.
    pub has_saved_paint: bool,
    /// As the user has set it.
    pub status: Option<Status>,
    /// What is unpainted is a class then, so the painted share says nothing.
    pub has_class_0: bool,
}

impl Standing {
    /// From its paint file alone, and so by triangles.
    pub fn estimate(model: &Path) -> Self {
        PaintFile::beside(model).summary().map_or_else(
            Self::default,
            |Summary {
                 painted_share,
                 status,
                 has_class_0,
             }| Self {
                painted: painted_share,
                has_saved_paint: true,
                status,
                has_class_0,
            },
        )
    }

    /// By area, unless the model is too heavy.
    pub fn measure(model: &Path) -> Result<Self> {
        if weight_of(model) > HEAVIEST_MEASURED {
            return Ok(Self::estimate(model));
        }
        Ok(Self::of(&open(model, true, None, &ViewOptions::default())?.editor))
    }

    pub fn of(editor: &Editor) -> Self {
        Self {
            painted: editor.paint().painted_share().unwrap_or(1.0),
            has_saved_paint: editor.paint_file().is_some_and(PaintFile::is_in_use),
            status: editor.paint().status(),
            has_class_0: editor.paint().palette().has_class_0(),
        }
    }

    /// Without a status from the user, saved paint that covers everything counts as done.
    pub fn status(self) -> Status {
        let is_covered = self.has_saved_paint && self.painted == 1.0 && !self.has_class_0;
        self.status
            .unwrap_or(if is_covered { Status::Done } else { Status::Todo })
    }

    pub fn is_finished(self) -> bool {
        self.status() == Status::Done
    }
}

/// Its place, or 0 if all are finished.
pub fn first_unfinished(models: &[PathBuf]) -> usize {
    let is_unfinished = |(_, model): &(usize, &PathBuf)| !Standing::estimate(model).is_finished();
    models
        .par_iter()
        .enumerate()
        .by_exponential_blocks()
        .find_first(is_unfinished)
        .map_or(0, |(place, _)| place)
}
