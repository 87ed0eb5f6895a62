//! Choosing a writer.

use std::borrow::Cow;
use std::path::Path;

use glam::DVec3;

use super::painted::Painted;
use super::placement::{Height, Placement};
use super::{LABEL_EXTENSIONS, extension_of, gltf, gzip, keep, label_files, losses, obj, ply, stl, threemf, vtp};
use crate::error::require;
use crate::io::atomic;
use crate::labels::{Domain, Label, Labelling};
use crate::mesh::Mesh;
use crate::space::numbers::readable;
use crate::{Error, Result};

/// Those of [`export`], and then the picture that the editor adds.
pub(crate) const EXPORT_EXTENSIONS: &[&str] =
    &["ply", "obj", "glb", "3mf", "stl", "vtp", "csv", "npy", "npz", "txt", "seg", "png"];

/// Choices for [`export`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Also write the paint as OrcaSlicer and Bambu Studio read it, which strict 3MF readers refuse.
    pub slicer: bool,
    /// Allow replacing the model's own file, or one that it refers to.
    pub overwrite: bool,
    /// What an NPY, CSV, TXT or SEG file has one label for.
    pub per: Domain,
    /// Turn the view's up axis to the format's: +Z for STL and 3MF, and otherwise +Y.
    pub upright: bool,
    /// Do that, and scale the model to this length along it.
    pub height: Option<Height>,
    /// Copy the model's own PLY, OBJ, STL, VTP or 3MF file, and change only its labels.
    pub keep: bool,
    /// Cut paint that is finer than a triangle into the mesh. A 3MF holds such paint without that.
    pub split: bool,
    /// Begin a CSV file with a byte-order mark, without which Excel garbles names that are not ASCII.
    pub excel: bool,
}

impl ExportOptions {
    /// Whether they go with the path's format.
    pub(crate) fn check(&self, path: &Path) -> Result<()> {
        let (extension, name) = (extension_of(path), path.display());
        require!(EXPORT_EXTENSIONS.contains(&extension.as_str()), "{}", no_such_format(path));
        let plain = Self { overwrite: self.overwrite, ..Self::default() };
        require!(extension != "png" || *self == plain, "{name} is a picture, to which only 'overwrite' applies");
        require!(!self.slicer || extension == "3mf", "'slicer' applies to .3mf files only, not to {name}");
        require!(!self.excel || extension == "csv", "'excel' applies to .csv files only, not to {name}");
        let is_list = is_label_list(&extension);
        require!(
            self.per == Domain::Triangle || is_list,
            "'per-{}' applies to .npy, .csv, .txt and .seg files only, not to {name}",
            self.per
        );
        require!(
            !self.turns() || !self.keep,
            "'keep' changes only labels, so 'upright' and 'height' do not go with it"
        );
        require!(!self.turns() || !is_list, "'upright' and 'height' apply to meshes, and {name} holds only labels");
        require!(!self.split || !self.keep, "'keep' changes only labels, so 'split' does not go with it");
        require!(!self.split || !is_list, "'split' applies to meshes, and {name} holds only labels");
        Ok(())
    }

    pub(super) fn turns(&self) -> bool {
        self.upright || self.height.is_some()
    }
}

/// Whether the format holds one label after another, and nothing of the mesh.
pub(crate) fn is_label_list(extension: &str) -> bool {
    matches!(extension, "npy" | "csv" | "txt" | "seg")
}

fn no_such_format(path: &Path) -> String {
    format!("{} has no extension that can be exported; use .{}", path.display(), EXPORT_EXTENSIONS.join(", ."))
}

/// Writes the mesh and its labels in the format of the path's extension. Returns notes on what the format lost.
pub fn export(path: &Path, mesh: &Mesh, labelling: &Labelling, options: ExportOptions) -> Result<Vec<String>> {
    export_with_up(path, mesh, labelling, options, mesh.up())
}

/// `up` is the unit vector that `upright` and `height` go by.
pub(crate) fn export_with_up(
    path: &Path,
    mesh: &Mesh,
    labelling: &Labelling,
    options: ExportOptions,
    up: DVec3,
) -> Result<Vec<String>> {
    let (labels, triangles) = (labelling.labels().len(), mesh.triangle_count());
    require!(labels == triangles, "{labels} labels cannot label {triangles} triangles");
    require!(extension_of(path) != "png", "{}", no_such_format(path));
    options.check(path)?;
    guard_sources(path, mesh, options.overwrite)?;
    let extension = extension_of(path);
    let placement = Placement::new(mesh, &extension, options.turns().then_some(up), options.height);
    let placement = placement.map_err(|cause| Error::file(path, cause))?;
    let mut notes: Vec<String> = shared_value_note(labelling).into_iter().collect();
    notes.extend(note_on_pieces(labelling, &extension, options));
    let is_cut = options.split && !labelling.split.is_empty();
    let cut = is_cut.then(|| mesh.cut_along(labelling)).transpose().map_err(|cause| Error::file(path, cause))?;
    let held = as_the_format_holds(labelling, &extension);
    let model = match &cut {
        Some((mesh, labelling)) => Painted::new(mesh, labelling, placement),
        None => Painted::new(mesh, &held, placement),
    };

    if options.keep {
        keep::export(path, &model, options.slicer, options.overwrite, &mut notes)?;
    } else if LABEL_EXTENSIONS.contains(&extension.as_str()) {
        notes.extend(label_files::export(path, &model, options.per, options.excel)?);
    } else {
        let left_out = write_mesh(path, &model, options, &mut notes)?;
        notes.extend(losses::note(
            &if is_cut { Painted::new(mesh, labelling, placement) } else { model },
            &extension,
            left_out,
        ));
    }
    Ok(notes)
}

/// Only 3MF has a place for pieces.
pub(super) fn as_the_format_holds<'a>(labelling: &'a Labelling, extension: &str) -> Cow<'a, Labelling> {
    if labelling.split.is_empty() || extension == "3mf" {
        Cow::Borrowed(labelling)
    } else {
        Cow::Owned(labelling.flattened())
    }
}

pub(super) fn note_on_pieces(labelling: &Labelling, extension: &str, options: ExportOptions) -> Option<String> {
    let count = labelling.split.len();
    (count > 0 && !options.split && !matches!(extension, "3mf" | "png")).then(|| {
        format!("{count} triangles have finer paint, and get the label that covers most of each; a 3MF holds it all, and so does a mesh with 'split'")
    })
}

/// Returns what the writer found that it had to leave out.
fn write_mesh(path: &Path, model: &Painted, options: ExportOptions, notes: &mut Vec<String>) -> Result<Vec<String>> {
    let (mesh, extension) = (model.mesh, extension_of(path));
    if mesh.triangle_count() == 0 && matches!(extension.as_str(), "stl" | "3mf") {
        return Err(Error::file(
            path,
            "this format holds only faces, and the model has no faces; use .ply, .obj or .glb",
        ));
    }
    match extension.as_str() {
        "stl" => gzip::write(path, |out| stl::write(out, model))?,
        "vtp" => gzip::write(path, |out| vtp::write(out, model))?,
        "obj" => {
            let library_path = gzip::unpacked_name(path).with_extension("mtl");
            guard_sources(&library_path, mesh, options.overwrite)?;
            let library_name = library_path.file_name().unwrap_or_default().to_string_lossy();
            let geometry = gzip::stage(path, |out| obj::write_geometry(out, model, &library_name))?;
            atomic::write(&library_path, |out| obj::write_library(out, model))?;
            geometry.commit()?;
        }
        "3mf" => {
            let plan = threemf::Plan::new(model, options.slicer, notes).map_err(|cause| Error::file(path, cause))?;
            gzip::write(path, |out| plan.write(out))?;
            return Ok(plan.left_out());
        }
        "glb" => {
            let glb = gltf::Glb::new(model).map_err(|cause| Error::file(path, cause))?;
            gzip::write(path, |out| glb.write(out))?;
            let size = (mesh.bounds().max - mesh.bounds().min).max_element();
            if mesh.unit().is_none() && !mesh.file.sources.is_empty() && options.height.is_none() && size > 5.0 {
                let size = readable(size);
                notes.push(format!(
                    "the model has no unit and GLB is in metres, so it is {size} m across; 'height H' sets its size"
                ));
            }
            return Ok(glb.left_out);
        }
        _ => gzip::write(path, |out| ply::write(out, model))?,
    }
    Ok(Vec::new())
}

fn shared_value_note(labelling: &Labelling) -> Option<String> {
    let palette = labelling.palette();
    let unlabelled = palette.value(Label::NONE);
    let clash =
        labelling.used().into_iter().find(|&label| label != Label::NONE && palette.value(label) == unlabelled)?;
    Some(format!(
        "'{}' has the value {unlabelled}, which stands for unpainted, so it will read back as that",
        palette.info(clash).name
    ))
}

/// Refuses to write over the model or a file that it refers to, under whatever name it is reached.
pub(crate) fn guard_sources(path: &Path, mesh: &Mesh, overwrite: bool) -> Result<()> {
    let is_source =
        |real: &Path| mesh.file.sources.iter().any(|source| source.canonicalize().is_ok_and(|source| source == real));
    if !overwrite && path.canonicalize().is_ok_and(|real| is_source(&real)) {
        let cause = "writing this would replace the open model or one of its files; choose another name".into();
        return Err(Error::WouldReplace { path: path.to_owned(), cause });
    }
    Ok(())
}
