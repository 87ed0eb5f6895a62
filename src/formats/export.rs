//! Choosing a writer.

use std::borrow::Cow;
use std::path::Path;

use glam::DVec3;

use super::syntax::gzip;
use super::table::{Feature, Format, Kind};
use super::writing::guard::guard_export;
use super::writing::losses;
use super::writing::options::{ExportOptions, no_such_format};
use super::writing::output::Output;
use super::writing::painted::Painted;
use super::writing::placement::Placement;
use super::writing::side_files::SideFiles;
use super::{gltf, keep, kitti, label_files, obj, ply, stl, threemf, vtp};
use crate::error::{Parsed, require};
use crate::labels::{Label, Labelling};
use crate::mesh::{Domain, Mesh};
use crate::space::numbers::readable;
use crate::{Error, Result};

/// A GLB that is wider than this many metres was probably modelled in millimetres.
const LARGEST_LIKELY_METERS: f64 = 5.0;

/// Writes the mesh and its labels in the format of the path's extension. Returns notes on what the format lost.
pub fn export(path: &Path, mesh: &Mesh, labelling: &Labelling, options: ExportOptions) -> Result<Vec<String>> {
    export_with_up(path, mesh, (labelling, &[]), options, mesh.up())
}

/// Whether the format has an array for each layer. A mesh that is cut along one layer's pieces has only that one.
pub(crate) fn holds_layers(format: Format, options: ExportOptions) -> bool {
    let is_a_copied_cloud = options.keep && !matches!(format, Format::Obj | Format::Stl | Format::ThreeMf);
    let has_arrays = matches!(
        format,
        Format::Ply | Format::Vtp | Format::Npz | Format::Json | Format::KittiLabel
    );
    is_a_copied_cloud || has_arrays && !options.split
}

/// `further` are the layers after the first. `up` is the unit vector that `upright` and `height` go by.
pub(crate) fn export_with_up(
    path: &Path,
    mesh: &Mesh,
    (labelling, further): (&Labelling, &[Labelling]),
    options: ExportOptions,
    up: DVec3,
) -> Result<Vec<String>> {
    // Programs that are older than paint on points give a cloud no labels at all.
    let blank = (mesh.is_cloud() && labelling.labels().is_empty())
        .then(|| Labelling::new(vec![Label::NONE; mesh.point_count()], labelling.palette().clone()));
    let labelling = blank.as_ref().unwrap_or(labelling);
    let label_count = labelling.labels().len();
    let element_count = mesh.element_count();
    let element = mesh.geometry.element_name();
    require!(
        label_count == element_count,
        "{label_count} labels cannot label {element_count} {element}s"
    );
    let format = options.check(path)?;
    // A picture needs a view, which only the editor has.
    if format.kind() == Kind::Picture {
        return Err(no_such_format(path));
    }
    let placement = options
        .placement(mesh, format, up)
        .map_err(|cause| Error::file(path, cause))?;
    let Written {
        mut notes,
        note_on_losses,
    } = export_placed(path, mesh, (labelling, further), options, placement)?;
    notes.extend(note_on_losses);
    Ok(notes)
}

pub(super) struct Written {
    pub notes: Vec<String>,
    pub note_on_losses: Option<String>,
}

pub(super) fn export_placed(
    path: &Path,
    mesh: &Mesh,
    (labelling, further): (&Labelling, &[Labelling]),
    options: ExportOptions,
    placement: Placement,
) -> Result<Written> {
    let format = options.check(path)?;
    let failure = |cause: String| Error::file(path, cause);
    guard_export(path, mesh, options.overwrite)?;
    let mut notes = Vec::new();
    notes.extend(note_on_shared_value(labelling));
    notes.extend(note_on_pieces(labelling, format, options));
    notes.extend(note_on_loose_triangles(mesh, format, options));

    let held = as_the_format_holds(labelling, format);
    notes.extend(
        further
            .iter()
            .filter_map(|layer| note_on_pieces(layer, format, options)),
    );
    let whole = Painted::new(mesh, &held, placement).with_layers(further);
    let rebuilt_layer = |layer| {
        rebuilt(mesh, layer, format, options)
            .transpose()
            .map(|both| both.map(|(_, labelling)| labelling))
    };
    let rebuilt_layers: Vec<Labelling> = further
        .iter()
        .filter_map(rebuilt_layer)
        .collect::<Parsed<_>>()
        .map_err(failure)?;
    let rebuilt = rebuilt(mesh, labelling, format, options).map_err(failure)?;
    let rebuilt = rebuilt
        .as_ref()
        .map(|(mesh, labelling)| Painted::new(mesh, labelling, placement).with_layers(&rebuilt_layers));
    // A new try is needed only when another export has just finished, so this ends.
    loop {
        let mut note_on_losses = None;
        let output = if options.keep {
            keep::prepare(path, format, &whole, options)?
        } else {
            let (output, left_out) = prepare(path, format, rebuilt.as_ref().unwrap_or(&whole), options)?;
            if format.is_model() {
                note_on_losses = losses::note(&whole, format, left_out);
            }
            output
        };
        if let Some(more_notes) = output.commit(path, mesh, options.keep)? {
            return Ok(Written {
                notes: [notes, more_notes].concat(),
                note_on_losses,
            });
        }
    }
}

/// The mesh that `split` and `join` ask for, unless it is the model's own.
fn rebuilt(
    mesh: &Mesh,
    labelling: &Labelling,
    format: Format,
    options: ExportOptions,
) -> Parsed<Option<(Mesh, Labelling)>> {
    let cut = (options.split && !labelling.split.is_empty())
        .then(|| mesh.cut_along(labelling))
        .transpose()?;
    if !options.join || mesh.is_cloud() || !options.has_vertex_ids(format) {
        return Ok(cut);
    }
    let (mesh, labelling) = cut
        .as_ref()
        .map_or((mesh, labelling), |(mesh, labelling)| (mesh, labelling));
    mesh.joined(labelling).map(Some)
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

pub(super) fn note_on_loose_triangles(mesh: &Mesh, format: Format, options: ExportOptions) -> Option<String> {
    let is_loose = Format::of_mesh(mesh) == Some(Format::Stl) && options.has_vertex_ids(format) && !options.join;
    is_loose.then(|| "each triangle of an STL has three vertices of its own; 'join' makes neighbours share them".into())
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

/// Also returns what the writer found that it had to leave out.
fn prepare(path: &Path, format: Format, model: &Painted, options: ExportOptions) -> Result<(Output, Vec<String>)> {
    let failure = |cause: String| Error::file(path, cause);
    if format.spec().is_for_printing && model.mesh.triangle_count() == 0 {
        let others = Format::extensions_of(|format| format.holds(Feature::Lines), "or");
        return Err(failure(format!(
            "this format holds only faces, and the model has no faces; use {others}"
        )));
    }
    // These formats have a material for each label, which only triangles can take.
    let no_labels = Labelling::blank(0);
    let bare;
    let model = if model.mesh.is_cloud() && format.is_model() && !format.holds(Feature::PointLabels) {
        bare = Painted::new(model.mesh, &no_labels, model.placement);
        &bare
    } else {
        model
    };
    let is_per_point = model.has_labelled_points() || model.mesh.is_cloud() && format.is_label_list();
    let options = ExportOptions {
        per: if is_per_point { Domain::Vertex } else { options.per },
        ..options
    };
    let mut notes = Vec::new();
    if options.per != Domain::Triangle {
        notes.extend(model.note_on_rounding(options.per, &model.values_per(options.per)));
    }
    let mut side_files = SideFiles::default();
    let mut left_out = Vec::new();
    let file = match format {
        Format::Obj => {
            guard_export(&obj::library_beside(path), model.mesh, options.overwrite)?;
            let library = obj::add_library(&mut side_files, path, model.mesh, obj::library_text(model).into());
            gzip::stage(path, |out| obj::write_geometry(out, model, &library))
        }
        Format::Stl => gzip::stage(path, |out| stl::write(out, model)),
        Format::Ply => gzip::stage(path, |out| ply::write(out, model, options.per)),
        Format::Vtp => gzip::stage(path, |out| vtp::write(out, model)),
        Format::ThreeMf => {
            let plan = threemf::Plan::new(model, options.slicer, &mut notes).map_err(failure)?;
            left_out = plan.left_out();
            notes.extend(plan.note_on_vanishing());
            gzip::stage(path, |out| plan.write(out))
        }
        Format::Glb => {
            let glb = gltf::Glb::new(model, options.split).map_err(failure)?;
            if options.height.is_none() && options.scale.is_none() {
                notes.extend(note_on_meters(model.mesh));
            }
            left_out.clone_from(&glb.left_out);
            gzip::stage(path, |out| glb.write(out))
        }
        Format::Npz => gzip::stage(path, |out| label_files::write_npz(out, model)),
        Format::Npy => gzip::stage(path, |out| {
            label_files::write_values(out, &model.values_per(options.per))
        }),
        Format::Csv => gzip::stage(path, |out| {
            label_files::write_csv(out, model, options.per, options.excel)
        }),
        Format::Txt | Format::Seg => gzip::stage(path, |out| {
            label_files::write_lines(out, &model.values_per(options.per))
        }),
        Format::Json => gzip::stage(path, |out| label_files::write_json(out, model, options.per)),
        Format::KittiLabel => {
            let file = kitti::label_file(model, &mut notes).map_err(failure)?;
            gzip::stage(path, |out| out.write_all(&file))
        }
        Format::Off
        | Format::Vtk
        | Format::Gltf
        | Format::Las
        | Format::Laz
        | Format::Pcd
        | Format::Xyz
        | Format::Pts
        | Format::Asc
        | Format::Kitti
        | Format::Labels
        | Format::Png => Err(no_such_format(path)),
    }?;
    Ok((
        Output {
            file,
            side_files,
            notes,
        },
        left_out,
    ))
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
