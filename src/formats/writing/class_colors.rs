//! Labels that came from a file's colours go back as their classes' colours.

use std::collections::HashMap;

use super::painted::Painted;
use crate::labels::{Color, Domain, LabelSource, TriangleId, nearest_label};
use crate::mesh::Indexing;

/// For each face or vertex, its new colour if the one that it has does not stand for its label.
pub struct ClassColors {
    pub domain: Domain,
    pub colors: Vec<Option<Color>>,
}

impl ClassColors {
    /// `None` unless the labels came from the colours of the faces or the vertices.
    pub fn of(model: &Painted) -> Option<Self> {
        let mesh = model.mesh;
        let own = mesh.materials.colors.as_ref()?;
        if !matches!(model.labelling.origin.source, Some(LabelSource::ClassColors(_))) || mesh.materials.has_textures()
        {
            return None;
        }
        let palette = model.palette;
        let mut known = HashMap::new();
        let mut value_of = |color: Color| {
            let nearest = || {
                nearest_label(color, palette.iter().map(|(label, info)| (label, info.color)))
                    .map_or(0, |label| palette.value(label))
            };
            *known.entry(color).or_insert_with(nearest)
        };
        let (domain, old_values, values): (Domain, Vec<i64>, Vec<i64>) = if matches!(own.indexing, Indexing::Vertex) {
            let old: Vec<i64> = own
                .values
                .iter()
                .map(|&color| value_of(Color::from_rgba(color)))
                .collect();
            let new = mesh.geometry.per_vertex(&model.values, Some(&old), model.unlabelled());
            (Domain::Vertex, old, new)
        } else {
            let color_of_face = |face| {
                mesh.triangles_of(face)
                    .next()
                    .map_or(Color::PLAIN, |first| mesh.materials.center_color(TriangleId(first)))
            };
            let old = (0..mesh.face_count() as u32)
                .map(|face| value_of(color_of_face(face)))
                .collect();
            (Domain::Face, old, model.values_per(Domain::Face).into_owned())
        };
        let color_of: HashMap<i64, Color> = palette
            .iter()
            .map(|(label, info)| (palette.value(label), info.color))
            .collect();
        let new_color = |(old, new): (&i64, &i64)| if old == new { None } else { color_of.get(new).copied() };
        Some(Self {
            domain,
            colors: old_values.iter().zip(&values).map(new_color).collect(),
        })
    }
}
