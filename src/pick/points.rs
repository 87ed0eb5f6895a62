//! The square of pixels that stands for a point. Picking and both renderers go by this one rule.
//!
//! Twin: `place_point` in `shaders/points.wgsl`.

use glam::{DVec2, DVec3, DVec4, IVec2};

use crate::mesh::Mesh;
use crate::space::{Bounds, Frame};

/// A little overlap closes the surface.
const SIDE_IN_SPACINGS: f64 = 1.25;
/// In points of the screen. Larger squares would hide the shape that they are samples of.
const LARGEST_SIDE: f64 = 10.0;

/// How large points are drawn.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PointSize {
    /// In the model's unit.
    pub side: f64,
    pub least_pixels: f64,
    pub most_pixels: f64,
}

impl PointSize {
    /// `scale` is the user's own factor.
    pub fn of_cloud(cloud: &Mesh, scale: f64, pixels_per_point: f64) -> Self {
        let most_pixels = (LARGEST_SIDE * scale * pixels_per_point).max(1.0);
        match cloud.cloud.spacing().typical {
            0.0 => Self::fixed(most_pixels),
            spacing => Self {
                side: SIDE_IN_SPACINGS * scale * spacing,
                least_pixels: (scale * pixels_per_point).max(1.0),
                most_pixels,
            },
        }
    }

    pub fn fixed(pixels: f64) -> Self {
        Self {
            side: 0.0,
            least_pixels: pixels,
            most_pixels: pixels,
        }
    }
}

/// One point on the screen.
#[derive(Clone, Copy)]
pub(crate) struct Splat {
    /// In pixels.
    pub center: DVec2,
    pub side: i32,
    /// How far it is in front of the camera.
    pub depth: f64,
}

impl Splat {
    /// The top-left one. A square covers whole pixels, so that it looks the same with any anti-aliasing.
    #[inline]
    pub fn first_pixel(&self) -> IVec2 {
        // The shift makes truncating the same as rounding down, which without it is a call.
        const SHIFT: f64 = 65_536.0;
        (self.center - f64::from(self.side - 1) / 2.0 + SHIFT).as_ivec2() - SHIFT as i32
    }

    pub fn covers(&self, pixel: IVec2) -> bool {
        let offset = pixel.wrapping_sub(self.first_pixel());
        offset.min_element() >= 0 && offset.max_element() < self.side
    }
}

/// Projects points for one frame.
#[derive(Clone, Copy)]
pub(crate) struct Splatter {
    /// The rows that give a pixel's x and y, each times w.
    to_pixel: [DVec4; 2],
    to_depth: DVec4,
    is_perspective: bool,
    pub near: f64,
    far: f64,
    section: DVec4,
    /// For a unit of the model at a depth of 1, or at any depth without perspective.
    pub pixels_per_unit: f64,
    /// From a unit of the model to those of depth.
    pub model_scale: f64,
    pub size: PointSize,
}

impl Splatter {
    pub fn new(frame: &Frame, size: PointSize) -> Self {
        let [x, y, w] = [0, 1, 3].map(|row| frame.clip_from_object.row(row));
        let half = frame.viewport.extent() / 2.0;
        let center = frame.viewport.corner() + half;
        let model_scale = frame.camera_from_object.determinant().abs().cbrt();
        Self {
            to_pixel: [half.x * x + center.x * w, center.y * w - half.y * y],
            to_depth: -frame.camera_from_object.row(2),
            is_perspective: frame.volume.perspective,
            near: frame.volume.near,
            far: frame.volume.far,
            section: frame.section.unwrap_or(DVec4::W),
            pixels_per_unit: model_scale * frame.pixels_per_unit(),
            model_scale,
            size,
        }
    }

    /// `None` for a point that is NaN, or that the near, far or section plane cuts away.
    #[inline]
    pub fn splat(&self, position: DVec3) -> Option<Splat> {
        let position = position.extend(1.0);
        let depth = self.to_depth.dot(position);
        if !(self.near..=self.far).contains(&depth) || self.section.dot(position) < 0.0 {
            return None;
        }
        let shrinking = self.shrinking_at(depth);
        let center = DVec2::new(self.to_pixel[0].dot(position), self.to_pixel[1].dot(position)) * shrinking;
        Some(Splat {
            center,
            side: self.side_with(shrinking),
            depth,
        })
    }

    /// The perspective divide.
    #[inline]
    pub fn shrinking_at(&self, depth: f64) -> f64 {
        if self.is_perspective { depth.recip() } else { 1.0 }
    }

    #[inline]
    fn side_with(&self, shrinking: f64) -> i32 {
        let PointSize {
            side,
            least_pixels,
            most_pixels,
        } = self.size;
        ((side * self.pixels_per_unit * shrinking)
            .max(least_pixels)
            .min(most_pixels)
            + 0.5) as i32
    }

    pub fn largest_side_in(&self, bounds: Bounds) -> i32 {
        let depths = bounds.corners().map(|corner| self.to_depth.dot(corner.extend(1.0)));
        self.side_with(self.shrinking_at(depths.into_iter().fold(f64::INFINITY, f64::min).max(self.near)))
    }

    /// The planes round all that is seen between two pixels.
    pub fn planes_between(&self, [low, high]: [DVec2; 2]) -> [DVec4; 4] {
        let w = if self.is_perspective { self.to_depth } else { DVec4::W };
        let [x, y] = self.to_pixel;
        [x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y]
    }
}
