//! What a plain export leaves out of the model's own file.

use super::painted::Painted;
use crate::formats::table::{Feature, Format, listed};
use crate::labels::Domain;
use crate::mesh::Property;

const MOST_NAMED: usize = 12;

/// `left_out` is what the writer itself has found.
pub fn note(model: &Painted, format: Format, left_out: Vec<String>) -> Option<String> {
    let mut note = format!("this export leaves out {}", list(model, format, left_out)?);
    if let Some(own) = Format::to_keep(model.mesh) {
        note += &format!("; an export to .{} with 'keep' would not", own.extension());
    }
    Some(note)
}

/// In words. A model that has no file has nothing to lose.
pub fn list(model: &Painted, format: Format, mut left_out: Vec<String>) -> Option<String> {
    let file = &model.mesh.file;
    if file.sources.is_empty() {
        return None;
    }
    left_out.extend(
        file.coordinate_system
            .map(|mark| format!("its coordinate system ({mark})")),
    );
    let losses = losses_of_looks(model, format)
        .into_iter()
        .chain(losses_of_structure(model, format));
    left_out.extend(losses.filter(|(_, is_lost)| *is_lost).map(|(what, _)| what.to_owned()));
    left_out.extend(other_properties(model));
    for what in &file.unread {
        if left_out.len() <= MOST_NAMED && !left_out.contains(what) {
            left_out.push(what.clone());
        }
    }
    if left_out.len() > MOST_NAMED {
        left_out.truncate(MOST_NAMED);
        left_out.push("more".into());
    }
    (!left_out.is_empty()).then(|| listed(left_out, "and"))
}

/// Each with whether it is lost.
fn losses_of_looks(model: &Painted, format: Format) -> Vec<(&'static str, bool)> {
    let mesh = model.mesh;
    let polygons = (
        "its polygons, which become triangles",
        mesh.face_count() != mesh.triangle_count(),
    );
    if format.holds(Feature::Looks) {
        return vec![polygons];
    }
    let materials = &mesh.materials;
    let holds_colors = format.holds(Feature::Colors);
    let keeps_vertex_colors = format.holds(Feature::PlainVertexColors) && model.plain_vertex_colors().is_some();
    let has_colors = materials.has_own_colors() || materials.list.iter().any(|material| material.color.is_some());
    let has_material_names = materials
        .list
        .iter()
        .any(|material| !material.name.is_empty() && material.texture.is_none());
    vec![
        polygons,
        ("textures", materials.has_textures()),
        ("texture coordinates", materials.has_uvs() && !materials.has_textures()),
        ("normals", mesh.normals.are_in_file()),
        (
            "vertex colours",
            materials.has_vertex_colors() && holds_colors && !keeps_vertex_colors,
        ),
        ("colours", has_colors && !holds_colors),
        // A slicer's materials are its filaments, which we named ourselves.
        (
            "material names",
            has_material_names && !mesh.objects.is_slicer_project(),
        ),
    ]
}

fn losses_of_structure(model: &Painted, format: Format) -> Vec<(&'static str, bool)> {
    let mesh = model.mesh;
    let object_count = mesh.objects.names().len();
    let keeps_object_names = format.holds(Feature::ObjectNames)
        || format == Format::Stl && Format::of_mesh(mesh) == Some(Format::Stl)
        || format == Format::Glb && (mesh.objects.has_nodes() || object_count == 1);
    let has_helpers = model.printed_triangles().count() < mesh.triangle_count();
    // A model of nothing but points keeps them as its vertices.
    let has_loose_points = mesh.point_count() > 0 && mesh.point_count() < mesh.geometry.primitive_count();
    vec![
        ("object names", object_count > 0 && !keeps_object_names),
        (
            if matches!(Format::of_mesh(mesh), Some(Format::Vtp | Format::Vtk)) {
                "ghost cells"
            } else {
                "helper volumes and hidden nodes"
            },
            has_helpers && !format.holds(Feature::Helpers),
        ),
        (
            "which triangles are helpers or hidden",
            has_helpers && format.holds(Feature::Helpers),
        ),
        (
            "which objects are switched off and must not print",
            format != Format::ThreeMf && mesh.objects.parts.iter().any(|part| part.is_switched_off),
        ),
        (
            "the labels of its points",
            model.has_labelled_points() && !format.holds(Feature::PointLabels),
        ),
        ("lines", mesh.line_count() > 0 && !format.holds(Feature::Lines)),
        ("points", has_loose_points && !format.holds(Feature::Points)),
        ("its unit", mesh.unit().is_some() && !format.holds(Feature::Unit)),
    ]
}

fn other_properties(model: &Painted) -> Vec<String> {
    let properties = &model.mesh.properties;
    let as_labels = properties.holding(model.labelling);
    let mut names = Vec::new();
    let is_a_layer = |property: &&Property| {
        model
            .further_layers
            .iter()
            .filter_map(|layer| properties.holding(layer.labelling))
            .any(|used| std::ptr::eq(used, *property))
    };
    for property in properties.list.iter().filter(|property| !is_a_layer(property)) {
        if !as_labels.is_some_and(|used| std::ptr::eq(used, property)) {
            names.push(format!("the {} property '{}'", property.domain, property.name));
        } else if property.domain == Domain::Vertex && !model.mesh.is_cloud() {
            names.push("the label of each vertex".into());
        }
    }
    names
}
