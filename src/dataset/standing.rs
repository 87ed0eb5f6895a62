//! How far the work on a model has come.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::batch::weight_of;
use super::opening::open;
use crate::Result;
use crate::paint::PaintFile;
use crate::space::ViewOptions;

/// A heavier model is not opened just for a list.
const HEAVIEST_MEASURED: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Standing {
    /// From 0 to 1.
    pub painted: f64,
    /// A model's own labels may be a prediction that nobody has looked at.
    pub has_saved_paint: bool,
}

impl Standing {
    /// From its paint file alone, and so by triangles.
    pub fn estimate(model: &Path) -> Self {
        let saved = PaintFile::beside(model).share_of_triangles();
        Self {
            painted: saved.unwrap_or(0.0),
            has_saved_paint: saved.is_some(),
        }
    }

    /// By area, unless the model is too heavy.
    pub fn measure(model: &Path) -> Result<Self> {
        if weight_of(model) > HEAVIEST_MEASURED {
            return Ok(Self::estimate(model));
        }
        let editor = open(model, true, None, &ViewOptions::default())?.editor;
        let has_saved_paint = editor.paint_file().is_some_and(PaintFile::is_in_use);
        Ok(Self {
            painted: editor.paint().painted_share().unwrap_or(1.0),
            has_saved_paint,
        })
    }

    pub fn is_finished(self) -> bool {
        self.has_saved_paint && self.painted == 1.0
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
