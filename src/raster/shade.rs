//! The colour of a triangle at a pixel. `shaders/mesh.wgsl` and the files that it calls are its twin, and a test holds them together.

use glam::{DMat3, DVec2, DVec3, Vec2, Vec3, Vec4};

use super::effects::guide_texel;
use crate::labels::{TriangleId, encode_srgb};
use crate::mesh::Alpha;
use crate::paint::Appearance;
use crate::scene::{Overlay, Scene, Shading, label_code};
use crate::space::clip::Clipper;

const UNPAINTED: Vec3 = Vec3::new(1.0, 0.1, 0.8);
const BACK_FACE: Vec3 = Vec3::new(0.9, 0.2, 0.25);

/// A key light, a fill light and a sky that travel with the camera, so that every side shows its shape.
/// The factor scales sRGB values: that is close to a power of linear light, and keeps a plain surface free of curves.
fn light(normal_in_camera: Vec3) -> f32 {
    const KEY: Vec3 = Vec3::new(-0.38, 0.52, 0.765);
    const FILL: Vec3 = Vec3::new(0.8, -0.2, 0.566);
    0.42 + 0.52 * normal_in_camera.dot(KEY).max(0.0)
        + 0.22 * normal_in_camera.dot(FILL).max(0.0)
        + 0.05 * normal_in_camera.y
}

/// How much of a pixel an edge takes. Edges fade where triangles are too small to show them.
fn edge_strength(weights: Vec3, per_pixel: Vec3) -> f32 {
    let unit = |values: Vec3| values.clamp(Vec3::ZERO, Vec3::ONE);
    0.8 * (unit(1.0 - weights.abs() / per_pixel) * unit((1.0 / per_pixel - 2.0) / 9.0)).max_element()
}

/// May replace a surface's colour at an object-space point.
pub(crate) type Tint<'a> = &'a (dyn Fn(TriangleId, DVec3) -> Option<Vec3> + Sync);

pub struct Shader<'a> {
    pub scene: &'a Scene<'a>,
    pub clipper: Clipper,
    pub has_back_to_back_faces: bool,
    camera_from_object_normals: DMat3,
}

/// Perspective-correct weights at a pixel's centre, and how they change to the right and downwards.
struct Weights {
    here: DVec3,
    steps: [Vec3; 2],
}

struct Facing {
    /// The normal of the side that is seen, in camera space.
    toward_eye: DVec3,
    is_front: bool,
}

impl<'a> Shader<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let camera_from_object_normals = DMat3::from_mat4(scene.frame.object_from_camera).transpose();
        Self {
            scene,
            clipper: Clipper::new(&scene.frame),
            has_back_to_back_faces: scene.has_back_to_back_faces(),
            camera_from_object_normals,
        }
    }

    fn weights(&self, triangle: TriangleId, center: DVec2) -> Weights {
        let rows = self
            .clipper
            .weights_from_offset(self.scene.mesh.corners(triangle), center);
        let [here, right, below] = [DVec3::Z, DVec3::X + DVec3::Z, DVec3::Y + DVec3::Z].map(|offset| {
            let over_w = rows * offset;
            Some(over_w / over_w.element_sum())
                .filter(|weights| weights.is_finite())
                .unwrap_or(DVec3::splat(1.0 / 3.0))
        });
        Weights {
            here,
            steps: [(right - here).as_vec3(), (below - here).as_vec3()],
        }
    }

    fn own_color(&self, triangle: TriangleId, weights: &Weights) -> Vec4 {
        let mesh = self.scene.mesh;
        let material = self.scene.mesh.materials.of(triangle);
        let footprint = material.texture.as_ref().map_or(0.0, |texture| {
            let texels = Vec2::new(
                texture.image.pixels.width() as f32,
                texture.image.pixels.height() as f32,
            );
            let [a, b, c] = mesh.materials.image_coordinates(triangle, material);
            let [across, down] = weights
                .steps
                .map(|step| (((b - a) * step.y + (c - a) * step.z) * texels).length());
            across.max(down)
        });
        mesh.materials.linear_color_at(triangle, weights.here, footprint)
    }

    /// The material, if its alpha can matter for this triangle.
    pub fn alpha_mode(&self, triangle: TriangleId) -> Alpha {
        if self.scene.appearance(triangle) == Appearance::Unpainted || self.scene.split(triangle).is_some() {
            self.scene.mesh.materials.of(triangle).alpha
        } else {
            Alpha::Opaque
        }
    }

    /// `None` on a hidden piece.
    pub fn alpha(&self, triangle: TriangleId, center: DVec2) -> Option<f32> {
        let weights = self.weights(triangle, center);
        match self.scene.appearance_at(triangle, weights.here) {
            Appearance::Unpainted => Some(self.own_color(triangle, &weights).w),
            Appearance::Painted(_) => Some(1.0),
            Appearance::Hidden => None,
        }
    }

    fn facing(&self, triangle: TriangleId) -> Facing {
        let frame = &self.scene.frame;
        let [a, b, c] = self
            .scene
            .mesh
            .corners(triangle)
            .map(|corner| frame.camera_from_object.project_point3(corner));
        let wound = (b - a).cross(c - a).normalize_or_zero();
        let toward_eye = wound * wound.dot(if frame.volume.perspective { -a } else { DVec3::Z }).signum();
        Facing {
            toward_eye,
            is_front: (toward_eye == wound) != frame.is_mirrored(),
        }
    }

    fn lit_normal(&self, triangle: TriangleId, weights: &Weights, toward_eye: DVec3) -> Vec3 {
        if !self.scene.is_smooth() {
            return toward_eye.as_vec3();
        }
        let [a, b, c] = self
            .scene
            .mesh
            .normals
            .at_corners(triangle)
            .map(|normal| normal.as_dvec3());
        let smooth = (self.camera_from_object_normals * DMat3::from_cols(a, b, c) * weights.here).try_normalize();
        smooth
            .map_or(toward_eye, |normal| normal * normal.dot(toward_eye).signum())
            .as_vec3()
    }

    pub fn guide(&self, triangle: TriangleId, center: DVec2) -> Vec4 {
        let weights = self.weights(triangle, center);
        let normal = self.lit_normal(triangle, &weights, self.facing(triangle).toward_eye);
        guide_texel(normal, label_code(self.scene.label_at(triangle, weights.here)))
    }

    /// Opaque sRGB. `tint` may replace the surface's colour, given its object-space point.
    pub fn color(&self, triangle: TriangleId, center: DVec2, tint: Tint) -> Vec3 {
        let Scene { mesh, frame, style, .. } = self.scene;
        let corners = mesh.corners(triangle);
        let weights = self.weights(triangle, center);
        let point = DMat3::from_cols(corners[0], corners[1], corners[2]) * weights.here;
        let Facing { toward_eye, is_front } = self.facing(triangle);

        let appearance = self.scene.appearance_at(triangle, weights.here);
        let own_color = || encode_srgb(self.own_color(triangle, &weights)).truncate();
        let mut color = match (appearance, style.overlay) {
            (_, Overlay::BackFaces) if !is_front => BACK_FACE,
            (Appearance::Painted(color), _) if style.paint_cover() == 1.0 => color.to_unit(),
            (Appearance::Painted(color), _) => own_color().lerp(color.to_unit(), style.paint_cover()),
            (_, Overlay::Unpainted) => UNPAINTED,
            _ => own_color(),
        };
        color = tint(triangle, point).unwrap_or(color);
        let side = if is_front { 1.0 } else { -1.0 };
        if style.shading != Shading::Unlit {
            color *= light(self.lit_normal(triangle, &weights, toward_eye));
        }
        if style.overlay == Overlay::Depth {
            color = Vec3::splat(self.clipper.to_window(self.clipper.to_clip(point)).z as f32);
        } else if style.overlay == Overlay::Normals {
            color = frame
                .camera_from_world
                .transpose()
                .transform_vector3(toward_eye * side)
                .as_vec3()
                * 0.5
                + 0.5;
        }
        if style.edges {
            let [across, down] = weights.steps;
            let per_pixel = (across * across + down * down).map(f32::sqrt) * self.scene.edge_pixels();
            let ink = if color.element_sum() < 0.35 {
                Vec3::splat(0.45)
            } else {
                color * 0.2
            };
            color = color.lerp(
                ink,
                edge_strength(weights.here.as_vec3(), per_pixel.max(Vec3::splat(1e-9))),
            );
        }
        color.clamp(Vec3::ZERO, Vec3::ONE)
    }
}
