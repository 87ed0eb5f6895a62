//! Sutherland and Hodgman's polygon clipping, before the divide by w.

use std::ops::{Add, Mul, Sub};

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};
use smallvec::SmallVec;

use super::{Convention, Frame, Plane, Viewport};

/// A triangle gains at most one corner from each of seven planes.
pub(crate) type Polygon<P> = SmallVec<[P; 10]>;

/// The part of a convex polygon where a linear `height` is not negative.
#[inline]
pub(crate) fn clip_polygon<P>(polygon: &[P], height: impl Fn(P) -> f64) -> Polygon<P>
where
    P: Copy + Add<Output = P> + Sub<Output = P> + Mul<f64, Output = P>,
{
    let mut kept = Polygon::new();
    let Some(mut previous) = polygon.last().map(|&corner| (corner, height(corner))) else {
        return kept;
    };
    for current in polygon.iter().map(|&corner| (corner, height(corner))) {
        // Always from the inner end, so that two triangles cut their shared edge at the very same point.
        let (inner, outer) = if previous.1 > current.1 {
            (previous, current)
        } else {
            (current, previous)
        };
        if inner.1 > 0.0 && outer.1 < 0.0 {
            kept.push(inner.0 + (outer.0 - inner.0) * (inner.1 / (inner.1 - outer.1)));
        }
        if current.1 >= 0.0 {
            kept.push(current.0);
        }
        previous = current;
    }
    kept
}

#[inline(always)]
fn is_inside(clip: &DVec4) -> bool {
    clip.x.abs() <= clip.w && clip.y.abs() <= clip.w && clip.z >= 0.0 && clip.z <= clip.w && clip.w > 0.0
}

/// Takes object-space geometry to what is left of it in clip space. Depth is reversed: 1 is near and 0 is far.
pub(crate) struct Clipper {
    clip_from_object: DMat4,
    section: Option<DVec4>,
    viewport: Viewport,
}

impl Clipper {
    pub fn new(frame: &Frame) -> Self {
        let clip_from_object = frame.volume.reversed_clip_from_camera() * frame.camera_from_object;
        Self {
            clip_from_object,
            section: frame.section,
            viewport: frame.viewport,
        }
    }

    #[inline]
    pub fn to_clip(&self, object: DVec3) -> DVec4 {
        self.clip_from_object * object.extend(1.0)
    }

    /// Works for a triangle, a line or a point.
    #[inline]
    pub fn clip<const N: usize>(&self, corners: [DVec3; N]) -> Polygon<DVec4> {
        let mut polygon: Polygon<DVec4> = match self.section {
            Some(plane) => clip_polygon(&corners, |c| plane.dot(c.extend(1.0)))
                .iter()
                .map(|&c| self.to_clip(c))
                .collect(),
            None => Polygon::from_slice(&corners.map(|corner| self.to_clip(corner))),
        };
        if !polygon.iter().all(is_inside) {
            for (_, plane) in Plane::of_clip_volume(Convention::WebGpu) {
                polygon = clip_polygon(&polygon, |corner| plane.dot(corner));
            }
            if !corners.iter().all(|corner| corner.is_finite()) || !polygon.iter().all(|c| c.w > 0.0 && c.is_finite()) {
                polygon.clear();
            }
        }
        polygon
    }

    /// Pixel x and y, and reversed depth.
    #[inline]
    pub fn to_window(&self, clip: DVec4) -> DVec3 {
        let ndc = clip.xyz() / clip.w;
        DVec2::from(self.viewport.pixel_from_ndc(ndc.truncate())).extend(ndc.z)
    }

    /// What is left of a triangle, in pixels.
    #[inline]
    pub fn outline(&self, corners: [DVec3; 3]) -> Polygon<DVec2> {
        let a = self.to_clip(corners[0]);
        let b = self.to_clip(corners[1]);
        let c = self.to_clip(corners[2]);
        let to_pixel = |corner: DVec4| self.to_window(corner).truncate();
        // Nearly every triangle is whole, and a sweep asks about millions.
        if self.section.is_none() && is_inside(&a) && is_inside(&b) && is_inside(&c) {
            return Polygon::from_slice(&[to_pixel(a), to_pixel(b), to_pixel(c)]);
        }
        self.clip(corners).into_iter().map(to_pixel).collect()
    }

    /// What is left of a line, in pixels and in its own direction.
    pub fn segment(&self, ends: [DVec3; 2]) -> Option<[DVec2; 2]> {
        let kept = self.clip(ends);
        let direction = self.to_clip(ends[1]) - self.to_clip(ends[0]);
        let order = |a: &&DVec4, b: &&DVec4| (**a - **b).dot(direction).total_cmp(&0.0);
        Some([kept.iter().min_by(order)?, kept.iter().max_by(order)?].map(|&end| self.to_window(end).truncate()))
    }

    /// Rows that give each corner's weight, divided by w, as a linear function of the offset from pixel `origin`.
    /// This is Olano and Greer's homogeneous form, which also holds for corners behind the eye.
    pub fn weights_from_offset(&self, corners: [DVec3; 3], origin: DVec2) -> DMat3 {
        let ndc = self.viewport.ndc_from_pixel(origin.into());
        let scale = self.viewport.extent() * DVec2::new(0.5, -0.5);
        let [a, b, c] = corners
            .map(|corner| self.to_clip(corner))
            .map(|c| ((c.xy() - ndc * c.w) * scale).extend(c.w));
        DMat3::from_cols(b.cross(c), c.cross(a), a.cross(b)).transpose() / a.dot(b.cross(c))
    }
}
