//! A copy of the model's own file in which only the labels differ.

use std::path::Path;

use super::companions::Companions;
use super::detect::Format;
use super::original::Original;
use super::painted::Painted;
use super::{extension_of, gzip, obj, ply, stl, threemf, vtp};
use crate::error::{Parsed, require};
use crate::mesh::Mesh;
use crate::{Error, Result};

/// What each format's copier works with.
pub struct Job<'a> {
    pub model: &'a Painted<'a>,
    pub original: &'a [u8],
    pub companions: Companions,
    /// What the file cannot hold.
    pub notes: &'a mut Vec<String>,
}

/// Whether the model has a file of a format whose labels can be changed in a copy.
pub(crate) fn can_keep(mesh: &Mesh) -> bool {
    !mesh.file.sources.is_empty() && matches!(mesh.format(), "ply" | "obj" | "stl" | "vtp" | "3mf")
}

pub fn export(path: &Path, model: &Painted, for_slicer: bool, overwrite: bool, notes: &mut Vec<String>) -> Result<()> {
    let (mesh, name) = (model.mesh, path.display());
    require!(can_keep(mesh), "'keep' copies a PLY, OBJ, STL, VTP or 3MF file, and this model was not opened from one");
    let format = mesh.format();
    require!(extension_of(path) == format, "'keep' copies the model's own file, so {name} should end in .{format}");
    let original = Original::of(mesh).map_err(|cause| Error::file(path, format!("cannot be written: {cause}")))?;
    let mut job = Job { model, original: &original.bytes, companions: Companions::new(original.path, path), notes };
    let bytes = copy(&mut job, original.format, for_slicer).map_err(|cause| Error::file(path, cause))?;
    let staged = gzip::stage(path, |out| out.write_all(&bytes))?;
    job.companions.write(mesh, overwrite)?;
    staged.commit()
}

fn copy(job: &mut Job, format: Format, for_slicer: bool) -> Parsed<Vec<u8>> {
    match format {
        Format::Ply => ply::keep(job),
        Format::Obj => obj::keep(job),
        Format::TextStl => Ok(stl::keep_text(job)),
        Format::BinaryStl => stl::keep_binary(job),
        Format::Vtp => vtp::keep(job),
        Format::ThreeMf => threemf::keep(job, for_slicer),
        Format::Off | Format::Gltf => Err("this format has no place for labels".into()),
    }
}
