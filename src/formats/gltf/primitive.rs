//! One glTF mesh, decoded in its own space.

use std::collections::HashMap;

use bytemuck::cast_vec;
use glam::{Vec2, Vec3, Vec4};

use super::buffers::Buffers;
use super::document::{Mesh, Primitive};
use super::{draco, labels, materials};
use crate::error::Parsed;
use crate::formats::reading::hierarchy::Load;
use crate::labels::{Rgba, rgba_from_linear};

/// Attributes that a primitive lacks are empty.
#[derive(Default)]
pub struct Vertices {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Rgba>,
    /// Joints and their weights, four to a set.
    pub influences: Vec<[Vec<[f32; 4]>; 2]>,
}

pub enum Elements {
    Points(Vec<u32>),
    Lines(Vec<[u32; 2]>),
    Triangles(Vec<[u32; 3]>),
}

pub struct Drawing {
    /// Primitives with the same accessors share their vertices, and so their ids.
    pub vertices: usize,
    pub elements: Elements,
    pub material: Option<u32>,
    /// Of each triangle, where we wrote finely mixed paint as vertex colours.
    pub labels: Vec<u32>,
}

#[derive(Default)]
pub struct Decoded {
    pub vertices: Vec<Vertices>,
    pub drawings: Vec<Drawing>,
}

fn uv_set(buffers: &Buffers, primitive: &Primitive) -> Option<usize> {
    materials::uv_set(buffers.document.materials.get(primitive.material? as usize)?)
}

/// Each primitive that has positions, with the first primitive that has the same vertices.
fn sharing<'a>(buffers: &Buffers, mesh: &'a Mesh) -> Vec<(&'a Primitive, usize)> {
    let mut first_with = HashMap::new();
    let drawn = mesh
        .primitives
        .iter()
        .filter(|primitive| primitive.attributes.contains_key("POSITION"));
    let describe = |(place, primitive): (usize, &'a Primitive)| {
        let own_stream = primitive.extensions.draco.as_ref().map(|_| place);
        let key = (
            &primitive.attributes,
            &primitive.targets,
            uv_set(buffers, primitive).unwrap_or(0),
            own_stream,
        );
        (primitive, *first_with.entry(key).or_insert(place))
    };
    drawn.enumerate().map(describe).collect()
}

/// From the accessors' counts alone. Lines and points count as triangles.
fn measure_primitive(buffers: &Buffers, primitive: &Primitive) -> Parsed<Load> {
    let vertices = buffers.accessor(primitive.attributes["POSITION"])?.count as u64;
    let corners = primitive.indices.map_or(Ok(vertices), |indices| {
        buffers.accessor(indices).map(|a| a.count as u64)
    })?;
    let triangles = if primitive.mode.unwrap_or(4) == 4 {
        corners / 3
    } else {
        corners
    };
    Ok(Load {
        triangles,
        vertices,
        ..Load::default()
    })
}

pub fn measure(buffers: &Buffers, mesh: &Mesh) -> Parsed<Load> {
    sharing(buffers, mesh)
        .into_iter()
        .enumerate()
        .try_fold(Load::default(), |total, (place, (primitive, first))| {
            let load = measure_primitive(buffers, primitive)?;
            // An empty primitive still costs a step for every instance.
            Ok(total.plus(Load {
                vertices: if first == place { load.vertices } else { 0 }.max(1),
                ..load
            }))
        })
}

pub fn decode(buffers: &Buffers, mesh: &Mesh, morph_weights: &[f32]) -> Parsed<Decoded> {
    let mut decoded = Decoded::default();
    let sharing = sharing(buffers, mesh);
    let mut textured = vec![None; sharing.len()];
    for &(primitive, first) in &sharing {
        textured[first] = textured[first].or(uv_set(buffers, primitive));
    }
    for (place, &(primitive, first)) in sharing.iter().enumerate() {
        let load = measure_primitive(buffers, primitive)?;
        let stream = primitive.extensions.draco.as_ref();
        let stream = stream
            .map(|draco| draco::Decoded::new(buffers, draco, load.triangles, load.vertices))
            .transpose()?;
        let reader = Reader {
            buffers,
            primitive,
            stream,
        };
        let vertices = if first == place {
            decoded.vertices.push(reader.vertices(textured[place], morph_weights)?);
            decoded.vertices.len() - 1
        } else {
            decoded.drawings[first].vertices
        };
        let elements = reader.elements(decoded.vertices[vertices].positions.len())?;
        let own = primitive
            .material
            .filter(|&material| (material as usize) < buffers.document.materials.len());
        let white = (!decoded.vertices[vertices].colors.is_empty()).then_some(buffers.document.materials.len() as u32);
        decoded.drawings.push(Drawing {
            vertices,
            elements,
            material: own.or(white),
            labels: labels::baked(buffers, primitive)?,
        });
    }
    Ok(decoded)
}

struct Reader<'a> {
    buffers: &'a Buffers<'a>,
    primitive: &'a Primitive,
    stream: Option<draco::Decoded<'a>>,
}

impl Reader<'_> {
    fn attribute<const N: usize>(&self, name: &str, count: Option<usize>) -> Parsed<Vec<[f32; N]>>
    where
        [f32; N]: bytemuck::Pod,
    {
        let Some(&index) = self.primitive.attributes.get(name) else {
            return Ok(Vec::new());
        };
        let accessor = self.buffers.accessor(index)?;
        let packed = self.stream.as_ref().and_then(|stream| stream.attribute(name, accessor));
        let mut values = packed.map_or_else(|| self.buffers.floats(index), Ok)?;
        match count {
            Some(count) if values.len() < count => {
                return Err(format!("{name} has {} items for {count} positions", values.len()));
            }
            Some(count) => values.truncate(count),
            None => {}
        }
        Ok(values)
    }

    fn vertices(&self, uv_set: Option<usize>, morph_weights: &[f32]) -> Parsed<Vertices> {
        let mut positions: Vec<Vec3> = cast_vec(self.attribute::<3>("POSITION", None)?);
        let count = Some(positions.len());
        let mut normals: Vec<Vec3> = cast_vec(self.attribute::<3>("NORMAL", count)?);
        for (target, &weight) in self
            .primitive
            .targets
            .iter()
            .zip(morph_weights)
            .filter(|(_, weight)| **weight != 0.0)
        {
            for (name, values) in [("POSITION", &mut positions), ("NORMAL", &mut normals)] {
                let shifts = target
                    .get(name)
                    .map_or(Ok(Vec::new()), |&index| self.buffers.floats::<3>(index))?;
                for (value, shift) in values.iter_mut().zip(shifts) {
                    *value += Vec3::from(shift) * weight;
                }
            }
        }
        let uvs = uv_set.map_or(Ok(Vec::new()), |set| {
            self.attribute::<2>(&format!("TEXCOORD_{set}"), count)
        })?;
        let colors = self
            .attribute::<4>("COLOR_0", count)?
            .into_iter()
            .map(|color| rgba_from_linear(Vec4::from(color)));
        let mut influences = Vec::new();
        for set in 0..4 {
            let pair = [
                self.attribute(&format!("JOINTS_{set}"), count)?,
                self.attribute(&format!("WEIGHTS_{set}"), count)?,
            ];
            influences.extend(pair.iter().all(|values| !values.is_empty()).then_some(pair));
        }
        Ok(Vertices {
            positions,
            normals,
            uvs: cast_vec(uvs),
            colors: colors.collect(),
            influences,
        })
    }

    fn elements(&self, vertex_count: usize) -> Parsed<Elements> {
        let mut indices = match (&self.stream, self.primitive.indices) {
            (Some(stream), _) if self.primitive.mode != Some(0) => stream.indices(),
            (None, Some(indices)) => self.buffers.indices(indices)?,
            _ => (0..vertex_count as u32).collect(),
        };
        if let Some(vertex) = indices
            .iter()
            .copied()
            .max()
            .filter(|&vertex| vertex as usize >= vertex_count)
        {
            return Err(format!("a primitive uses vertex {vertex}, but it has {vertex_count}"));
        }
        let mode = self.primitive.mode.unwrap_or(4);
        Ok(match if self.stream.is_some() && mode != 0 { 4 } else { mode } {
            0 => Elements::Points(indices),
            1 => Elements::Lines(indices.as_chunks().0.to_vec()),
            2 | 3 => {
                let is_loop = mode == 2;
                if is_loop {
                    indices.extend(indices.first().copied());
                }
                Elements::Lines(indices.array_windows().copied().collect())
            }
            4 => {
                indices.truncate(indices.len() / 3 * 3);
                Elements::Triangles(
                    bytemuck::try_cast_vec(indices).unwrap_or_else(|(_, list)| list.as_chunks().0.to_vec()),
                )
            }
            5 => {
                let alternate =
                    |(place, &[a, b, c]): (usize, &[u32; 3])| if place % 2 == 0 { [a, b, c] } else { [a, c, b] };
                Elements::Triangles(indices.array_windows().enumerate().map(alternate).collect())
            }
            6 => Elements::Triangles(
                indices
                    .array_windows()
                    .skip(1)
                    .map(|&[a, b]| [a, b, indices[0]])
                    .collect(),
            ),
            _ => return Err(format!("{mode} is not a primitive mode")),
        })
    }
}
