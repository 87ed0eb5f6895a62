//! Opening the model that a command names, with its paint.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::options::ViewArguments;
use super::terminal;
use crate::editor::Editor;
use crate::mesh::Mesh;
use crate::paint::PaintFile;
use crate::scene::Style;
use crate::{Result, formats};

#[derive(clap::Args)]
pub struct ModelArguments {
    /// An OBJ, STL, PLY, OFF, glTF, GLB, 3MF or VTP file [default: the built-in cube]
    #[arg(value_hint = ValueHint::FilePath)]
    pub model: Option<PathBuf>,
    /// Read and save paint here instead of MODEL.paint.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paint: Option<PathBuf>,
    #[command(flatten)]
    pub view: ViewArguments,
}

impl ModelArguments {
    pub fn open(&self) -> Result<Editor> {
        let options = self.view.view_options();
        let mut editor = Editor::new(self.model.as_deref().map_or_else(|| Ok(formats::cube()), load)?, &options)?;
        *editor.style_mut() = self.view.style_over(Style::default());
        if let Some(file) = PaintFile::choose(self.paint.as_deref(), self.model.as_deref()) {
            read_paint(&mut editor, file);
        }
        Ok(editor)
    }
}

pub fn load(path: &Path) -> Result<Mesh> {
    let mesh =
        terminal::with_progress(&path.to_string_lossy(), |progress| formats::load_with_progress(path, progress))?;
    mesh.warnings()
        .iter()
        .for_each(|warning| terminal::tell("warning", &format_args!("{}: {warning}", path.display())));
    Ok(mesh)
}

/// Paint that cannot be applied does not stop a look at the model. Returns the warning about it.
pub fn read_paint(editor: &mut Editor, file: PaintFile) -> Option<String> {
    let warning = editor.use_paint_file(file).err().map(|error| format!("{error}; it is not applied"));
    warning.inspect(|warning| terminal::tell("warning", warning))
}
