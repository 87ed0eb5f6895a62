//! What an export would hold and lose, found without writing it.

use glam::DVec3;

use super::export::{as_the_format_holds, note_on_pieces};
use super::painted::Painted;
use super::placement::{Placement, millimeters_per_unit};
use super::{ExportOptions, LABEL_EXTENSIONS, gltf, losses, threemf};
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
}

fn holds(extension: &str) -> &'static str {
    match extension {
        "ply" | "vtp" => "the mesh, with a label and a colour on each triangle",
        "obj" => "the mesh, with a material for each label in an MTL file beside it",
        "glb" => "the mesh and its textures, with a material for each label",
        "3mf" => "the mesh, with a colour and a filament slot for each label",
        "stl" => "the mesh, with a named solid for each label",
        "npz" => "arrays of the vertices, triangles and labels",
        "csv" => "a table of the labels and their names",
        "png" => "a picture of the view",
        _ => "the labels' numbers",
    }
}

/// `up` is what `upright` and `height` go by. The error is why the export would be refused.
pub fn forecast(
    mesh: &Mesh,
    labelling: &Labelling,
    extension: &str,
    options: ExportOptions,
    up: DVec3,
) -> Parsed<Forecast> {
    let placement = Placement::new(mesh, extension, options.turns().then_some(up), options.height)?;
    let held = as_the_format_holds(labelling, extension);
    let model = Painted::new(mesh, &held, placement);
    let mut forecast = Forecast { holds: holds(extension), left_out: None, notes: Vec::new(), print: None };
    forecast.notes.extend(note_on_pieces(labelling, extension, options));
    if extension == "csv" && !options.excel && labelling.palette().iter().any(|(_, info)| !info.name.is_ascii()) {
        forecast.notes.push("Excel will garble some of these names unless the table is marked for it".into());
    }
    if options.keep && extension == "stl" {
        forecast.holds = "the triangles in their order, so one label may make several solids of its name";
    } else if options.keep {
        forecast.holds = "all that the file has now, with the new labels";
    } else if !LABEL_EXTENSIONS.contains(&extension) && extension != "png" {
        let by_writer = match extension {
            "glb" => gltf::Glb::new(&model)?.left_out,
            "3mf" => threemf::Plan::new(&model, options.slicer, &mut forecast.notes)?.left_out(),
            _ => Vec::new(),
        };
        forecast.left_out = losses::list(&model, extension, by_writer);
    }
    if matches!(extension, "stl" | "3mf") {
        let corners = model.printed_triangles().flat_map(|triangle| mesh.vertices(triangle));
        let bounds =
            Bounds::around(corners.map(|vertex| model.position(vertex))).ok_or("the model has no faces to print")?;
        let keeps_unit = extension == "3mf" && mesh.format() == "3mf";
        let millimeters_per_unit = if keeps_unit { millimeters_per_unit(mesh) } else { 1.0 };
        let mut used = labelling.used();
        used.retain(|&label| label != Label::NONE && extension == "3mf");
        let slots = match options.keep && mesh.objects.is_slicer_project() {
            true => used.into_iter().map(|label| (label, label.0)).collect(),
            false => threemf::slots(&used, false, &mut Vec::new())?.into_iter().collect(),
        };
        let (millimeters, up) =
            ((bounds.max - bounds.min) * millimeters_per_unit, placement.rotation.transpose() * DVec3::Z);
        forecast.print = Some(Print { millimeters, millimeters_per_unit, up, slots });
    }
    Ok(forecast)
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
        let options = ExportOptions { height: Height::new(40.0).ok(), ..ExportOptions::default() };
        let print = forecast(&mesh, &labelling, "3mf", options, DVec3::Y).unwrap().print.unwrap();
        assert_eq!((print.millimeters, print.up), (DVec3::new(20.0, 10.0, 40.0), DVec3::Y));
        assert_eq!(print.slots, [(Label(3), 1), (Label(40), 2)]);
    }
}
