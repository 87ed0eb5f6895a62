//! Choosing a writer.

use std::borrow::Cow;
use std::path::Path;

use glam::DVec3;

use super::syntax::gzip;
use super::table::{Feature, Format, Kind};
use super::writing::guard::guard_export;
use super::writing::losses;
use super::writing::options::{ExportOptions, no_such_format};
use super::writing::painted::Painted;
use super::writing::placement::Placement;
use super::{gltf, keep, label_files, obj, ply, stl, threemf, vtp};
use crate::error::require;
use crate::io::atomic;
use crate::labels::{Label, Labelling};
use crate::mesh::{Domain, Mesh};
use crate::space::numbers::readable;
use crate::{Error, Result};

/// A GLB that is wider than this many metres was probably modelled in millimetres.
const LARGEST_LIKELY_METERS: f64 = 5.0;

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
    let label_count = labelling.labels().len();
    let triangle_count = mesh.triangle_count();
    require!(
        label_count == triangle_count,
        "{label_count} labels cannot label {triangle_count} triangles"
    );
    let format = options.check(path)?;
    // A picture needs a view, which only the editor has.
    if format.kind() == Kind::Picture {
        return Err(no_such_format(path));
    }
    guard_export(path, mesh, options.overwrite)?;

    let failure = |cause: String| Error::file(path, cause);
    let placement = Placement::new(mesh, format, options.turns().then_some(up), options.height).map_err(failure)?;
    let mut notes = Vec::new();
    notes.extend(note_on_shared_value(labelling));
    notes.extend(note_on_pieces(labelling, format, options));

    let held = as_the_format_holds(labelling, format);
    let whole = Painted::new(mesh, &held, placement);
    if options.keep {
        keep::export(path, format, &whole, options, &mut notes)?;
        return Ok(notes);
    }

    let left_out = if options.split && !labelling.split.is_empty() {
        let (cut_mesh, cut_labelling) = mesh.cut_along(labelling).map_err(failure)?;
        write(
            path,
            format,
            &Painted::new(&cut_mesh, &cut_labelling, placement),
            options,
            &mut notes,
        )?
    } else {
        write(path, format, &whole, options, &mut notes)?
    };
    if format.is_model() {
        notes.extend(losses::note(&whole, format, left_out));
    }
    Ok(notes)
}

pub(super) fn as_the_format_holds(labelling: &Labelling, format: Format) -> Cow<'_, Labelling> {
    if labelling.split.is_empty() || format.holds(Feature::Pieces) {
        Cow::Borrowed(labelling)
    } else {
        Cow::Owned(labelling.flattened())
    }
}

pub(super) fn note_on_pieces(labelling: &Labelling, format: Format, options: ExportOptions) -> Option<String> {
    let count = labelling.split.len();
    if count == 0 || options.split || format.holds(Feature::Pieces) {
        return None;
    }
    Some(format!(
        "{count} triangles have finer paint, and get the label that covers most of each; \
         a 3MF holds it all, and so does a mesh with 'split'"
    ))
}

fn note_on_shared_value(labelling: &Labelling) -> Option<String> {
    let palette = labelling.palette();
    let unlabelled = palette.value(Label::NONE);
    let clash = labelling
        .used()
        .into_iter()
        .find(|&label| label != Label::NONE && palette.value(label) == unlabelled)?;
    let name = palette.info(clash).name;
    Some(format!(
        "'{name}' has the value {unlabelled}, which stands for unpainted, so it will read back as that"
    ))
}

/// Returns what the writer found that it had to leave out.
fn write(
    path: &Path,
    format: Format,
    model: &Painted,
    options: ExportOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<String>> {
    let failure = |cause: String| Error::file(path, cause);
    if format.spec().is_for_printing && model.mesh.triangle_count() == 0 {
        let others = Format::extensions_of(|format| format.holds(Feature::Lines), "or");
        return Err(failure(format!(
            "this format holds only faces, and the model has no faces; use {others}"
        )));
    }
    if format.is_label_file() && options.per != Domain::Triangle {
        notes.extend(model.note_on_rounding(options.per, &model.values_per(options.per)));
    }

    let mut left_out = Vec::new();
    match format {
        Format::Obj => write_obj(path, model, options.overwrite)?,
        Format::Stl => gzip::write(path, |out| stl::write(out, model))?,
        Format::Ply => gzip::write(path, |out| ply::write(out, model))?,
        Format::Vtp => gzip::write(path, |out| vtp::write(out, model))?,
        Format::ThreeMf => {
            let plan = threemf::Plan::new(model, options.slicer, notes).map_err(failure)?;
            gzip::write(path, |out| plan.write(out))?;
            left_out = plan.left_out();
        }
        Format::Glb => {
            let glb = gltf::Glb::new(model).map_err(failure)?;
            gzip::write(path, |out| glb.write(out))?;
            if options.height.is_none() {
                notes.extend(note_on_meters(model.mesh));
            }
            left_out = glb.left_out;
        }
        Format::Npz => gzip::write(path, |out| label_files::write_npz(out, model))?,
        Format::Npy => gzip::write(path, |out| {
            label_files::write_values(out, &model.values_per(options.per))
        })?,
        Format::Csv => gzip::write(path, |out| {
            label_files::write_csv(out, model, options.per, options.excel)
        })?,
        Format::Txt | Format::Seg => {
            gzip::write(path, |out| {
                label_files::write_lines(out, &model.values_per(options.per))
            })?;
        }
        Format::Off | Format::Gltf | Format::Labels | Format::Json | Format::Png => return Err(no_such_format(path)),
    }
    Ok(left_out)
}

fn write_obj(path: &Path, model: &Painted, overwrite: bool) -> Result<()> {
    let library_path = obj::library_beside(path);
    guard_export(&library_path, model.mesh, overwrite)?;
    let library_name = library_path.file_name().unwrap_or_default().to_string_lossy();
    // The geometry takes its place last, so that it never names a library that is not there.
    let geometry = gzip::stage(path, |out| obj::write_geometry(out, model, &library_name))?;
    atomic::write(&library_path, |out| obj::write_library(out, model))?;
    geometry.commit()
}

fn note_on_meters(mesh: &Mesh) -> Option<String> {
    let size = (mesh.bounds().max - mesh.bounds().min).max_element();
    if mesh.unit().is_some() || mesh.file.sources.is_empty() || size <= LARGEST_LIKELY_METERS {
        return None;
    }
    let size = readable(size);
    Some(format!(
        "the model has no unit and GLB is in metres, so it is {size} m across; 'height H' sets its size"
    ))
}
