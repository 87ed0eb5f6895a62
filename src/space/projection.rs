use glam::dcamera::rh::proj::{directx, opengl};
use glam::{DMat4, DVec2, DVec3, DVec4};

use crate::Result;
use crate::error::require;

/// Whose clip volume and window coordinates to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "viewer", derive(clap::ValueEnum), value(rename_all = "lower"))]
pub enum Convention {
    /// What is drawn: clip z from 0 to w, window y downwards
    #[default]
    WebGpu,
    /// What most textbooks print: clip z from -w to w, window y upwards
    OpenGl,
}

impl Convention {
    /// As the command line spells it.
    pub fn name(self) -> &'static str {
        if self == Self::OpenGl { "opengl" } else { "webgpu" }
    }
}

/// The shape of the view, apart from its clip distances.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// A symmetric perspective.
    Perspective {
        /// The vertical field of view.
        fov_y_degrees: f64,
    },
    /// A parallel projection.
    Orthographic {
        /// The height of the view in world units.
        height: f64,
    },
    /// A perspective through any window.
    OffCenter {
        /// Left, right, bottom and top on the plane at distance 1.
        window: [f64; 4],
    },
}

impl Lens {
    pub(crate) const DEFAULT_FOV_Y_DEGREES: f64 = 35.0;

    pub(crate) fn checked(self) -> Result<Self> {
        match self {
            Self::Perspective { fov_y_degrees } => {
                require!(
                    fov_y_degrees > 1e-9 && fov_y_degrees < 180.0,
                    "a field of view of {fov_y_degrees} degrees is impossible; use a --fov above 0 and below 180"
                );
            }
            Self::Orthographic { height } => {
                require!(
                    height > 1e-60,
                    "an orthographic height of {height} shows nothing; use an --ortho above 0"
                );
            }
            Self::OffCenter {
                window: [left, right, bottom, top],
            } => {
                require!(
                    right - left > 1e-60 && top - bottom > 1e-60,
                    "the frustum's window is empty; give --frustum L,R,B,T with L below R and B below T"
                );
            }
        }
        Ok(self)
    }

    /// Left, right, bottom and top of what is seen at that distance.
    pub(crate) fn window_at(self, distance: f64, aspect: f64) -> [f64; 4] {
        let centered = |top: f64| [-top * aspect, top * aspect, -top, top];
        match self {
            Self::Perspective { fov_y_degrees } => centered(distance * (fov_y_degrees.to_radians() / 2.0).tan()),
            Self::Orthographic { height } => centered(height / 2.0),
            Self::OffCenter { window } => window.map(|side| side * distance),
        }
    }

    pub(crate) fn height_at(self, distance: f64) -> f64 {
        let [_, _, bottom, top] = self.window_at(distance, 1.0);
        top - bottom
    }

    /// Whether far things look smaller.
    pub fn is_perspective(self) -> bool {
        !matches!(self, Self::Orthographic { .. })
    }
}

/// The frustum or box that a camera sees, in camera space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewVolume {
    /// Left, right, bottom and top on the near plane.
    pub window: [f64; 4],
    /// The distance to the near plane.
    pub near: f64,
    /// The distance to the far plane.
    pub far: f64,
    /// A frustum if true, a box if false.
    pub perspective: bool,
}

impl ViewVolume {
    /// The projection matrix.
    pub fn clip_from_camera(&self, convention: Convention) -> DMat4 {
        let [left, right, bottom, top] = self.window;
        let matrix = match (convention, self.perspective) {
            (Convention::WebGpu, true) => directx::frustum,
            (Convention::WebGpu, false) => directx::orthographic,
            (Convention::OpenGl, true) => opengl::frustum,
            (Convention::OpenGl, false) => opengl::orthographic,
        };
        matrix(left, right, bottom, top, self.near, self.far)
    }

    /// The `webgpu` matrix with z replaced by w - z, which is what the renderers use: floats are densest near 0,
    /// and that is where perspective crowds the far distances.
    pub(crate) fn reversed_clip_from_camera(&self) -> DMat4 {
        let scale = if self.perspective { self.near } else { 1.0 } / (self.far - self.near);
        let mut matrix = self.clip_from_camera(Convention::WebGpu);
        matrix.z_axis.z = scale;
        matrix.w_axis.z = scale * self.far;
        matrix
    }

    /// A perspective matrix as `[clip_from_box, box_from_camera]`: the second projects onto the near plane, which
    /// makes the frustum a box, and the first normalises that box.
    pub fn factors(&self, convention: Convention) -> Option<[DMat4; 2]> {
        let n = self.near;
        let f = self.far;
        let box_from_camera = DMat4::from_cols(
            DVec4::X * n,
            DVec4::Y * n,
            DVec4::new(0.0, 0.0, n + f, -1.0),
            DVec4::Z * n * f,
        );
        self.perspective.then(|| {
            [
                Self {
                    perspective: false,
                    ..*self
                }
                .clip_from_camera(convention),
                box_from_camera,
            ]
        })
    }

    /// NDC z of a point at that distance in front of the camera.
    pub fn ndc_depth(&self, distance: f64, convention: Convention) -> Option<f64> {
        ndc_from_clip(self.clip_from_camera(convention) * DVec4::new(0.0, 0.0, -distance, 1.0)).map(|ndc| ndc.z)
    }

    /// The camera-space point at that distance whose x and y in NDC are `ndc`.
    #[inline]
    pub fn unproject(&self, ndc: DVec2, distance: f64) -> DVec3 {
        let [left, right, bottom, top] = self.window;
        let on_near = (DVec2::new(left + right, bottom + top) + ndc * DVec2::new(right - left, top - bottom)) / 2.0;
        (on_near * if self.perspective { distance / self.near } else { 1.0 }).extend(-distance)
    }
}

/// The perspective divide. A point level with the eye or behind it has no image.
#[inline]
pub fn ndc_from_clip(clip: DVec4) -> Option<DVec3> {
    (clip.w > 0.0)
        .then(|| clip.truncate() / clip.w)
        .filter(|ndc| ndc.is_finite())
}
