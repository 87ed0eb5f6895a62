//! VTP with a `Label` and a colour for each cell, in base64.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

use crate::formats::syntax::palette_notes;
use crate::formats::writing::painted::{Painted, fit_32_bits};
use crate::labels::Color;

pub fn write(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let mesh = model.mesh;
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="PolyData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    )?;
    let of_layers = model
        .named_layers()
        .flat_map(|(name, layer)| palette_notes::to_layer_lines(layer.palette, name));
    for line in palette_notes::to_lines(model.palette, None)
        .into_iter()
        .chain(of_layers)
    {
        writeln!(out, "<!-- {line} -->")?;
    }
    let vertices = mesh.vertex_count();
    let points = mesh.point_count();
    let lines = mesh.line_count();
    let triangles = mesh.triangle_count();
    writeln!(out, "<PolyData>")?;
    writeln!(
        out,
        r#"<Piece NumberOfPoints="{vertices}" NumberOfVerts="{points}" NumberOfLines="{lines}" NumberOfStrips="0" NumberOfPolys="{triangles}">"#
    )?;
    if model.has_labelled_points() {
        write_labels(out, model, "PointData", 0)?;
    } else if let Some(colors) = model.plain_vertex_colors() {
        writeln!(out, r#"<PointData Scalars="RGB">"#)?;
        let color = |vertex| colors.at_vertex(vertex).map_or(Color::PLAIN, Color::from_rgba).0;
        write_array(out, "UInt8", "RGB", 3, (0..vertices as u32).flat_map(color).collect())?;
        writeln!(out, "</PointData>")?;
    }
    if !mesh.is_cloud() {
        // Points and lines are cells too, and come first.
        write_labels(out, model, "CellData", points + lines)?;
    }

    writeln!(out, "<Points>")?;
    let coordinates = (0..vertices as u32).flat_map(|vertex| model.position(vertex).to_array());
    if model.fits_single_precision() {
        write_array(
            out,
            "Float32",
            "Points",
            3,
            coordinates.flat_map(|value| (value as f32).to_le_bytes()).collect(),
        )?;
    } else {
        write_array(
            out,
            "Float64",
            "Points",
            3,
            coordinates.flat_map(f64::to_le_bytes).collect(),
        )?;
    }
    writeln!(out, "</Points>")?;
    write_cells(out, "Verts", mesh.geometry.all_points().map(|point| point.vertices))?;
    write_cells(out, "Lines", mesh.geometry.lines.iter().map(|line| line.vertices))?;
    write_cells(out, "Polys", mesh.geometry.triangles.iter().copied())?;
    writeln!(out, "</Piece>\n</PolyData>\n</VTKFile>")
}

/// The elements follow `loose_cells` that have no label.
fn write_labels(out: &mut dyn Write, model: &Painted, tag: &str, loose_cells: usize) -> io::Result<()> {
    writeln!(out, r#"<{tag} Scalars="Label">"#)?;
    for (name, layer) in std::iter::once(("Label", model)).chain(model.named_layers()) {
        let values = [&vec![layer.unlabelled(); loose_cells][..], &layer.values].concat();
        let name = crate::formats::syntax::xml::escaped(name);
        if fit_32_bits(&values) {
            write_array(
                out,
                "Int32",
                &name,
                1,
                values.iter().flat_map(|&value| (value as i32).to_le_bytes()).collect(),
            )?;
        } else {
            write_array(
                out,
                "Int64",
                &name,
                1,
                values.iter().flat_map(|value| value.to_le_bytes()).collect(),
            )?;
        }
    }
    let colors = std::iter::repeat_n(Color::PLAIN, loose_cells)
        .chain(model.mesh.geometry.element_ids().map(|element| model.color(element)));
    write_array(out, "UInt8", "RGB", 3, colors.flat_map(|color| color.0).collect())?;
    writeln!(out, "</{tag}>")
}

fn write_cells<const N: usize>(
    out: &mut dyn Write,
    kind: &str,
    cells: impl ExactSizeIterator<Item = [u32; N]>,
) -> io::Result<()> {
    let count = cells.len() as u32;
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "<{kind}>")?;
    write_array(
        out,
        "Int32",
        "connectivity",
        1,
        cells.flatten().flat_map(u32::to_le_bytes).collect(),
    )?;
    write_array(
        out,
        "Int32",
        "offsets",
        1,
        (1..=count).flat_map(|cell| (cell * N as u32).to_le_bytes()).collect(),
    )?;
    writeln!(out, "</{kind}>")
}

fn write_array(out: &mut dyn Write, kind: &str, name: &str, components: usize, bytes: Vec<u8>) -> io::Result<()> {
    writeln!(
        out,
        r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" format="binary">"#
    )?;
    let mut encoder = EncoderWriter::new(&mut *out, &STANDARD);
    encoder.write_all(&(bytes.len() as u64).to_le_bytes())?;
    encoder.write_all(&bytes)?;
    writeln!(encoder.finish()?, "\n</DataArray>")
}
