//! OBJ and MTL with a material on every face and a group for each label, in the model's own order.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::formats::writing::painted::{Painted, single_word, solver_word};
use crate::labels::{Color, Label};

/// More materials than this stall importers, so a photo texture's face colours are rounded to fit.
const MOST_MATERIALS: usize = 4096;

fn materials_by_triangle(model: &Painted) -> Vec<(Label, Color)> {
    let mut looks: Vec<_> = model
        .mesh
        .triangle_ids()
        .map(|t| (model.label(t), model.color(t)))
        .collect();
    if model.plain_vertex_colors().is_some() {
        looks.fill((Label::NONE, Color([255; 3])));
    }
    let own_colors: BTreeSet<Color> = looks
        .iter()
        .filter(|look| look.0 == Label::NONE)
        .map(|look| look.1)
        .collect();
    if own_colors.len() > MOST_MATERIALS {
        for (_, color) in looks.iter_mut().filter(|look| look.0 == Label::NONE) {
            color.0 = color.0.map(|value| ((u16::from(value) + 8) / 17 * 17) as u8);
        }
    }
    looks
}

pub fn material_name(model: &Painted, (label, color): (Label, Color)) -> String {
    match label {
        Label::NONE => format!("unpainted_{}", &color.to_string()[1..]),
        _ => format!(
            "label_{}_{}",
            model.palette.value(label),
            single_word(&model.palette.info(label).name)
        ),
    }
}

pub fn write_geometry(out: &mut dyn Write, model: &Painted, library: &str) -> io::Result<()> {
    let mesh = model.mesh;
    let vertex_colors = model.plain_vertex_colors();
    writeln!(out, "mtllib {library}")?;
    for vertex in 0..mesh.vertex_count() as u32 {
        let [x, y, z] = model.position(vertex).to_array();
        write!(out, "v {x} {y} {z}")?;
        if let Some(colors) = vertex_colors {
            let color = colors.at_vertex(vertex).map_or(Color::PLAIN, Color::from_rgba);
            write!(out, " {}", fractions(color))?;
        }
        writeln!(out)?;
    }
    let label_words = model.label_words(solver_word);
    // A bare `g` does not end a patch for every solver.
    let unnamed = if model.has_paint() {
        label_words.get(&Label::NONE).map(String::as_str)
    } else {
        None
    };
    let looks = materials_by_triangle(model);
    let mut group = None;
    let mut material = None;
    for triangle in model.printed_triangles() {
        let look = looks[triangle.index()];
        let wanted = if look.0 == Label::NONE {
            mesh.object_of(triangle).or(unnamed)
        } else {
            Some(label_words[&look.0].as_str())
        };
        if group != wanted {
            group = wanted;
            writeln!(out, "g {}", group.map(solver_word).unwrap_or_default())?;
        }
        if material.replace(look) != Some(look) {
            writeln!(out, "usemtl {}", material_name(model, look))?;
        }
        let [a, b, c] = mesh.vertices(triangle).map(|vertex| vertex + 1);
        writeln!(out, "f {a} {b} {c}")?;
    }
    if material.is_some() && mesh.line_count() + mesh.point_count() > 0 {
        writeln!(out, "usemtl strokes")?;
    }
    for line in &mesh.geometry.lines {
        writeln!(out, "l {} {}", line.vertices[0] + 1, line.vertices[1] + 1)?;
    }
    mesh.geometry
        .all_points()
        .try_for_each(|point| writeln!(out, "p {}", point.vertices[0] + 1))
}

pub fn library_text(model: &Painted) -> String {
    let looks: BTreeSet<_> = materials_by_triangle(model).into_iter().collect();
    let primitives = (model.mesh.line_count() + model.mesh.point_count() > 0).then(|| ("strokes".into(), Color::PLAIN));
    let materials = looks
        .into_iter()
        .map(|look| (material_name(model, look), look.1))
        .chain(primitives);
    materials
        .map(|(name, color)| material_definition(&name, color) + "\n")
        .collect()
}

pub fn material_definition(name: &str, color: Color) -> String {
    // Slicers add the ambient colour to the diffuse one.
    format!(
        "newmtl {name}\nKa 0 0 0\nKd {}\nKs 0 0 0\nd 1\nillum 1\n",
        fractions(color)
    )
}

/// A quarter step up gives the same byte whether a reader rounds or, like MeshLab, truncates.
fn fractions(color: Color) -> String {
    color
        .0
        .map(|byte| format!("{:.6}", ((f64::from(byte) + 0.25) / 255.0).min(1.0)))
        .join(" ")
}
