//! Opening the model that a command names, with its paint.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::options::ViewArguments;
use super::terminal;
use crate::editor::{Command, Editor, FieldRange};
use crate::formats::Format;
use crate::formats::label_files::classes::Classes;
use crate::io::atomic;
use crate::mesh::Mesh;
use crate::paint::PaintFile;
use crate::scene::Style;
use crate::{Result, formats};

#[derive(clap::Args)]
pub struct ModelArguments {
    #[arg(value_hint = ValueHint::FilePath, help = model_help(" [default: the built-in cube]"))]
    pub model: Option<PathBuf>,
    /// Read and save paint here instead of MODEL.paint.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paint: Option<PathBuf>,
    /// Start on this layer instead of the first
    #[arg(long, value_name = "NAME")]
    pub layer: Option<String>,
    /// Show a numeric property through a colour map, under the paint
    #[arg(long, alias = "colour-by", value_name = "NAME[,LOW,HIGH]")]
    pub color_by: Option<FieldRange>,
    #[command(flatten)]
    pub classes: ClassArguments,
    #[command(flatten)]
    pub view: ViewArguments,
}

#[derive(clap::Args)]
pub struct ClassArguments {
    /// Take the palette from this table of label,name,color instead of the folder's facepaint-classes.csv
    #[arg(long = "classes", id = "classes", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
}

impl ClassArguments {
    pub fn find(&self, folder: Option<&Path>) -> Result<Option<Classes>> {
        let found = Classes::find(self.file.as_deref(), folder)?;
        if let Some(note) = found.as_ref().and_then(|classes| classes.note.as_ref()) {
            terminal::tell("note", note);
        }
        Ok(found)
    }

    /// A fault in a file that the user did not name does not stop a look at the model.
    pub fn find_or_warn(&self, folder: Option<&Path>) -> Result<Option<Classes>> {
        match self.find(folder) {
            Err(error) if self.file.is_none() => {
                terminal::tell("warning", &format_args!("{error}; it is not applied"));
                Ok(None)
            }
            found => found,
        }
    }
}

impl ModelArguments {
    pub fn open(&self) -> Result<Editor> {
        let options = self.view.view_options();
        let mut editor = Editor::new(
            self.model.as_deref().map_or_else(|| Ok(formats::cube()), load)?,
            &options,
        )?;

        if let Some(file) = PaintFile::choose(self.paint.as_deref(), self.model.as_deref()) {
            read_paint(&mut editor, file);
        }
        if let Some(classes) = self
            .classes
            .find_or_warn(self.model.as_deref().map(atomic::folder_of))?
        {
            use_classes(&mut editor, &classes)?;
        }
        self.set_up(&mut editor)?;
        Ok(editor)
    }

    /// What the options ask of each model, once it has its paint.
    pub fn first_commands(&self) -> Vec<Command> {
        let color_by = self.color_by.clone().map(|field| Command::ColorBy(Some(field)));
        self.layer
            .clone()
            .map(Command::UseLayer)
            .into_iter()
            .chain(color_by)
            .collect()
    }

    pub fn set_up(&self, editor: &mut Editor) -> Result<()> {
        *editor.style_mut() = self.view.style_over(Style::default());
        self.first_commands()
            .into_iter()
            .try_for_each(|command| editor.apply(command).map(drop))
    }
}

pub fn load(path: &Path) -> Result<Mesh> {
    let mesh = terminal::with_progress(&path.to_string_lossy(), |progress| {
        formats::load_with_progress(path, progress)
    })?;
    for warning in mesh.warnings() {
        terminal::tell("warning", &format_args!("{}: {warning}", path.display()));
    }
    Ok(mesh)
}

/// Paint that cannot be applied does not stop a look at the model. Returns the warning about it.
pub fn read_paint(editor: &mut Editor, file: PaintFile) -> Option<String> {
    let warning = match editor.use_paint_file(file) {
        Ok(()) => editor.warning_on_newer_labels(),
        Err(error) => Some(format!("{error}; it is not applied")),
    };
    warning.inspect(|warning| terminal::tell("warning", warning))
}

/// Returns the warning that it has printed.
pub fn use_classes(editor: &mut Editor, classes: &Classes) -> Result<Option<String>> {
    Ok(editor
        .use_classes(classes)?
        .inspect(|warning| terminal::tell("warning", warning)))
}

pub fn model_help(ending: &str) -> String {
    format!("An {} file{ending}", Format::names_of(Format::is_model, "or"))
}

/// For a command that only reads, where a new and empty layer would hide a slip in its name.
pub fn choose_layer(editor: &mut Editor, name: Option<&str>) -> Result<()> {
    name.map_or(Ok(()), |name| editor.use_known_layer(name))
}
