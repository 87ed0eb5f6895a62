//! Choosing a writer, and what all the writers share.

use std::path::Path;

use super::painted::Painted;
use super::{atomic, extension_of, gltf, gzip, labels, obj, ply, stl, threemf, vtp};
use crate::error::require;
use crate::mesh::{Domain, Labelling, Mesh};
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
}

/// Writes the mesh and its labels in the format of the path's extension. Returns notes on what the format lost.
pub fn export(path: &Path, mesh: &Mesh, labelling: &Labelling, options: ExportOptions) -> Result<Vec<String>> {
    let (labels, extension) = (labelling.labels(), extension_of(path));
    require!(
        labels.len() == mesh.triangle_count(),
        "{} labels cannot label {} triangles",
        labels.len(),
        mesh.triangle_count()
    );
    require!(!options.slicer || extension == "3mf", "'slicer' applies to .3mf files only, not to {}", path.display());
    require!(
        options.per == Domain::Triangle || matches!(extension.as_str(), "npy" | "csv" | "txt" | "seg"),
        "'per-{}' applies to .npy, .csv, .txt and .seg files only, not to {}",
        options.per,
        path.display()
    );
    guard_sources(path, mesh, options.overwrite)?;
    if mesh.triangle_count() == 0 && matches!(extension.as_str(), "stl" | "3mf") {
        return Err(Error::file(
            path,
            "this format holds only faces, and the model has no faces; use .ply, .obj or .glb",
        ));
    }
    let (model, mut notes) = (Painted::new(mesh, labelling), Vec::new());
    match extension.as_str() {
        "ply" => gzip::write(path, |out| ply::write(out, &model))?,
        "vtp" => gzip::write(path, |out| vtp::write(out, &model))?,
        "glb" => gzip::write(path, |out| gltf::write(out, &model))?,
        "stl" => gzip::write(path, |out| stl::write(out, &model))?,
        "csv" | "npy" | "npz" | "txt" | "seg" => notes = labels::export(path, &model, options.per)?,
        "3mf" => {
            let plan = threemf::Plan::new(&model, &model.labelling.used(), options.slicer, &mut notes);
            let plan = plan.map_err(|cause| Error::file(path, cause))?;
            gzip::write(path, |out| plan.write(out))?;
        }
        "obj" => {
            let library_path = gzip::unpacked_name(path).with_extension("mtl");
            guard_sources(&library_path, mesh, options.overwrite)?;
            let library_name = library_path.file_name().unwrap_or_default().to_string_lossy();
            let geometry = gzip::stage(path, |out| obj::write_geometry(out, &model, &library_name))?;
            atomic::write(&library_path, |out| obj::write_library(out, &model))?;
            geometry.commit()?;
        }
        _ => {
            let known = EXPORT_EXTENSIONS.join(", .");
            return Err(Error::Usage(format!(
                "{} has no extension that can be exported; use .{known}",
                path.display()
            )));
        }
    }
    Ok(notes)
}

/// Refuses to write over the model or a file that it refers to, under whatever name it is reached.
pub(crate) fn guard_sources(path: &Path, mesh: &Mesh, overwrite: bool) -> Result<()> {
    let is_source =
        |real: &Path| mesh.sources().iter().any(|source| source.canonicalize().is_ok_and(|source| source == real));
    match !overwrite && path.canonicalize().is_ok_and(|real| is_source(&real)) {
        true => Err(Error::WouldReplace {
            path: path.to_owned(),
            cause: "writing this would replace the open model or one of its files; choose another name".into(),
        }),
        false => Ok(()),
    }
}
