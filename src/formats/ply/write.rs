//! Binary PLY, with a colour and a label on every face, or on every vertex.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

use crate::formats::syntax::palette_notes;
use crate::formats::writing::painted::{Painted, fit_32_bits, single_word};
use crate::labels::{Color, Domain, Label};

const COLOR_PROPERTIES: &str = "property uchar red\nproperty uchar green\nproperty uchar blue";

/// One layer's property.
struct Column<'a> {
    name: String,
    values: Cow<'a, [i64]>,
    /// PLY has no wider integer that all readers know, so larger values are doubles.
    are_small: bool,
}

impl<'a> Column<'a> {
    fn new(name: &str, values: Cow<'a, [i64]>) -> Self {
        Self {
            name: single_word(name),
            are_small: fit_32_bits(&values),
            values,
        }
    }

    fn declaration(&self) -> String {
        format!(
            "property {} {}",
            if self.are_small { "int" } else { "double" },
            self.name
        )
    }

    fn write(&self, out: &mut dyn Write, element: usize) -> io::Result<()> {
        let value = self.values[element];
        if self.are_small {
            out.write_all(&(value as i32).to_le_bytes())
        } else {
            out.write_all(&(value as f64).to_le_bytes())
        }
    }
}

/// The labels go on the vertices if `per` says so, and otherwise on the triangles.
pub fn write(out: &mut dyn Write, model: &Painted, per: Domain) -> io::Result<()> {
    let mesh = model.mesh;
    let vertex_values = (per == Domain::Vertex).then(|| model.values_per(per));
    let vertex_colors = vertex_colors(model, vertex_values.as_deref());
    let is_single = model.fits_single_precision();
    let domain = if per == Domain::Vertex { per } else { Domain::Triangle };
    let layers = std::iter::once(("label", model)).chain(model.named_layers());
    let columns: Vec<Column> = layers
        .map(|(name, layer)| Column::new(name, layer.values_per(domain)))
        .collect();
    let label_property = columns.iter().map(Column::declaration).collect::<Vec<_>>().join("\n");
    let write_values =
        |out: &mut dyn Write, element: usize| columns.iter().try_for_each(|column| column.write(out, element));

    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    let of_layers = model
        .named_layers()
        .flat_map(|(name, layer)| palette_notes::to_layer_lines(layer.palette, &single_word(name)));
    for line in palette_notes::to_lines(model.palette, None)
        .into_iter()
        .chain(of_layers)
    {
        writeln!(out, "comment {line}")?;
    }
    writeln!(out, "element vertex {}", mesh.vertex_count())?;
    for axis in ["x", "y", "z"] {
        writeln!(out, "property {} {axis}", if is_single { "float" } else { "double" })?;
    }
    if vertex_colors.is_some() {
        writeln!(out, "{COLOR_PROPERTIES}")?;
    }
    if vertex_values.is_some() {
        writeln!(out, "{label_property}")?;
    }
    writeln!(
        out,
        "element face {}\nproperty list uchar int vertex_indices",
        mesh.triangle_count()
    )?;
    if vertex_values.is_none() {
        writeln!(out, "{COLOR_PROPERTIES}\n{label_property}")?;
    }
    if mesh.line_count() > 0 {
        writeln!(
            out,
            "element edge {}\nproperty int vertex1\nproperty int vertex2",
            mesh.line_count()
        )?;
    }
    writeln!(out, "end_header")?;

    for vertex in 0..mesh.vertex_count() {
        let position = model.position(vertex as u32);
        if is_single {
            out.write_all(position.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
        } else {
            out.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
        }
        if let Some(colors) = &vertex_colors {
            out.write_all(&colors[vertex].0)?;
        }
        if vertex_values.is_some() {
            write_values(out, vertex)?;
        }
    }
    for triangle in mesh.triangle_ids() {
        out.write_all(&[3])?;
        out.write_all(mesh.vertices(triangle).map(u32::to_le_bytes).as_flattened())?;
        if vertex_values.is_none() {
            out.write_all(&model.color(triangle).0)?;
            write_values(out, triangle.index())?;
        }
    }
    mesh.geometry
        .lines
        .iter()
        .try_for_each(|line| out.write_all(line.vertices.map(u32::to_le_bytes).as_flattened()))
}

/// With `values`, a vertex has its label's colour, or else the model's own at that place.
fn vertex_colors(model: &Painted, values: Option<&[i64]>) -> Option<Vec<Color>> {
    let mesh = model.mesh;
    let plain = if values.is_some() {
        mesh.materials.plain_vertex_colors()
    } else {
        Some(model.plain_vertex_colors()?)
    };
    let own_color = |vertex| {
        plain
            .and_then(|colors| colors.at_vertex(vertex))
            .map_or(Color::PLAIN, Color::from_rgba)
    };
    let mut colors: Vec<Color> = (0..mesh.vertex_count() as u32).map(own_color).collect();
    if mesh.is_cloud() {
        colors = mesh
            .geometry
            .element_ids()
            .map(|point| Color::from_rgba(mesh.materials.point_color(point.index())))
            .collect();
    } else if plain.is_none() {
        for triangle in mesh.triangle_ids() {
            for (vertex, corner) in mesh.vertices(triangle).into_iter().zip(glam::DVec3::AXES) {
                colors[vertex as usize] = mesh.color_at(triangle, corner);
            }
        }
    }
    let labels = model.palette.iter().filter(|(label, _)| *label != Label::NONE);
    let color_of: HashMap<i64, Color> = labels
        .map(|(label, info)| (model.palette.value(label), info.color))
        .collect();
    for (color, value) in colors.iter_mut().zip(values.unwrap_or_default()) {
        *color = color_of.get(value).copied().unwrap_or(*color);
    }
    Some(colors)
}
