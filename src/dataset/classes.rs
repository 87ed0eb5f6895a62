//! Bringing the saved paint of a model up to date with the class file.

use std::path::Path;

use super::export::Written;
use super::opening::{Opened, open};
use crate::Result;
use crate::editor::{Command, Outcome};
use crate::formats::label_files::classes::Classes;
use crate::paint::PaintFile;

/// Writes nothing if the model has no saved paint, or if its names agree already.
pub fn update_classes(model: &Path, classes: &Classes) -> Result<Written> {
    let mut written = Written {
        warnings: Vec::new(),
        outcome: Outcome::default(),
    };
    if !PaintFile::beside(model).path().exists() {
        return Ok(written);
    }
    let Opened { mut editor, warnings } = open(model, true, None, &Default::default())?;
    written.warnings = warnings;
    let disagreement = editor.use_classes(classes)?;
    if disagreement.is_some() {
        editor.apply(Command::LoadClasses(classes.path.clone()))?;
        written.outcome = editor.apply(Command::Save {
            path: None,
            overwrite: false,
        })?;
    }
    Ok(written)
}
