use glam::DVec3;

use super::{Appearance, Paint};
use crate::labels::{Color, Label, TriangleId};
use crate::mesh::Mesh;
use crate::pick::{Crossing, Picker, PointSize};
use crate::space::numbers::without_negative_zero;
use crate::space::{Frame, PixelPos};

/// What is under a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The triangle.
    pub triangle: TriangleId,
    /// The polygon that it is part of.
    pub face: u32,
    /// Its vertex ids.
    pub vertices: [u32; 3],
    /// Their weights at the point.
    pub barycentric: DVec3,
    /// The point in the file's coordinates.
    pub object_position: DVec3,
    /// The point in the world.
    pub position: DVec3,
    /// The unit normal of the triangle's front, in the world.
    pub normal: DVec3,
    /// Whether the front is what is seen.
    pub front: bool,
    /// The unlit colour shown there.
    pub color: Color,
    /// The label at the point.
    pub label: Label,
}

/// A painted model as one frame shows it. Picks follow the same rules as drawing.
#[derive(Clone, Copy)]
pub(crate) struct ScreenPicker<'a> {
    pub picker: &'a Picker,
    pub paint: &'a Paint,
    pub frame: &'a Frame,
    pub point_size: PointSize,
}

impl ScreenPicker<'_> {
    pub fn mesh(&self) -> &Mesh {
        self.picker.mesh()
    }

    #[inline]
    pub fn nearest(&self, at: PixelPos) -> Option<Crossing> {
        self.picker
            .nearest(&self.frame.ray(at)?, |crossing| self.stops_ray(crossing))
    }

    /// The same, for a caller who knows every triangle that the ray may meet.
    pub fn nearest_among(&self, at: PixelPos, triangles: impl Iterator<Item = TriangleId>) -> Option<Crossing> {
        self.picker
            .nearest_among(&self.frame.ray(at)?, triangles, |crossing| self.stops_ray(crossing))
    }

    #[inline]
    fn stops_ray(&self, crossing: &Crossing) -> bool {
        self.frame.sides.shows(crossing.front) && self.is_solid_at(crossing)
    }

    /// Paint is opaque, even over a see-through material.
    #[inline]
    pub fn is_solid_at(&self, crossing: &Crossing) -> bool {
        match self.paint.appearance_at(crossing.triangle, crossing.barycentric) {
            Appearance::Unpainted => !self
                .mesh()
                .materials
                .is_see_through(crossing.triangle, crossing.barycentric),
            appearance => appearance != Appearance::Hidden,
        }
    }

    pub fn hit(&self, at: PixelPos) -> Option<Hit> {
        let mesh = self.mesh();
        let crossing = self.nearest(at)?;
        let Crossing {
            triangle,
            barycentric,
            front,
            ..
        } = crossing;
        let object_position = crossing.position(mesh);
        Some(Hit {
            triangle,
            face: mesh.face_of(triangle),
            vertices: mesh.vertices(triangle),
            barycentric,
            object_position,
            position: self.frame.world_from_object.transform_point3(object_position),
            normal: without_negative_zero(
                (self.frame.world_from_object_normals() * mesh.normal(triangle).unwrap_or_default())
                    .normalize_or_zero(),
            ),
            front,
            color: match self.paint.appearance_at(triangle, barycentric) {
                Appearance::Painted(color) => color,
                _ => mesh.color_at(triangle, barycentric),
            },
            label: self.paint.label_at(triangle, barycentric),
        })
    }
}
