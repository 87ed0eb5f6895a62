//! Which way a triangle faces, by the two tests that must agree.

use glam::{DVec2, DVec3};

use crate::space::Frame;
use crate::space::clip::Clipper;
use crate::space::numbers::{readable, readable_vector, without_negative_zero};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facing {
    pub is_front: bool,
    pub is_culled: bool,
    /// A mirroring model matrix turns the corners' order round, and the front with it.
    pub is_mirrored: bool,
    /// The unit normal of its front, in the world.
    pub normal: DVec3,
    /// In square pixels, positive for a front. If a corner is behind the eye, it is of what clipping leaves.
    pub signed_area: f64,
    /// The normal times the line of sight to its first corner: negative for a front.
    pub dot: f64,
}

impl Facing {
    /// `corners` are in object space.
    pub fn new(frame: &Frame, corners: [DVec3; 3]) -> Self {
        let [a, b, c] = corners;
        let normal =
            without_negative_zero((frame.world_from_object_normals() * (b - a).cross(c - a)).normalize_or_zero());
        let world_from_camera = frame.camera_from_world.inverse();
        let sight = if frame.volume.perspective {
            frame.world_from_object.transform_point3(a) - world_from_camera.w_axis.truncate()
        } else {
            -world_from_camera.z_axis.truncate()
        };
        let projected: Option<Vec<DVec2>> = corners
            .iter()
            .map(|&corner| frame.project(corner).map(DVec2::from))
            .collect();
        let outline = projected.unwrap_or_else(|| Clipper::new(frame).outline(corners).to_vec());
        let fan =
            (2..outline.len()).map(|last| (outline[last - 1] - outline[0]).perp_dot(outline[last] - outline[0]) / 2.0);
        // Rows count downwards, which makes a counter-clockwise area negative.
        let sign = if frame.is_mirrored() { 1.0 } else { -1.0 };
        let is_front = frame.sees_front(corners);
        Self {
            is_front,
            is_culled: !frame.sides.shows(is_front),
            is_mirrored: frame.is_mirrored(),
            normal,
            signed_area: without_negative_zero(sign * fan.sum::<f64>()),
            dot: normal.dot(sight),
        }
    }

    pub fn corner_order(&self) -> String {
        let order = if self.is_front == self.is_mirrored {
            "clockwise"
        } else {
            "counter-clockwise"
        };
        let mirrored = if self.is_mirrored {
            ", and the model is mirrored"
        } else {
            ""
        };
        let side = if self.is_front { "front" } else { "back" };
        let fate = if self.is_culled {
            " It is culled, and none of its samples is tested."
        } else {
            ""
        };
        format!("Its corners run {order} on screen{mirrored}, so this is its {side}.{fate}")
    }

    /// Each with its name and a sentence.
    pub fn figures(&self) -> [(&'static str, String, &'static str); 3] {
        [
            (
                "normal",
                readable_vector(self.normal),
                "It points out of the front, by the right-hand rule.",
            ),
            (
                "signed area",
                readable(self.signed_area),
                "In square pixels. It is positive for a front.",
            ),
            (
                "dot product",
                readable(self.dot),
                "Of the normal and the line from the eye to the first corner. It is positive for a back.",
            ),
        ]
    }
}
