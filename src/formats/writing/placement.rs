//! The unit and the up axis of an export.

use glam::{DMat3, DQuat, DVec3};

use crate::Result;
use crate::error::{Parsed, require};
use crate::formats::syntax::units::millimeters_in;
use crate::formats::table::Format;
use crate::mesh::Mesh;
use crate::space::numbers::without_negative_zero;

/// A length above 0, in the unit of the file that is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Height(f64);

impl Eq for Height {}

impl Height {
    pub(crate) fn length(self) -> f64 {
        self.0
    }

    /// Fails unless the length is a number above 0.
    pub fn new(length: f64) -> Result<Self> {
        require!(
            length > 0.0 && length < 1e30,
            "a height of {length} is impossible; use one above 0"
        );
        Ok(Self(length))
    }
}

/// A factor above 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale(pub f64);

impl Eq for Scale {}

impl Scale {
    pub fn new(factor: f64) -> Result<Self> {
        require!(
            factor > 0.0 && factor < 1e30,
            "a scale of {factor} is impossible; use one above 0"
        );
        Ok(Self(factor))
    }
}

/// How a model's coordinates become the written ones.
#[derive(Clone, Copy, PartialEq)]
pub struct Placement {
    pub rotation: DMat3,
    pub scale: f64,
}

impl Placement {
    pub const AS_IT_IS: Self = Self {
        rotation: DMat3::IDENTITY,
        scale: 1.0,
    };

    /// glTF and 3MF define both unit and up axis, so between them both are always converted. Otherwise the model is
    /// turned only if `up` is given, and scaled only if `height` is.
    pub fn new(mesh: &Mesh, format: Format, up: Option<DVec3>, height: Option<Height>) -> Parsed<Self> {
        let unit_scale = match (Format::of_mesh(mesh), format) {
            (Some(Format::Gltf | Format::Glb), Format::ThreeMf) => Some(millimeters_per_unit(mesh)),
            (Some(Format::ThreeMf), Format::Glb) => Some(millimeters_per_unit(mesh) / 1000.0),
            _ => None,
        };
        let up = match up {
            Some(up) => up,
            None if unit_scale.is_some() => mesh.up(),
            None => return Ok(Self::AS_IT_IS),
        };

        let format_up = if format.spec().is_for_printing {
            DVec3::Z
        } else {
            DVec3::Y
        };
        let rotation = DMat3::from_quat(DQuat::from_rotation_arc(up, format_up)).to_cols_array();
        // A quarter turn should only swap coordinates.
        let exact = |entry: f64| {
            if (entry - entry.round()).abs() < 1e-12 {
                entry.round()
            } else {
                entry
            }
        };

        let mut scale = unit_scale.unwrap_or(1.0);
        if let Some(Height(height)) = height {
            let own_height =
                extent(mesh, up).ok_or("the model is flat along its up axis, so it cannot be given a height")?;
            scale = height / own_height;
        }
        Ok(Self {
            rotation: DMat3::from_cols_array(&rotation.map(exact)),
            scale,
        })
    }

    pub(crate) fn scaled(self, scale: Option<Scale>) -> Self {
        Self {
            scale: self.scale * scale.map_or(1.0, |scale| scale.0),
            ..self
        }
    }

    #[inline]
    pub fn point(&self, point: DVec3) -> DVec3 {
        if *self == Self::AS_IT_IS {
            point
        } else {
            without_negative_zero(self.rotation * point * self.scale)
        }
    }
}

/// A slicer takes a model without a unit to be in millimetres.
pub fn millimeters_per_unit(mesh: &Mesh) -> f64 {
    mesh.unit().and_then(millimeters_in).unwrap_or(1.0)
}

/// Of what is shown, along a unit vector.
fn extent(mesh: &Mesh, up: DVec3) -> Option<f64> {
    let shown = mesh
        .objects
        .runs()
        .filter(|run| !run.is_helper)
        .flat_map(|run| run.ids());
    let vertices = shown
        .flat_map(|triangle| mesh.vertices(triangle))
        .chain(mesh.geometry.primitive_vertices());
    let mut low = f64::INFINITY;
    let mut high = f64::NEG_INFINITY;
    for height in vertices.map(|vertex| mesh.position(vertex).dot(up)) {
        low = low.min(height);
        high = high.max(height);
    }
    Some(high - low).filter(|&extent| extent > 1e-12 * mesh.bounds().radius())
}
