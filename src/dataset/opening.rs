//! Opening one model of many, with its warnings held back until it is its turn to be reported.

use std::path::Path;

use crate::editor::Editor;
use crate::formats::label_files::classes::Classes;
use crate::paint::PaintFile;
use crate::space::ViewOptions;
use crate::{Result, formats};

pub struct Opened {
    pub editor: Editor,
    pub warnings: Vec<String>,
}

/// Saved paint that cannot be applied is an error, because a data set that quietly lacked it would be wrong.
pub fn open(model: &Path, reads_paint: bool, classes: Option<&Classes>, view: &ViewOptions) -> Result<Opened> {
    let mut editor = Editor::new(formats::load(model)?, view)?;
    let mut warnings = editor.mesh().warnings().to_vec();
    if reads_paint {
        editor.use_paint_file(PaintFile::beside(model))?;
        warnings.extend(editor.warning_on_newer_labels());
    }
    if let Some(classes) = classes {
        warnings.extend(editor.use_classes(classes)?);
    }
    Ok(Opened { editor, warnings })
}
