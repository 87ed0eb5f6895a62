//! What an export would hold and lose, found without writing it.

use glam::DVec3;

use super::export::{as_the_format_holds, note_on_pieces};
use super::gltf;
use super::table::Format;
use super::threemf::{self, Vanishing};
use super::writing::losses;
use super::writing::options::ExportOptions;
use super::writing::painted::Painted;
use super::writing::placement::millimeters_per_unit;
use crate::error::Parsed;
use crate::labels::{Label, Labelling};
use crate::mesh::Mesh;
use crate::space::Bounds;

pub struct Forecast {
    pub holds: &'static str,
    pub left_out: Option<String>,
    pub notes: Vec<String>,
    /// For the formats that slicers open.
    pub print: Option<Print>,
}

pub struct Print {
    pub millimeters: DVec3,
    /// For each unit of the file that is written.
    pub millimeters_per_unit: f64,
    /// The model's own direction that ends up away from the bed.
    pub up: DVec3,
    /// Each label in use, with its filament slot.
    pub slots: Vec<(Label, u16)>,
    /// A label that would print like what is unpainted, with the warning about it.
    pub vanishing: Option<(Vanishing, String)>,
}

/// `up` is what `upright` and `height` go by. The error is why the export would be refused.
pub fn forecast(
    mesh: &Mesh,
    labelling: &Labelling,
    format: Format,
    options: ExportOptions,
    up: DVec3,
) -> Parsed<Forecast> {
    let holds = match format.spec().export {
        Some(export) => export.holds,
        None if options.keep => "",
        None => return Err("this format can only be written as a copy".into()),
    };
    if format.spec().is_for_printing && mesh.is_cloud() {
        return Err("this format holds only faces, and the model has none".into());
    }
    let placement = options.placement(mesh, format, up)?;
    let held = as_the_format_holds(labelling, format);
    let model = Painted::new(mesh, &held, placement);

    let mut forecast = Forecast {
        holds,
        left_out: None,
        notes: Vec::new(),
        print: None,
    };
    forecast.notes.extend(note_on_pieces(labelling, format, options));
    let are_names_ascii = labelling.palette().iter().all(|(_, info)| info.name.is_ascii());
    if format == Format::Csv && !options.excel && !are_names_ascii {
        forecast
            .notes
            .push("Excel will garble some of these names unless the table is marked for it".into());
    }

    if options.keep && format == Format::Stl {
        forecast.holds = "the triangles in their order, so one label may make several solids of its name";
    } else if options.keep {
        forecast.holds = "all that the file has now, with the new labels";
    } else if format.is_model() {
        let mut by_writer = Vec::new();
        if format == Format::Glb && !mesh.is_cloud() {
            by_writer = gltf::Glb::new(&model, false)?.left_out;
        } else if format == Format::ThreeMf {
            by_writer = threemf::Plan::new(&model, options.slicer, &mut forecast.notes)?.left_out();
        }
        forecast.left_out = losses::list(&model, format, by_writer);
    }

    if format.spec().is_for_printing {
        forecast.print = Some(Print::of(&model, format, options)?);
    }
    Ok(forecast)
}

impl Print {
    fn of(model: &Painted, format: Format, options: ExportOptions) -> Parsed<Self> {
        let mesh = model.mesh;
        let corners = model.printed_triangles().flat_map(|triangle| mesh.vertices(triangle));
        let bounds =
            Bounds::around(corners.map(|vertex| model.position(vertex))).ok_or("the model has no faces to print")?;
        let keeps_unit = format == Format::ThreeMf && Format::of_mesh(mesh) == Some(Format::ThreeMf);
        let millimeters_per_unit = if keeps_unit { millimeters_per_unit(mesh) } else { 1.0 };

        let mut used = model.labelling.used();
        used.retain(|&label| label != Label::NONE);
        let slots: Vec<(Label, u16)> = if format != Format::ThreeMf {
            Vec::new()
        } else if options.keep && mesh.objects.is_slicer_project() {
            used.into_iter().map(|label| (label, label.0)).collect()
        } else {
            threemf::slots(&used, false, &mut Vec::new())?.into_iter().collect()
        };
        let vanishing =
            Vanishing::find(model, &slots.iter().copied().collect()).map(|found| (found, found.warning(model)));
        Ok(Self {
            vanishing,
            millimeters: (bounds.max - bounds.min) * millimeters_per_unit,
            millimeters_per_unit,
            up: model.placement.rotation.transpose() * DVec3::Z,
            slots,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::{Height, load_bytes};
    use crate::labels::Palette;

    #[test]
    fn a_print_is_told_in_millimetres_with_its_up_axis_and_slots() {
        let mesh = load_bytes(b"v 0 0 0\nv 2 0 0\nv 0 4 0\nv 0 0 1\nf 1 2 3\nf 1 3 4\n", "a.obj").unwrap();
        let labelling = Labelling::new(vec![Label(3), Label(40)], Palette::default());
        let options = ExportOptions {
            height: Height::new(40.0).ok(),
            ..ExportOptions::default()
        };
        let print = forecast(&mesh, &labelling, Format::ThreeMf, options, DVec3::Y)
            .unwrap()
            .print
            .unwrap();
        assert_eq!((print.millimeters, print.up), (DVec3::new(20.0, 10.0, 40.0), DVec3::Y));
        assert_eq!(print.slots, [(Label(3), 1), (Label(40), 2)]);
    }
}
