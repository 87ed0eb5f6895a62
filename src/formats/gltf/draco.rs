//! Primitives compressed with Draco.

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

use super::accessor::Component;
use super::buffers::Buffers;
use super::document::{Accessor, Draco};
use crate::error::Parsed;

pub struct Decoded<'a> {
    mesh: Mesh,
    extension: &'a Draco,
}

impl<'a> Decoded<'a> {
    /// The accessors' counts were measured against the limits, so the stream may not stray far above them.
    pub fn new(buffers: &Buffers, extension: &'a Draco, triangles: u64, vertices: u64) -> Parsed<Self> {
        let most_faces = 2 * triangles + 1024;
        let most_points = 2 * vertices.max(3 * triangles) + 1024;
        buffers.spend(12 * (triangles + vertices), "the Draco data")?;
        let limits = DecodeLimits::default()
            .with_max_faces(most_faces)
            .with_max_points(most_points)
            .with_max_decoded_bytes(buffers.budget());
        let mut stream = DecoderBuffer::new(buffers.view(extension.buffer_view)?).with_limits(limits);
        let mut mesh = Mesh::new();
        MeshDecoder::new()
            .decode(&mut stream, &mut mesh)
            .map_err(|error| format!("its Draco data is damaged: {error}"))?;
        Ok(Self { mesh, extension })
    }

    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    /// `None` if the stream lacks the attribute, which is then in an ordinary accessor.
    pub fn attribute<const N: usize>(&self, name: &str, accessor: &Accessor) -> Option<Vec<[f32; N]>> {
        let attribute = self
            .mesh
            .attribute_by_unique_id(*self.extension.attributes.get(name)? as u32)?;
        let is_float = attribute.data_type() == draco_core::DataType::Float32;
        let component = if accessor.normalized && !is_float {
            Component::new(accessor.component_type).ok()
        } else {
            None
        };
        let present = usize::from(attribute.num_components());
        let values = attribute.read_f32s(self.mesh.num_points(), N);
        let finish = |raw: &[f32; N]| {
            std::array::from_fn(|lane| {
                if lane < present {
                    component.map_or(raw[lane], |c| c.normalize(raw[lane]))
                } else {
                    1.0
                }
            })
        };
        Some(values.as_chunks().0.iter().map(finish).collect())
    }
}
