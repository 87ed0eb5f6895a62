//! A copy of the model's own file in which only the labels differ.

use std::path::Path;

use super::detect::Reader;
use super::original::Original;
use super::syntax::gzip;
use super::table::Format;
use super::writing::companions::Companions;
use super::writing::keep_job::KeepJob;
use super::writing::options::ExportOptions;
use super::writing::output::Output;
use super::writing::painted::Painted;
use super::{obj, ply, stl, threemf, vtp};
use crate::error::{Parsed, require};
use crate::mesh::Mesh;
use crate::{Error, Result};

/// Whether the model's file can be copied to a path of that format.
pub fn check(path: &Path, format: Format, mesh: &Mesh) -> Result<()> {
    let Some(own) = Format::to_keep(mesh) else {
        let names = Format::names_of(Format::has_keep, "or");
        return Err(Error::Usage(format!(
            "'keep' copies an {names} file, and this model was not opened from one"
        )));
    };
    let extension = own.extension();
    require!(
        format == own,
        "'keep' copies the model's own file, so {} should end in .{extension}",
        path.display()
    );
    Ok(())
}

pub fn prepare(path: &Path, format: Format, model: &Painted, options: ExportOptions) -> Result<Output> {
    let mut notes = Vec::new();
    let mesh = model.mesh;
    check(path, format, mesh)?;
    let original = Original::of(mesh).map_err(|cause| Error::file(path, format!("cannot be written: {cause}")))?;

    let companions = Companions::new(original.path, path);
    let mut job = KeepJob {
        model,
        original: &original.bytes,
        companions,
        notes: &mut notes,
    };
    let bytes = copy(&mut job, original.reader, options.slicer).map_err(|cause| Error::file(path, cause))?;

    Ok(Output {
        file: gzip::stage(path, |out| out.write_all(&bytes))?,
        side_files: job.companions.side_files,
        notes,
    })
}

fn copy(job: &mut KeepJob, reader: Reader, for_slicer: bool) -> Parsed<Vec<u8>> {
    match reader {
        Reader::Ply => ply::keep(job),
        Reader::Obj => obj::keep(job),
        Reader::TextStl => Ok(stl::keep_text(job)),
        Reader::BinaryStl => stl::keep_binary(job),
        Reader::Vtp => vtp::keep(job),
        Reader::ThreeMf => threemf::keep(job, for_slicer),
        Reader::Vtk | Reader::Off | Reader::Gltf | Reader::Glb => Err("this format has no place for labels".into()),
    }
}
