//! Binary PLY, with a colour and a label on every face.

use std::io::{self, Write};

use crate::formats::syntax::palette_notes;
use crate::formats::writing::painted::{Painted, fit_32_bits};
use crate::labels::Color;

const COLOR_PROPERTIES: &str = "property uchar red\nproperty uchar green\nproperty uchar blue";

pub fn write(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let mesh = model.mesh;
    let vertex_colors = model.plain_vertex_colors();
    let is_single = model.fits_single_precision();
    // PLY has no wider integer that all readers know.
    let has_small_values = fit_32_bits(&model.values);

    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    for line in palette_notes::to_lines(model.palette, None) {
        writeln!(out, "comment {line}")?;
    }
    writeln!(out, "element vertex {}", mesh.vertex_count())?;
    for axis in ["x", "y", "z"] {
        writeln!(out, "property {} {axis}", if is_single { "float" } else { "double" })?;
    }
    if vertex_colors.is_some() {
        writeln!(out, "{COLOR_PROPERTIES}")?;
    }
    writeln!(out, "element face {}", mesh.triangle_count())?;
    writeln!(out, "property list uchar int vertex_indices\n{COLOR_PROPERTIES}")?;
    writeln!(
        out,
        "property {} label",
        if has_small_values { "int" } else { "double" }
    )?;
    if mesh.line_count() > 0 {
        writeln!(
            out,
            "element edge {}\nproperty int vertex1\nproperty int vertex2",
            mesh.line_count()
        )?;
    }
    writeln!(out, "end_header")?;

    for vertex in 0..mesh.vertex_count() as u32 {
        let position = model.position(vertex);
        if is_single {
            out.write_all(position.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
        } else {
            out.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
        }
        if let Some(colors) = vertex_colors {
            out.write_all(&colors.at_vertex(vertex).map_or(Color::PLAIN, Color::from_rgba).0)?;
        }
    }
    for triangle in mesh.triangle_ids() {
        out.write_all(&[3])?;
        out.write_all(mesh.vertices(triangle).map(u32::to_le_bytes).as_flattened())?;
        out.write_all(&model.color(triangle).0)?;
        let value = model.values[triangle.index()];
        if has_small_values {
            out.write_all(&(value as i32).to_le_bytes())?;
        } else {
            out.write_all(&(value as f64).to_le_bytes())?;
        }
    }
    mesh.geometry
        .lines
        .iter()
        .try_for_each(|line| out.write_all(line.vertices.map(u32::to_le_bytes).as_flattened()))
}
