//! The commands that read and write files.

use std::path::Path;

use super::plan::{Context, Plan};
use super::state::{Editor, Outcome};
use crate::formats::{self, ExportOptions, ImportedLabels};
use crate::mesh::LabelInfo;
use crate::paint::{Edit, PaintFile};
use crate::scene::Scene;
use crate::{Error, Result, raster};

pub fn import(editor: &Editor, path: &Path) -> Result<Plan> {
    let ImportedLabels { labels, names, warnings } = formats::read_labels(path, editor.mesh().triangle_count())?;
    let palette = editor.paint().palette();
    let named = names.into_iter().map(|(label, name)| (label, LabelInfo { name, ..palette.info(label) }));
    let edit = Edit { labels: editor.mesh().triangle_ids().zip(labels).collect(), ..Edit::defining(named) };
    Ok(Plan::EditWithNotes(edit, warnings))
}

pub fn save(editor: &Editor, path: Option<&Path>, overwrite: bool) -> Result<Plan> {
    let usual = editor.paint_file.clone().filter(|file| path.is_none_or(|path| path == file.path()));
    let Some(mut file) = usual.or(path.map(PaintFile::at)) else {
        return Err(Error::Failed(
            "this model has no file to save the paint beside; name a place with --paint FILE or 'save PATH'".into(),
        ));
    };
    if formats::guard_sources(file.path(), editor.mesh(), false).is_err() {
        let cause = "this is the model or one of its files; save the paint under another name";
        return Err(Error::file(file.path(), cause));
    }
    let mut outcome = Outcome { written: Some(file.path().to_owned()), ..Outcome::default() };
    if let Some(backup) = file.write(editor.mesh(), editor.paint().labelling(), overwrite)? {
        outcome.notes.push(format!("the file that was there is kept as {}", backup.display()));
    }
    Ok(Plan::Saved(file, outcome))
}

pub fn export(editor: &Editor, path: &Path, options: ExportOptions, context: &Context) -> Result<Plan> {
    let mut outcome = Outcome { written: Some(path.to_owned()), ..Outcome::default() };
    if formats::extension_of(path) == "png" && !formats::gzip::is_named_gz(path) && !options.slicer {
        formats::guard_sources(path, editor.mesh(), options.overwrite)?;
        raster::render(&Scene { frame: context.frame, style: context.style, ..editor.scene() }).save_png(path)?;
    } else {
        outcome.notes = formats::export(path, editor.mesh(), editor.paint().labelling(), options)?;
    }
    Ok(Plan::Exported(outcome))
}
