//! What a plain export leaves out of the model's own file.

use super::painted::Painted;
use crate::labels::Domain;
use crate::mesh::Mesh;

const MOST_NAMED: usize = 12;

/// `left_out` is what the writer itself has found.
pub fn note(model: &Painted, extension: &str, left_out: Vec<String>) -> Option<String> {
    Some(format!("this export leaves out {}{}", list(model, extension, left_out)?, advice(model.mesh)))
}

/// In words. A model that has no file has nothing to lose.
pub fn list(model: &Painted, extension: &str, mut left_out: Vec<String>) -> Option<String> {
    let mesh = model.mesh;
    mesh.file.sources.first()?;
    let is_one_of = |extensions: &[&str]| extensions.contains(&extension);
    let has_textures = mesh.materials.list.iter().any(|material| material.texture.is_some());
    let keeps_vertex_colors = is_one_of(&["ply", "obj", "vtp"]) && model.plain_vertex_colors().is_some();
    let has_colors =
        mesh.materials.has_own_colors() || mesh.materials.list.iter().any(|material| material.color.is_some());
    let has_material_names =
        mesh.materials.list.iter().any(|material| !material.name.is_empty() && material.texture.is_none());
    let keeps_object_names = match extension {
        "obj" | "3mf" => true,
        "stl" => mesh.format() == "stl",
        "glb" => mesh.objects.has_nodes() || mesh.objects.names().len() == 1,
        _ => false,
    };
    let has_helpers = model.printed_triangles().count() < mesh.triangle_count();
    let has_loose_points = mesh.point_count() > 0 && mesh.point_count() < mesh.geometry.element_count();
    let losses = [
        ("its polygons, which become triangles", mesh.face_count() != mesh.triangle_count()),
        ("textures", has_textures && extension != "glb"),
        ("texture coordinates", mesh.materials.has_uvs() && !has_textures && extension != "glb"),
        ("normals", mesh.normals.are_in_file() && extension != "glb"),
        ("vertex colours", mesh.materials.has_vertex_colors() && !keeps_vertex_colors && !is_one_of(&["glb", "stl"])),
        ("colours", has_colors && extension == "stl"),
        ("material names", has_material_names && extension != "glb" && !mesh.objects.is_slicer_project()),
        ("object names", !mesh.objects.names().is_empty() && !keeps_object_names),
        ("helper volumes and hidden nodes", has_helpers && !is_one_of(&["ply", "vtp"])),
        ("which triangles are helpers or hidden", has_helpers && is_one_of(&["ply", "vtp"])),
        ("lines", mesh.line_count() > 0 && is_one_of(&["stl", "3mf"])),
        ("points", has_loose_points && is_one_of(&["stl", "3mf", "ply"])),
        ("its unit", mesh.unit().is_some() && !is_one_of(&["glb", "3mf"])),
    ];
    left_out.extend(losses.into_iter().filter(|(_, is_lost)| *is_lost).map(|(what, _)| what.to_owned()));
    left_out.extend(other_properties(model));
    for what in &mesh.file.unread {
        if left_out.len() <= MOST_NAMED && !left_out.contains(what) {
            left_out.push(what.clone());
        }
    }
    if left_out.len() > MOST_NAMED {
        left_out.truncate(MOST_NAMED);
        left_out.push("more".into());
    }
    let last = left_out.pop()?;
    Some(if left_out.is_empty() { last } else { format!("{} and {last}", left_out.join(", ")) })
}

fn other_properties(model: &Painted) -> Vec<String> {
    let as_labels = model.mesh.properties.holding(model.labelling);
    let mut names = Vec::new();
    for property in &model.mesh.properties.list {
        if !as_labels.is_some_and(|used| std::ptr::eq(used, property)) {
            names.push(format!("the {} property '{}'", property.domain, property.name));
        } else if property.domain == Domain::Vertex {
            names.push("the label of each vertex".into());
        }
    }
    names
}

fn advice(mesh: &Mesh) -> String {
    if !super::can_keep(mesh) {
        return String::new();
    }
    format!("; an export to .{} with 'keep' would not", mesh.format())
}
