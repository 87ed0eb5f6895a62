use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::{Camera, Convention, PixelPos, Size, ViewVolume, Viewport, ndc_from_clip};

/// Which faces are drawn, and so picked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "viewer", derive(clap::ValueEnum))]
pub enum Sides {
    /// Only faces turned to the camera
    Front,
    /// Only faces turned away
    Back,
    /// All faces
    #[default]
    Both,
}

impl Sides {
    /// Whether a face that is seen from its front, or from its back, is drawn.
    #[inline]
    pub fn shows(self, front: bool) -> bool {
        self == Self::Both || front == (self == Self::Front)
    }
}

/// A plane that can cut geometry away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plane {
    /// Closer than the near distance.
    Near,
    /// Beyond the far distance.
    Far,
    /// Off the left of the viewport.
    Left,
    /// Off its right.
    Right,
    /// Off its bottom.
    Bottom,
    /// Off its top.
    Top,
    /// The user's section plane.
    Section,
}

impl Plane {
    /// The plane's name in lower case.
    pub fn name(self) -> &'static str {
        ["near", "far", "left", "right", "bottom", "top", "section"][self as usize]
    }

    /// The six sides of the clip volume, each positive inside.
    pub(crate) fn of_clip_volume(convention: Convention) -> [(Self, DVec4); 6] {
        let near = if convention == Convention::OpenGl {
            DVec4::W + DVec4::Z
        } else {
            DVec4::Z
        };
        [
            (Self::Near, near),
            (Self::Far, DVec4::W - DVec4::Z),
            (Self::Left, DVec4::W + DVec4::X),
            (Self::Right, DVec4::W - DVec4::X),
            (Self::Bottom, DVec4::W + DVec4::Y),
            (Self::Top, DVec4::W - DVec4::Y),
        ]
    }
}

/// The points `origin + t * direction` for `t` from `t_min` to `t_max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// The point at `t` = 0.
    pub origin: DVec3,
    /// Not necessarily of unit length.
    pub direction: DVec3,
    /// Where the ray starts.
    pub t_min: f64,
    /// Where it ends.
    pub t_max: f64,
}

impl Ray {
    /// A ray without end.
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        Self {
            origin,
            direction,
            t_min: 0.0,
            t_max: f64::INFINITY,
        }
    }

    /// The point at `t`.
    #[inline]
    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// The part on the plane's positive side.
    fn clipped(mut self, plane: DVec4) -> Option<Self> {
        let height = plane.dot(self.origin.extend(1.0));
        let climb = plane.truncate().dot(self.direction);
        if climb > 0.0 {
            self.t_min = self.t_min.max(-height / climb);
        } else if climb < 0.0 {
            self.t_max = self.t_max.min(-height / climb);
        } else if height < 0.0 {
            return None;
        }
        (self.t_min <= self.t_max).then_some(self)
    }
}

/// Everything that decides where geometry lands in one picture. Drawing, picking and tracing all read this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub(crate) size: Size,
    pub(crate) viewport: Viewport,
    pub(crate) sides: Sides,
    pub(crate) volume: ViewVolume,
    /// From the eye to the target.
    pub(crate) focus_distance: f64,
    pub(crate) world_from_object: DMat4,
    pub(crate) camera_from_world: DMat4,
    pub(crate) camera_from_object: DMat4,
    pub(crate) object_from_camera: DMat4,
    pub(crate) clip_from_object: DMat4,
    /// In object space, positive on the side that stays.
    pub(crate) section: Option<DVec4>,
}

impl Frame {
    pub(crate) fn new(size: Size, world_from_object: DMat4, camera: &Camera, volume: ViewVolume) -> Self {
        let camera_from_world = camera.camera_from_world();
        let camera_from_object = camera_from_world * world_from_object;
        Self {
            size,
            viewport: Viewport::filling(size),
            sides: Sides::Both,
            volume,
            focus_distance: camera.distance(),
            world_from_object,
            camera_from_world,
            camera_from_object,
            object_from_camera: camera_from_object.inverse(),
            clip_from_object: volume.clip_from_camera(Convention::WebGpu) * camera_from_object,
            section: None,
        }
    }

    /// The size of the picture.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The frustum or box, with the clip distances that this frame uses.
    pub fn volume(&self) -> ViewVolume {
        self.volume
    }

    /// Where an object-space point lands, unless it is behind the eye.
    #[inline]
    pub fn project(&self, object: DVec3) -> Option<PixelPos> {
        ndc_from_clip(self.clip_from_object * object.extend(1.0))
            .map(|ndc| self.viewport.pixel_from_ndc(ndc.truncate()))
    }

    /// The object-space ray from the near to the far plane, less what the section removes. `t` is the distance in
    /// front of the camera. There is none outside the viewport.
    #[inline]
    pub fn ray(&self, at: PixelPos) -> Option<Ray> {
        let ray = self.viewport.contains(at).then(|| self.line_of_sight(at))?;
        self.section.map_or(Some(ray), |plane| ray.clipped(plane))
    }

    /// The ray of [`Frame::ray`], whatever the viewport and the section.
    #[inline]
    pub(crate) fn line_of_sight(&self, at: PixelPos) -> Ray {
        let ndc = self.viewport.ndc_from_pixel(at);
        let start = self.volume.unproject(ndc, 0.0);
        let ahead = self.volume.unproject(ndc, 1.0);
        Ray {
            origin: self.object_from_camera.transform_point3(start),
            direction: self.object_from_camera.transform_vector3(ahead - start),
            t_min: self.volume.near,
            t_max: self.volume.far,
        }
    }

    /// How many pixels high a unit of camera space is at a depth of 1, or at any depth without perspective.
    pub(crate) fn pixels_per_unit(&self) -> f64 {
        let [top, bottom] = [DVec2::Y, -DVec2::Y].map(|ndc| self.volume.unproject(ndc, 1.0));
        self.viewport.extent().y / top.distance(bottom)
    }

    /// How far a depth is behind the near plane, where each stretch counts in the pixels that it would fill there.
    pub(crate) fn depth_in_pixels(&self, depth: f64) -> f64 {
        let behind = if self.volume.perspective {
            (depth / self.volume.near).ln()
        } else {
            depth - self.volume.near
        };
        behind * self.pixels_per_unit()
    }

    /// Every plane that cuts, in object space and positive inside.
    pub(crate) fn planes(&self) -> Vec<(Plane, DVec4)> {
        let to_object = self.clip_from_object.transpose();
        let mut planes = Plane::of_clip_volume(Convention::WebGpu)
            .map(|(name, side)| (name, to_object * side))
            .to_vec();
        // From the distances themselves: in clip space the far plane cancels badly when near is tiny.
        let depth = -self.camera_from_object.row(2);
        planes[0].1 = depth - DVec4::W * self.volume.near;
        planes[1].1 = DVec4::W * self.volume.far - depth;
        planes.extend(self.section.map(|plane| (Plane::Section, plane)));
        planes
    }

    /// The four planes of the narrow frustum through the pixels within `reach` of a position.
    pub(crate) fn planes_around(&self, at: PixelPos, reach: f64) -> [DVec4; 4] {
        let center = self.viewport.ndc_from_pixel(at);
        let half = 2.0 * reach / self.viewport.extent();
        let [x, y, w] = [0, 1, 3].map(|row| self.clip_from_object.row(row));
        let low = center - half;
        let high = center + half;
        [x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y]
    }

    /// Whether the camera sees the front of a triangle given in object space.
    #[inline]
    pub(crate) fn sees_front(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let to_camera = if self.volume.perspective {
            self.object_from_camera.w_axis.truncate() - a
        } else {
            self.object_from_camera.z_axis.truncate()
        };
        (b - a).cross(c - a).dot(to_camera) > 0.0
    }

    /// Whether the model transform reverses winding.
    pub(crate) fn is_mirrored(&self) -> bool {
        self.world_from_object.determinant() < 0.0
    }

    pub(crate) fn world_from_object_normals(&self) -> DMat3 {
        DMat3::from_mat4(self.world_from_object).inverse().transpose()
    }

    /// The viewport alone, as a whole picture.
    pub(crate) fn cropped(&self) -> Self {
        let size = Size {
            width: self.viewport.width,
            height: self.viewport.height,
        };
        Self {
            size,
            viewport: Viewport::filling(size),
            ..*self
        }
    }

    /// The same view with `factor` times the pixels along each side.
    pub(crate) fn magnified(&self, factor: u32) -> crate::Result<Self> {
        let scaled = |pixels: u32| u64::from(pixels) * u64::from(factor);
        let size = Size::new(scaled(self.size.width), scaled(self.size.height))?;
        let Viewport { x, y, width, height } = self.viewport;
        let viewport = Viewport {
            x: x * factor,
            y: y * factor,
            width: width * factor,
            height: height * factor,
        };
        Ok(Self {
            size,
            viewport,
            ..*self
        })
    }
}
