use std::io::{self, Write};

use crate::formats::syntax::palette_notes;
use crate::formats::writing::painted::{Painted, fit_32_bits};
use crate::labels::Color;

/// Binary, with a colour and a label on every face.
pub fn write(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let (mesh, is_single, vertex_colors) = (model.mesh, model.fits_single_precision(), model.plain_vertex_colors());
    const COLOR: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    for line in palette_notes::to_lines(model.palette, None) {
        writeln!(out, "comment {line}")?;
    }
    // PLY has no wider integer that all readers know.
    let has_small_values = fit_32_bits(&model.values);
    let label_type = if has_small_values { "int" } else { "double" };
    let scalar = if is_single { "float" } else { "double" };
    writeln!(
        out,
        "element vertex {}\nproperty {scalar} x\nproperty {scalar} y\nproperty {scalar} z",
        mesh.vertex_count()
    )?;
    write!(out, "{}", if vertex_colors.is_some() { COLOR } else { "" })?;
    writeln!(
        out,
        "element face {}\nproperty list uchar int vertex_indices\n{COLOR}property {label_type} label",
        mesh.triangle_count()
    )?;
    if mesh.line_count() > 0 {
        writeln!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2", mesh.line_count())?;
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
    mesh.geometry.lines.iter().try_for_each(|line| out.write_all(line.vertices.map(u32::to_le_bytes).as_flattened()))
}
