//! A copy of the model's own file in which only the labels differ.

use std::collections::HashSet;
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
use super::{kitti, las, obj, pcd, ply, stl, threemf, vtp, xyz};
use crate::error::{Parsed, require};
use crate::mesh::{Domain, Mesh};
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
    let failure = |cause| Error::file(path, cause);
    check_properties_differ(model).map_err(failure)?;
    let mut bytes = copy(&mut job, original.reader, path, options.slicer).map_err(failure)?;
    let mut companions = job.companions;
    // Each further layer goes into the copy that the one before has made.
    for layer in &model.further_layers {
        let mut job = KeepJob {
            model: layer,
            original: &bytes,
            companions,
            notes: &mut notes,
        };
        let with_layer = copy(&mut job, original.reader, path, options.slicer).map_err(failure)?;
        companions = job.companions;
        bytes = with_layer;
    }

    Ok(Output {
        file: gzip::stage(path, |out| out.write_all(&bytes))?,
        side_files: companions.side_files,
        notes,
    })
}

fn check_properties_differ(model: &Painted) -> Parsed<()> {
    let layers = std::iter::once(model).chain(&model.further_layers);
    let mut taken = HashSet::new();
    for property in layers.filter_map(|layer| model.mesh.properties.holding(layer.labelling)) {
        if !taken.insert((&property.name, property.domain == Domain::Vertex)) {
            return Err(format!(
                "two layers came from the property '{}', which can hold only one; export without 'keep'",
                property.name
            ));
        }
    }
    Ok(())
}

fn copy(job: &mut KeepJob, reader: Reader, path: &Path, for_slicer: bool) -> Parsed<Vec<u8>> {
    match reader {
        Reader::Ply => ply::keep(job),
        Reader::Obj if job.model.has_labelled_points() => {
            Err("an OBJ has no place for the labels of points; export to PLY".into())
        }
        Reader::Obj if job.model.mesh.is_cloud() => Ok(job.original.to_vec()),
        Reader::Obj => obj::keep(job),
        Reader::Las | Reader::Laz => las::keep(job),
        Reader::Pcd => pcd::keep(job),
        Reader::TextCloud(_) => xyz::keep(job),
        Reader::Kitti => kitti::keep(job, path),
        Reader::TextStl => Ok(stl::keep_text(job)),
        Reader::BinaryStl => stl::keep_binary(job),
        Reader::Vtp => vtp::keep(job),
        Reader::ThreeMf => threemf::keep(job, for_slicer),
        Reader::Vtk | Reader::Off | Reader::Gltf | Reader::Glb => Err("this format has no place for labels".into()),
    }
}
