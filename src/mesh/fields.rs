//! Any number that a model has for its faces or vertices, whole or not, read triangle by triangle.

use super::facade::Mesh;
use crate::labels::{Domain, ElementId, Field, Numbers};

#[derive(Clone, Copy)]
enum Values<'a> {
    Real(&'a Numbers<f64>),
    Whole(&'a Numbers<i64>),
    /// Of the vertices' positions.
    Axis(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct FieldView<'a> {
    mesh: &'a Mesh,
    pub name: &'a str,
    pub domain: Domain,
    values: Values<'a>,
}

impl<'a> FieldView<'a> {
    pub fn of(mesh: &'a Mesh, field: &'a Field) -> Self {
        Self {
            mesh,
            name: &field.name,
            domain: field.domain,
            values: Values::Real(&field.values),
        }
    }

    /// Those of the model's file.
    pub fn all_in(mesh: &'a Mesh) -> impl Iterator<Item = Self> {
        let whole = mesh.properties.list.iter();
        let whole = whole.map(move |property| Self {
            mesh,
            name: &property.name,
            domain: property.domain,
            values: Values::Whole(&property.values),
        });
        mesh.properties
            .fields
            .iter()
            .map(move |field| Self::of(mesh, field))
            .chain(whole)
    }

    pub fn axes_of(mesh: &'a Mesh) -> impl Iterator<Item = Self> {
        ["x", "y", "z"].into_iter().enumerate().map(move |(axis, name)| Self {
            mesh,
            name,
            domain: Domain::Vertex,
            values: Values::Axis(axis),
        })
    }

    fn of_element(&self, element: u32) -> f64 {
        match self.values {
            Values::Real(values) => values.at(element as usize).unwrap_or(f64::NAN),
            Values::Whole(values) => values.at(element as usize).map_or(f64::NAN, |value| value as f64),
            Values::Axis(axis) => self.mesh.position(element)[axis],
        }
    }

    /// For a field on the vertices, a triangle has the mean of its three.
    pub fn at(&self, triangle: ElementId) -> f64 {
        match self.domain {
            Domain::Vertex if self.mesh.is_cloud() => self.of_element(triangle.0),
            Domain::Triangle => self.of_element(triangle.0),
            Domain::Face => self.of_element(self.mesh.face_of(triangle)),
            Domain::Vertex => match self.mesh.vertices(triangle).map(|vertex| self.of_element(vertex)) {
                // Their mean could be off by a rounding.
                [a, b, c] if a == b && b == c => a,
                [a, b, c] => (a + b + c) / 3.0,
            },
        }
    }

    /// The lowest and the highest finite value, if there is one.
    pub fn range(&self) -> Option<[f64; 2]> {
        let count = match self.domain {
            Domain::Triangle => self.mesh.triangle_count(),
            Domain::Face => self.mesh.face_count(),
            Domain::Vertex => self.mesh.vertex_count(),
        };
        let values = (0..count as u32)
            .map(|element| self.of_element(element))
            .filter(|value| value.is_finite());
        values
            .map(|value| [value; 2])
            .reduce(|[low, high], [next, _]| [low.min(next), high.max(next)])
    }
}
