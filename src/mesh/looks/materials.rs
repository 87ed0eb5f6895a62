//! The colour that a file gives each point of its surface.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec4};

use super::attribute::{Attribute, Indexing};
use super::material::{Alpha, Material};
use crate::labels::{Color, Rgba, TriangleId, linear_from_rgba, rgba_from_linear};
use crate::mesh::runs::Runs;
use crate::mesh::shape::geometry::{Geometry, Primitive};

static NO_MATERIAL: Material = Material {
    name: String::new(),
    color: None,
    texture: None,
    alpha: Alpha::Opaque,
};

#[derive(Debug)]
pub(crate) struct Materials {
    pub geometry: Arc<Geometry>,
    pub list: Vec<Material>,
    /// Each triangle's place in `list`.
    pub runs: Runs,
    /// The colours that vertices, faces or corners have apart from their materials'.
    pub colors: Option<Attribute<Rgba>>,
    /// glTF multiplies vertex colours by the material. Elsewhere a texture beats them, and they beat a plain colour.
    pub colors_multiply: bool,
    pub uvs: Option<Attribute<Vec2>>,
}

impl Materials {
    pub fn color_at(&self, triangle: TriangleId, weights: DVec3) -> Color {
        Color::from_rgba(rgba_from_linear(self.linear_color_at(triangle, weights, 0.0)))
    }

    pub fn center_color(&self, triangle: TriangleId) -> Color {
        self.color_at(triangle, DVec3::splat(1.0 / 3.0))
    }

    pub fn get(&self, index: Option<u32>) -> &Material {
        index
            .and_then(|index| self.list.get(index as usize))
            .unwrap_or(&NO_MATERIAL)
    }

    #[inline]
    pub fn of(&self, triangle: TriangleId) -> &Material {
        self.get(self.index_of(triangle))
    }

    pub fn index_of(&self, triangle: TriangleId) -> Option<u32> {
        self.runs.at(triangle.index())
    }

    /// Splits a range of triangles wherever the material changes.
    pub fn runs_within(&self, triangles: Range<usize>) -> Vec<(Range<usize>, Option<u32>)> {
        self.runs.within(triangles)
    }

    pub fn has_own_colors(&self) -> bool {
        self.colors.is_some()
    }

    /// Whether a triangle's corners may differ in colour.
    pub fn has_vertex_colors(&self) -> bool {
        self.colors.as_ref().is_some_and(|colors| match &colors.indexing {
            Indexing::Vertex => colors.values.iter().any(|color| *color != colors.values[0]),
            Indexing::Triangle => false,
            Indexing::Corner(corners) => corners.iter().any(|[a, b, c]| a != b || b != c),
        })
    }

    pub fn has_uvs(&self) -> bool {
        self.uvs.is_some()
    }

    pub fn has_textures(&self) -> bool {
        self.list.iter().any(|material| material.texture.is_some())
    }

    pub fn has_transparency(&self) -> bool {
        self.list.iter().any(|material| material.alpha != Alpha::Opaque)
    }

    /// As the file has them, before any material's transform.
    pub fn corner_uvs(&self, triangle: TriangleId) -> [Vec2; 3] {
        let Some(uvs) = &self.uvs else { return [Vec2::ZERO; 3] };
        let at_corners = uvs.at_corners(triangle.index(), self.geometry.vertices(triangle));
        at_corners.map(|uv| finite_or_zero(uv.unwrap_or_default()))
    }

    /// Where the corners lie on the material's image.
    pub fn image_coordinates(&self, triangle: TriangleId, material: &Material) -> [Vec2; 3] {
        let Some(uvs) = &self.uvs else { return [Vec2::ZERO; 3] };
        let image_from_uv = material
            .texture
            .as_ref()
            .map(|texture| texture.image_from_uv)
            .unwrap_or_default();
        let at_corners = uvs.at_corners(triangle.index(), self.geometry.vertices(triangle));
        at_corners.map(|uv| finite_or_zero(image_from_uv.transform_point2(uv.unwrap_or_default())))
    }

    /// The vertices' colours, if no material changes them.
    pub fn plain_vertex_colors(&self) -> Option<&Attribute<Rgba>> {
        let colors = self.colors.as_ref()?;
        let changes_colors = |material: &Material| {
            let tints = self.colors_multiply && material.color.is_some_and(|color| color != Vec4::ONE);
            tints || material.texture.is_some()
        };
        let are_plain = matches!(colors.indexing, Indexing::Vertex) && !self.list.iter().any(changes_colors);
        are_plain.then_some(colors)
    }

    /// The linear colour before the texture, of a corner with that colour of its own.
    pub fn tint(&self, material: &Material, own: Option<Rgba>) -> Vec4 {
        let is_textured = material.texture.is_some();
        match own.map(linear_from_rgba) {
            Some(own) if self.colors_multiply => own * material.color.unwrap_or(Vec4::ONE),
            Some(own) if !is_textured => own.with_w(own.w * material.color.map_or(1.0, |color| color.w)),
            _ if is_textured => material.color.unwrap_or(Vec4::ONE),
            _ => material
                .color
                .unwrap_or_else(|| linear_from_rgba(Color::PLAIN.opaque())),
        }
    }

    pub fn own_colors(&self, triangle: TriangleId) -> [Option<Rgba>; 3] {
        match &self.colors {
            Some(colors) => colors.at_corners(triangle.index(), self.geometry.vertices(triangle)),
            None => [None; 3],
        }
    }

    /// `footprint` is the width of a pixel in texels, for the choice of mipmap.
    pub fn linear_color_at(&self, triangle: TriangleId, weights: DVec3, footprint: f32) -> Vec4 {
        let material = self.of(triangle);
        let weights = weights.as_vec3();
        let [a, b, c] = self.own_colors(triangle).map(|own| self.tint(material, own));
        // In this form, three equal colours give exactly that colour.
        let tint = (a + (b - a) * weights.y + (c - a) * weights.z).clamp(Vec4::ZERO, Vec4::ONE);

        let Some(texture) = &material.texture else { return tint };
        let [a, b, c] = self.image_coordinates(triangle, material);
        tint * texture.sample(a * weights.x + b * weights.y + c * weights.z, footprint)
    }

    /// Whether an alpha mask or full transparency leaves nothing at this point.
    pub fn is_see_through(&self, triangle: TriangleId, weights: DVec3) -> bool {
        let alpha = self.of(triangle).alpha;
        alpha != Alpha::Opaque && self.linear_color_at(triangle, weights, 0.0).w < alpha.visible_from()
    }

    #[inline]
    pub fn point_color(&self, place: usize) -> Rgba {
        let point = self.geometry.point(place);
        match (point.material, &self.colors) {
            // This is nearly every cloud, and needs no arithmetic.
            (None, None) => Color::PLAIN.opaque(),
            (None, Some(colors)) if let Some(own) = colors.at_vertex(point.vertices[0]) => {
                Color::from_rgba(own).opaque()
            }
            _ => self.primitive_colors(&point)[0],
        }
    }

    pub fn primitive_colors<const N: usize>(&self, primitive: &Primitive<N>) -> [Rgba; N] {
        primitive.vertices.map(|vertex| {
            let own = self.colors.as_ref().and_then(|colors| colors.at_vertex(vertex));
            rgba_from_linear(self.tint(self.get(primitive.material), own).with_w(1.0))
        })
    }
}

fn finite_or_zero(uv: Vec2) -> Vec2 {
    if uv.is_finite() { uv } else { Vec2::ZERO }
}
