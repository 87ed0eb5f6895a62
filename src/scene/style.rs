use glam::{I64Vec2, Vec4};

use crate::labels::Color;
use crate::mesh::Mesh;
use crate::pick::PointSize;

/// The least and the most that [`Style::point_scale`] can be.
pub(crate) const POINT_SCALES: [f32; 2] = [0.125, 8.0];

/// Snapping to 1/256 pixel makes edge tests exact, so neighbours cannot crack or overlap.
pub(crate) const SUBPIXELS: i64 = 256;

/// Samples per pixel. These two are the counts that every GPU has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "viewer", derive(clap::ValueEnum))]
pub enum Samples {
    /// No anti-aliasing
    #[cfg_attr(feature = "viewer", value(name = "1"))]
    One = 1,
    /// 4x MSAA
    #[default]
    #[cfg_attr(feature = "viewer", value(name = "4"))]
    Four = 4,
}

impl Samples {
    /// The standard positions within a pixel, in subpixels.
    pub(crate) fn offsets(self) -> &'static [I64Vec2] {
        const CENTER: [I64Vec2; 1] = [I64Vec2::new(128, 128)];
        const ROTATED_GRID: [I64Vec2; 4] = [
            I64Vec2::new(96, 32),
            I64Vec2::new(224, 96),
            I64Vec2::new(32, 160),
            I64Vec2::new(160, 224),
        ];
        if self == Self::One { &CENTER } else { &ROTATED_GRID }
    }
}

/// How surfaces are lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "viewer", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Shading {
    /// Smooth if the file has normals, and otherwise flat
    #[default]
    Auto,
    /// Colours exactly as they are
    Unlit,
    /// One normal per triangle
    Flat,
    /// The file's normals, or computed ones that keep creases sharp
    Smooth,
}

/// A diagnostic colouring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "viewer", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Overlay {
    /// The model's own colours and its paint
    #[default]
    None,
    /// NDC depth, from white at the near plane to black at the far one
    Depth,
    /// Each face's world normal as red, green and blue
    Normals,
    /// Faces that are seen from behind, in red
    BackFaces,
    /// Triangles without a label, in magenta
    Unpainted,
}

/// What is done to a finished picture, going by a guide that holds each pixel's normal and label.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Effects {
    pub cavity: bool,
    pub outlines: bool,
    /// For a cloud, whose guide holds depths instead.
    pub eye_dome: bool,
}

impl Effects {
    pub fn any(self) -> bool {
        self.cavity || self.outlines || self.eye_dome
    }
}

/// The look of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// Anti-aliasing.
    pub samples: Samples,
    /// Lighting.
    pub shading: Shading,
    /// What is behind the model.
    pub background: Color,
    /// Leave the background transparent instead.
    pub transparent: bool,
    /// Draw the triangles' edges.
    pub edges: bool,
    /// A diagnostic colouring.
    pub overlay: Overlay,
    /// How much paint covers the model's own colours, from 0 to 1.
    pub paint_opacity: f32,
    /// Darken creases and hollows, and lighten ridges. An unlit picture stays as it is.
    pub cavity: bool,
    /// Draw a line where two labels meet.
    pub outlines: bool,
    /// A factor on the size of a cloud's points, which otherwise follows their spacing.
    pub point_scale: f32,
    /// The screen's scale factor, which widens lines and points. Only the window sets it.
    pub(crate) pixels_per_point: f32,
}

impl Default for Style {
    fn default() -> Self {
        let (samples, shading, overlay) = Default::default();
        Self {
            samples,
            shading,
            background: Color([0x24, 0x28, 0x2f]),
            transparent: false,
            edges: false,
            overlay,
            paint_opacity: 1.0,
            cavity: false,
            outlines: false,
            point_scale: 1.0,
            pixels_per_point: 1.0,
        }
    }
}

impl Style {
    /// Paint must not let the mark for unpainted triangles show through.
    pub(crate) fn paint_cover(&self) -> f32 {
        let is_given = self.overlay != Overlay::Unpainted && !self.paint_opacity.is_nan();
        if is_given {
            self.paint_opacity.clamp(0.0, 1.0)
        } else {
            1.0
        }
    }

    /// Depth and normals are shown as colours to be read, which no effect may change.
    fn shows_data(&self) -> bool {
        matches!(self.overlay, Overlay::Depth | Overlay::Normals)
    }

    pub(crate) fn effects(&self, mesh: &Mesh) -> Effects {
        let is_lit = self.shading != Shading::Unlit && !self.shows_data();
        if mesh.is_cloud() {
            return Effects {
                eye_dome: is_lit,
                ..Effects::default()
            };
        }
        Effects {
            cavity: self.cavity && is_lit,
            outlines: self.outlines && !self.shows_data(),
            eye_dome: false,
        }
    }

    /// `supersampling` is the number of rendered pixels along the side of a final one.
    pub(crate) fn point_size(&self, mesh: &Mesh, supersampling: u32) -> PointSize {
        if mesh.is_cloud() {
            let [least, most] = POINT_SCALES;
            let scale = if self.point_scale.is_nan() {
                1.0
            } else {
                self.point_scale.clamp(least, most)
            };
            return PointSize::of_cloud(
                mesh,
                scale.into(),
                f64::from(self.pixels_per_point) * f64::from(supersampling),
            );
        }
        // The loose points of a mesh have no spacing that means anything.
        let side = match mesh.point_count() {
            ..30_000 => 3.0,
            30_000..300_000 => 2.0,
            _ => 1.0,
        };
        PointSize::fixed(f64::from((side * self.pixels_per_point).round().max(1.0)) * f64::from(supersampling))
    }

    pub(crate) fn without_effects(self) -> Self {
        Self {
            cavity: false,
            outlines: false,
            ..self
        }
    }

    /// sRGB, premultiplied.
    pub(crate) fn clear_color(&self) -> Vec4 {
        if self.transparent {
            Vec4::ZERO
        } else {
            self.background.to_unit().extend(1.0)
        }
    }
}
