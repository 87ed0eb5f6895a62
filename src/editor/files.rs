//! The commands that read and write files.

use std::borrow::Cow;
use std::path::Path;

use super::command::Command;
use super::plan::{Context, Plan};
use super::state::{Editor, Outcome};
use crate::formats::label_files::classes::Classes;
use crate::formats::syntax::gzip;
use crate::formats::writing::guard;
use crate::formats::{self, ExportOptions, Kind};
use crate::io::atomic;
use crate::io::paths::are_same_file;
use crate::io::stamp::FileStamp;
use crate::labels::{Label, Labelling};
use crate::mesh::Mesh;
use crate::paint::{self, PaintFile};
use crate::scene::Scene;
use crate::space::ViewOptions;
use crate::{Error, Result, raster};

impl Editor {
    /// Loads a model with the paint saved beside it, and its folder's classes. Paint that cannot be applied is an
    /// error here; to go on without it, use [`Editor::new`] and [`Editor::use_paint_file`].
    pub fn open(path: impl AsRef<Path>, options: &ViewOptions) -> Result<Self> {
        let path = path.as_ref();
        let mut editor = Self::new(formats::load(path)?, options)?;
        editor.use_paint_file(PaintFile::beside(path))?;
        if let Some(classes) = Classes::find(None, Some(atomic::folder_of(path)))? {
            editor.use_classes(&classes)?;
        }
        Ok(editor)
    }

    /// Refuses to write over the model, its paint or its classes, wherever those are.
    pub(crate) fn guard_export(&self, path: &Path, overwrite: bool) -> Result<()> {
        guard::guard_export(path, self.mesh(), overwrite)?;
        let in_use = [
            (self.class_file(), "the class file"),
            (self.paint_file().map(PaintFile::path), "the saved paint"),
        ];
        for (file, what) in in_use {
            if !overwrite && file.is_some_and(|file| are_same_file(file, path)) {
                return Err(guard::would_replace(path, what));
            }
        }
        Ok(())
    }

    /// Saved paint wins over the labels in the model's own file, which the user should know if those are newer.
    pub(crate) fn warning_on_newer_labels(&self) -> Option<String> {
        let file = self.paint_file.as_ref().filter(|file| file.is_in_use())?;
        let own = self.mesh().labelling()?;
        if !self.mesh().file.stamp?.is_newer_than(FileStamp::of(file.path())) {
            return None;
        }
        let saved = self.paint.labelling_of(paint::FIRST_LAYER)?;
        // Paint that was taken from another property is to be compared with that one.
        let properties = &self.mesh().properties;
        let own_values = match properties.holding(saved) {
            Some(property) => self.mesh().geometry.per_element(property.domain, &property.values),
            None => own.labels().iter().map(|&label| own.palette().value(label)).collect(),
        };
        let differs = |(own_value, label): &(&i64, &Label)| **own_value != saved.palette().value(**label);
        let count = own_values.iter().zip(saved.labels()).filter(differs).count();
        let name = file.path().file_name()?.to_string_lossy();
        let element = self.mesh().geometry.element_name();
        (count > 0).then(|| format!("the model's file is newer than {name}, and its labels differ on {count} {element}s; the saved paint is used"))
    }
}

impl Command {
    /// Finds an export that can never be written, so that a script can be refused before any of it runs.
    pub(crate) fn check(&self) -> Result<()> {
        match self {
            Self::Export(path, options) if !options.each => options.check(path).map(drop),
            Self::Export(path, options) | Self::ExportOnly(path, options, _) => options.check_by_label(path).map(drop),
            _ => Ok(()),
        }
    }

    /// Likewise, once the model is known.
    pub(crate) fn check_for(&self, mesh: &Mesh) -> Result<()> {
        self.check_suits(mesh)?;
        if let Self::Export(path, options) = self
            && options.keep
        {
            formats::check_keep(path, options.check(path)?, mesh)?;
        }
        Ok(())
    }
}

pub fn save(editor: &Editor, path: Option<&Path>, overwrite: bool) -> Result<Plan> {
    let usual = editor
        .paint_file
        .clone()
        .filter(|file| path.is_none_or(|path| path == file.path()));
    let Some(mut file) = usual.or(path.map(PaintFile::at)) else {
        return Err(Error::Failed(
            "this model has no file to save the paint beside; name a place with --paint FILE or 'save PATH'".into(),
        ));
    };
    if editor.mesh().file.has_source(file.path()) {
        let cause = "this is the model or one of its files; save the paint under another name";
        return Err(Error::file(file.path(), cause));
    }
    let mut outcome = Outcome {
        written: Some(file.path().to_owned()),
        ..Outcome::default()
    };
    if let Some(backup) = file.write_all(editor.mesh(), &editor.paint().annotation(), overwrite)? {
        outcome.notes.push(atomic::note_on_backup(&backup));
    }
    Ok(Plan::Saved(file, outcome))
}

pub fn export(editor: &Editor, path: &Path, options: ExportOptions, context: &Context) -> Result<Plan> {
    let mut outcome = Outcome {
        written: Some(path.to_owned()),
        ..Outcome::default()
    };
    let format = options.check(path)?;
    editor.guard_export(path, options.overwrite)?;
    if format.kind() == Kind::Picture && !gzip::is_named_gz(path) {
        raster::render(&Scene {
            frame: context.frame,
            ..editor.scene_with(context.style)
        })
        .save_png(path)?;
    } else {
        let up = editor.view().object_up();
        let paint = editor.paint();
        let mut names = paint.layer_names();
        if names.len() > 1 && !formats::holds_layers(format, options) {
            names = vec![paint.current_layer()];
            outcome.notes.push(format!(
                "only the layer '{}' is written; PLY, VTP, NPZ and JSON hold them all",
                names[0]
            ));
        }
        let mut layers = names
            .into_iter()
            .filter_map(|name| Some(for_export(name, paint.labelling_of(name)?)));
        let first = layers.next().unwrap_or(Cow::Borrowed(paint.labelling()));
        let further: Vec<Labelling> = layers.map(Cow::into_owned).collect();
        outcome.notes.extend(formats::export_with_up(
            path,
            editor.mesh(),
            (&first, &further),
            options,
            up,
        )?);
        let unpainted = editor.paint().tally(Label::NONE).triangles;
        if unpainted > 0 && format.is_label_file() && !options.keep {
            let all = editor.mesh().element_count();
            let element = editor.mesh().geometry.element_name();
            let value = editor.paint().palette().value(Label::NONE);
            outcome.summary = Some(format!(
                "{unpainted} of {all} {element}s are unpainted, and are written as {value}"
            ));
        }
    }
    Ok(Plan::Exported(outcome))
}

/// A layer other than the first goes under its name.
fn for_export<'a>(name: &str, labelling: &'a Labelling) -> Cow<'a, Labelling> {
    let mut labelling = Cow::Borrowed(labelling);
    if name != paint::FIRST_LAYER {
        labelling.to_mut().origin.layer = Some(name.into());
    }
    labelling
}

pub fn export_labels(editor: &Editor, path: &Path, only: Option<&[Label]>, options: ExportOptions) -> Result<Plan> {
    if !options.each {
        editor.guard_export(path, options.overwrite)?;
    }
    let model = (editor.mesh(), editor.paint().labelling());
    let (mut files, notes) = formats::export_labels(path, model, only, options, editor.view().object_up())?;
    Ok(Plan::Exported(Outcome {
        written: Some(files.remove(0)),
        also_written: files,
        notes,
        ..Outcome::default()
    }))
}
