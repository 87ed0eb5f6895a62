//! Which files of a folder are its models. Only their names are read, so that a large folder lists at once.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use super::syntax::gzip;
use super::table::{CLASS_FILE, Format};
use crate::{Error, Result};

/// The window suggests `part-painted.ply` for an export of `part.stl`.
pub const EXPORT_SUFFIX: &str = "-painted";

/// By name without regard to case, and then exactly.
pub fn sort_key(path: &Path) -> (String, OsString) {
    let name = path.file_name().unwrap_or_default();
    (name.to_string_lossy().to_lowercase(), name.to_owned())
}

/// `part` for `part.stl` and for `part.stl.gz`.
pub fn stem_of(path: &Path) -> OsString {
    gzip::unpacked_name(path).file_stem().unwrap_or_default().to_owned()
}

/// In order, without hidden files and without the exports of other models there.
pub fn models_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder
        .read_dir()
        .map_err(|error| Error::file(folder, format!("cannot be listed: {error}")))?;
    let mut models: Vec<PathBuf> = entries
        .flatten()
        .filter(may_be_a_model)
        .map(|entry| entry.path())
        .collect();
    let is_surely_a_model = |path: &PathBuf| Format::of_path(path).is_some_and(Format::is_surely_a_model);
    if models.iter().any(is_surely_a_model) {
        models.retain(is_surely_a_model);
    }
    let stems: HashSet<OsString> = models.iter().map(|model| stem_of(model)).collect();
    models.retain(|model| source_stem(model).is_none_or(|source| !stems.contains(&source)));
    models.sort_by_cached_key(|path| sort_key(path));
    Ok(models)
}

/// The same, but a folder without any is an error.
pub fn require_models(folder: &Path) -> Result<Vec<PathBuf>> {
    let models = models_in(folder)?;
    if models.is_empty() {
        let extensions = Format::extensions_of(Format::is_model, "or");
        return Err(Error::file(
            folder,
            format!("this folder holds no model ({extensions})"),
        ));
    }
    Ok(models)
}

fn may_be_a_model(entry: &DirEntry) -> bool {
    let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
    // A link that leads nowhere stays in the list, so that it is reported and not overlooked.
    let is_file = || {
        entry
            .file_type()
            .is_ok_and(|kind| kind.is_file() || kind.is_symlink() && !entry.path().is_dir())
    };
    !is_hidden
        && Format::of_path(&entry.path()).is_some_and(Format::may_be_a_model)
        && entry.file_name() != CLASS_FILE
        && is_file()
}

/// The stem of the model that this file is named as an export of. A copy's number may follow the suffix.
fn source_stem(path: &Path) -> Option<OsString> {
    let stem = stem_of(path).into_string().ok()?;
    let (source, after) = stem.rsplit_once(EXPORT_SUFFIX)?;
    (!after.contains(char::is_alphabetic)).then(|| source.into())
}

/// Two models that have the same stem, if there are any. Many disks do not tell upper case from lower.
pub fn same_stems(models: &[PathBuf]) -> Option<[&Path; 2]> {
    let mut model_of_stem = std::collections::HashMap::new();
    models.iter().find_map(|model| {
        Some([
            model_of_stem.insert(stem_of(model).to_string_lossy().to_lowercase(), model.as_path())?,
            model,
        ])
    })
}

pub fn require_distinct_stems(models: &[PathBuf]) -> Result<()> {
    same_stems(models).map_or(Ok(()), |[first, second]| {
        Err(Error::Failed(format!(
            "{} and {} have the same stem; rename or move one",
            first.display(),
            second.display()
        )))
    })
}
