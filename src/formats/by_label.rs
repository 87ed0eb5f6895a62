//! Exports of the triangles of some labels, as meshes of their own.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use glam::DVec3;

use super::export::export_placed;
use super::syntax::gzip;
use super::writing::guard::guard_export;
use super::writing::losses;
use super::writing::options::ExportOptions;
use super::writing::painted::{Painted, single_word};
use super::writing::side_files::numbered;
use crate::labels::{Label, Labelling, TriangleId};
use crate::mesh::Mesh;
use crate::{Error, Result};

/// The longest part of a file's name that a label gives, in bytes. File systems allow 255 in all.
const LONGEST_NAME: usize = 100;

/// Writes the labels in `only`, or all that are in use. With `options.each`, each goes to a file of its own. Returns
/// the files, and the notes on them.
pub fn export_labels(
    path: &Path,
    (mesh, labelling): (&Mesh, &Labelling),
    only: Option<&[Label]>,
    options: ExportOptions,
    up: DVec3,
) -> Result<(Vec<PathBuf>, Vec<String>)> {
    let failure = |cause: String| Error::file(path, cause);
    let format = options.check_by_label(path)?;
    // That of the whole model, so that the parts still fit together.
    let placement = options.placement(mesh, format, up).map_err(failure)?;
    let mut notes = Vec::new();
    if format.is_model() {
        notes.extend(
            losses::list(&Painted::new(mesh, labelling, placement), format, Vec::new())
                .map(|what| format!("this export leaves out {what}")),
        );
    }
    // A label's border may run through a triangle.
    let cut = (!labelling.split.is_empty())
        .then(|| mesh.cut_along(labelling))
        .transpose()
        .map_err(failure)?;
    let (mesh, labelling) = cut
        .as_ref()
        .map_or((mesh, labelling), |(mesh, labelling)| (mesh, labelling));
    let model = Painted::new(mesh, labelling, placement);

    let groups = triangles_by_label(&model, only).map_err(failure)?;
    let files: Vec<(PathBuf, Vec<TriangleId>)> = if options.each {
        let paths = paths_for(path, &model, groups.keys().copied());
        paths.into_iter().zip(groups.into_values()).collect()
    } else {
        let mut triangles: Vec<TriangleId> = groups.into_values().flatten().collect();
        triangles.sort_unstable();
        vec![(path.to_owned(), triangles)]
    };
    files
        .iter()
        .try_for_each(|(path, _)| guard_export(path, mesh, options.overwrite))?;
    for (path, triangles) in &files {
        let (part, labels) = mesh.subset(triangles, labelling).map_err(failure)?;
        // What is left out has been told once, for the whole model.
        for note in export_placed(path, &part, (&labels, &[]), options, placement)?.notes {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    Ok((files.into_iter().map(|(path, _)| path).collect(), notes))
}

fn triangles_by_label(model: &Painted, only: Option<&[Label]>) -> Result<BTreeMap<Label, Vec<TriangleId>>, String> {
    let mut groups: BTreeMap<Label, Vec<TriangleId>> = BTreeMap::new();
    for triangle in model.printed_triangles() {
        groups.entry(model.label(triangle)).or_default().push(triangle);
    }
    let Some(only) = only else {
        groups.remove(&Label::NONE);
        return if groups.is_empty() {
            Err("nothing is painted, so there is no label to export".into())
        } else {
            Ok(groups)
        };
    };
    if let Some(unused) = only.iter().find(|label| !groups.contains_key(label)) {
        return Err(format!("no {} has label {unused}", model.mesh.geometry.element_name()));
    }
    groups.retain(|label, _| only.contains(label));
    Ok(groups)
}

/// `STEM-NAME.EXTENSION` for each, with names that any file system takes and tells apart.
fn paths_for(path: &Path, model: &Painted, labels: impl Iterator<Item = Label>) -> Vec<PathBuf> {
    let mut taken = HashSet::new();
    let path_for = |label: Label| {
        let mut name = single_word(&model.palette.info(label).name).replace([':', '*', '?', '<', '>', '|'], "_");
        name.truncate(name.floor_char_boundary(LONGEST_NAME));
        while name.is_empty() || !taken.insert(name.to_lowercase()) {
            name = format!("{name}_{}", model.palette.value(label));
        }
        let named = numbered(&gzip::unpacked_name(path), name);
        if gzip::is_named_gz(path) {
            named.with_added_extension("gz")
        } else {
            named
        }
    };
    labels.map(path_for).collect()
}
