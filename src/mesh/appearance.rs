//! The colour that a file gives each point of its surface.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec4};

use super::{Alpha, Attribute, Indexing, Material, Mesh, Primitive};
use crate::labels::{Color, Rgba, TriangleId, linear_from_rgba, rgba_from_linear};

static NO_MATERIAL: Material = Material { name: String::new(), color: None, texture: None, alpha: Alpha::Opaque };

impl Mesh {
    /// The unlit colour at a point of a triangle, given by its barycentric weights.
    pub fn color_at(&self, triangle: TriangleId, weights: DVec3) -> Color {
        Color::from_rgba(rgba_from_linear(self.linear_color_at(triangle, weights, 0.0)))
    }

    pub(crate) fn center_color(&self, triangle: TriangleId) -> Color {
        self.color_at(triangle, DVec3::splat(1.0 / 3.0))
    }

    pub(crate) fn material(&self, index: Option<u32>) -> &Material {
        index.and_then(|index| self.data.materials.get(index as usize)).unwrap_or(&NO_MATERIAL)
    }

    #[inline]
    pub(crate) fn material_of(&self, triangle: TriangleId) -> &Material {
        self.material(self.material_index_of(triangle))
    }

    pub(crate) fn materials(&self) -> &[Material] {
        &self.data.materials
    }

    pub(crate) fn material_index_of(&self, triangle: TriangleId) -> Option<u32> {
        self.data.material_runs.at(triangle.index())
    }

    /// Splits a range of triangles wherever the material changes.
    pub(crate) fn material_runs(&self, triangles: Range<usize>) -> Vec<(Range<usize>, Option<u32>)> {
        self.data.material_runs.within(triangles)
    }

    /// Whether vertices, faces or corners have colours apart from their materials'.
    pub(crate) fn has_own_colors(&self) -> bool {
        self.data.colors.is_some()
    }

    /// Whether a triangle's corners may differ in colour.
    pub(crate) fn has_vertex_colors(&self) -> bool {
        self.data.colors.as_ref().is_some_and(|colors| match &colors.indexing {
            Indexing::Vertex => colors.values.iter().any(|color| *color != colors.values[0]),
            Indexing::Triangle => false,
            Indexing::Corner(corners) => corners.iter().any(|[a, b, c]| a != b || b != c),
        })
    }

    pub(crate) fn has_uvs(&self) -> bool {
        self.data.uvs.is_some()
    }

    /// As the file has them, before any material's transform.
    pub(crate) fn corner_uvs(&self, triangle: TriangleId) -> [Vec2; 3] {
        let Some(uvs) = &self.data.uvs else { return [Vec2::ZERO; 3] };
        uvs.at_corners(triangle.index(), self.vertices(triangle))
            .map(|uv| uv.filter(|uv| uv.is_finite()).unwrap_or_default())
    }

    /// The vertices' colours, if no material changes them.
    pub(crate) fn plain_vertex_colors(&self) -> Option<&Attribute<Rgba>> {
        let is_plain = |material: &Material| {
            let tints = self.data.colors_multiply && material.color.is_some_and(|color| color != Vec4::ONE);
            material.texture.is_none() && !tints
        };
        let colors = self.data.colors.as_ref().filter(|colors| matches!(colors.indexing, Indexing::Vertex));
        colors.filter(|_| self.data.materials.iter().all(is_plain))
    }

    pub(crate) fn has_transparency(&self) -> bool {
        self.data.materials.iter().any(|material| material.alpha != Alpha::Opaque)
    }

    /// The linear colour before the texture, of a corner with that colour of its own.
    pub(crate) fn tint(&self, material: &Material, own: Option<Rgba>) -> Vec4 {
        let textured = material.texture.is_some();
        match own.map(linear_from_rgba) {
            Some(own) if self.data.colors_multiply => own * material.color.unwrap_or(Vec4::ONE),
            Some(own) if !textured => own.with_w(own.w * material.color.map_or(1.0, |color| color.w)),
            _ if textured => material.color.unwrap_or(Vec4::ONE),
            _ => material.color.unwrap_or_else(|| linear_from_rgba(Color::PLAIN.opaque())),
        }
    }

    pub(crate) fn own_colors(&self, triangle: TriangleId) -> [Option<Rgba>; 3] {
        self.data
            .colors
            .as_ref()
            .map_or([None; 3], |colors| colors.at_corners(triangle.index(), self.vertices(triangle)))
    }

    /// Where the corners lie on the material's image.
    pub(crate) fn image_coordinates(&self, triangle: TriangleId, material: &Material) -> [Vec2; 3] {
        let Some(uvs) = &self.data.uvs else { return [Vec2::ZERO; 3] };
        let image_from_uv = material.texture.as_ref().map(|texture| texture.image_from_uv).unwrap_or_default();
        uvs.at_corners(triangle.index(), self.vertices(triangle)).map(|uv| {
            Some(image_from_uv.transform_point2(uv.unwrap_or_default())).filter(|at| at.is_finite()).unwrap_or_default()
        })
    }

    /// `footprint` is the width of a pixel in texels, for the choice of mipmap.
    pub(crate) fn linear_color_at(&self, triangle: TriangleId, weights: DVec3, footprint: f32) -> Vec4 {
        let (material, weights) = (self.material_of(triangle), weights.as_vec3());
        let [a, b, c] = self.own_colors(triangle).map(|own| self.tint(material, own));
        let tint = (a + (b - a) * weights.y + (c - a) * weights.z).clamp(Vec4::ZERO, Vec4::ONE);
        material.texture.as_ref().map_or(tint, |texture| {
            let [a, b, c] = self.image_coordinates(triangle, material);
            tint * texture.sample(a * weights.x + b * weights.y + c * weights.z, footprint)
        })
    }

    /// Whether an alpha mask or full transparency leaves nothing at this point.
    pub(crate) fn is_see_through(&self, triangle: TriangleId, weights: DVec3) -> bool {
        let alpha = self.material_of(triangle).alpha;
        alpha != Alpha::Opaque && self.linear_color_at(triangle, weights, 0.0).w < alpha.visible_from()
    }

    pub(crate) fn primitive_colors<const N: usize>(&self, primitive: &Primitive<N>) -> [Rgba; N] {
        primitive.vertices.map(|vertex| {
            let own = self.data.colors.as_ref().and_then(|colors| colors.at_vertex(vertex));
            rgba_from_linear(self.tint(self.material(primitive.material), own).with_w(1.0))
        })
    }
}
