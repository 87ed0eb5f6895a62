//! The property of a PLY, or the array of a VTP, that a kept copy holds its labels in.

use std::ops::Range;

use super::painted::Painted;
use crate::formats::syntax::palette_notes;
use crate::labels::{Color, Domain, Label, LabelInfo, TriangleId};

pub struct LabelColumn<'a> {
    model: &'a Painted<'a>,
    pub name: String,
    pub domain: Domain,
    /// One for each face or vertex.
    pub values: Vec<i64>,
    /// The value that is written as NaN, if the file has that for unpainted.
    pub nan_value: Option<i64>,
    /// Whether the copy differs from the file at all.
    pub is_changed: bool,
}

impl<'a> LabelColumn<'a> {
    /// `usual_name` is for a new column. `is_taken` says whether the file uses a name for something else.
    pub fn new(model: &'a Painted, usual_name: &str, is_taken: impl Fn(&str) -> bool) -> Self {
        let mesh = model.mesh;
        let labelling = model.labelling;
        let property = mesh.properties.holding(labelling);
        let name = match property {
            Some(property) => &property.name,
            None if let Some(layer) = model.layer_name() => layer,
            None if is_taken(usual_name) => "facepaint_label",
            None => usual_name,
        };
        let new_domain = if mesh.is_cloud() || mesh.properties.vertex_values_behind(labelling).is_some() {
            Domain::Vertex
        } else {
            Domain::Face
        };
        let domain = property.map_or(new_domain, |property| property.domain);
        let mut values = model.values_per(domain).into_owned();
        if domain == Domain::Face
            && let Some(property) = property
        {
            for face in (0..values.len()).filter(|&face| mesh.triangles_of(face as u32).is_empty()) {
                values[face] = property.values[face];
            }
        }
        let is_changed = property.map_or(model.has_paint(), |property| {
            *property.values != values || has_new_looks(model)
        });
        Self {
            model,
            name: name.to_owned(),
            domain,
            values,
            nan_value: property.and_then(|property| property.nan_value),
            is_changed,
        }
    }

    /// For a row or a cell that is these faces. A strip is many, and they all take the value that covers most of it.
    pub fn settle(&mut self, faces: Range<usize>) -> Option<i64> {
        if faces.len() > 1 {
            let mesh = self.model.mesh;
            let triangles = mesh.triangles_of(faces.start as u32).start..mesh.triangles_of(faces.end as u32 - 1).end;
            let value = mesh.geometry.dominant(triangles, &self.model.values)?;
            self.values[faces.clone()].fill(value);
        }
        self.values[faces].first().copied()
    }

    /// The colour that a face should have, in a file of ours whose colours only show its labels.
    pub fn color_of(&self, face: usize) -> Option<Color> {
        if self.model.layer_name().is_some() {
            return None;
        }
        let triangle = TriangleId(self.model.mesh.triangles_of(face as u32).next()?);
        (self.model.mesh.materials.center_color(triangle) == Color::PLAIN).then(|| self.model.color(triangle))
    }

    pub fn palette_lines(&self) -> Vec<String> {
        match self.model.layer_name() {
            Some(_) => palette_notes::to_layer_lines(self.model.palette, &self.name),
            None => palette_notes::to_lines(self.model.palette, Some(&self.name)),
        }
    }

    /// Whether a comment is one of those that `palette_lines` replaces.
    pub fn replaces(&self, comment: &str) -> bool {
        palette_notes::is_about(comment, self.model.layer_name().map(|_| self.name.as_str()))
    }

    /// After every strip is settled.
    pub fn note(&self) -> Option<String> {
        self.model.note_on_rounding(self.domain, &self.values)
    }
}

/// Whether a label in use has another name or colour than the file gives it.
fn has_new_looks(model: &Painted) -> bool {
    let mesh = model.mesh;
    let column = mesh.properties.holding(model.labelling);
    let is_own_column = column
        .zip(mesh.properties.of_own_labels())
        .is_some_and(|(a, b)| std::ptr::eq(a, b));
    if let Some((_, stored)) = mesh
        .properties
        .layer_palettes
        .iter()
        .find(|(name, _)| Some(name) == column.map(|column| &column.name))
    {
        return stored != model.palette;
    }
    let is_new = |label: Label| {
        let info = model.palette.info(label);
        let value = model.palette.value(label);
        if is_own_column && let Some(own) = mesh.labelling() {
            let own = own.palette().info(label);
            return (own.name, own.color) != (info.name, info.color);
        }
        let is_given = |name: &String| *name == info.name;
        ![LabelInfo::default_for(label).name, format!("label {value}")]
            .iter()
            .chain(mesh.properties.class_names.get(&value))
            .any(is_given)
    };
    model.labelling.used().into_iter().any(is_new)
}
