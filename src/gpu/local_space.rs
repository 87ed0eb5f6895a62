//! The space in which positions go to the GPU, which has only 32-bit floats.

use glam::{DMat4, DVec3, Vec3};

use crate::mesh::Mesh;
use crate::space::Frame;

/// Object space moved to the model's centre and scaled by a power of two, which is exact. Without it, a model far
/// from the origin would shimmer.
#[derive(Clone, Copy)]
pub struct LocalSpace {
    origin: DVec3,
    local_per_object: f64,
}

impl LocalSpace {
    pub fn of(mesh: &Mesh) -> Self {
        let size_exponent = mesh.extents.of_all_drawn.radius().log2().round();
        Self {
            origin: mesh.bulk_bounds().center(),
            local_per_object: (-size_exponent).exp2(),
        }
    }

    #[inline(always)]
    pub fn point(self, object: DVec3) -> Vec3 {
        ((object - self.origin) * self.local_per_object).as_vec3()
    }

    pub fn object_from_local(self) -> DMat4 {
        DMat4::from_translation(self.origin) * DMat4::from_scale(DVec3::splat(self.local_per_object.recip()))
    }

    /// With reversed depth.
    pub fn clip_from_local(self, frame: &Frame) -> DMat4 {
        let camera_from_local = frame.camera_from_object * self.object_from_local();
        // Clip space may be scaled at will, and this keeps w near 1 whatever the model's unit.
        let scale = if frame.volume.perspective {
            frame.focus_distance.recip()
        } else {
            1.0
        };
        frame.volume.reversed_clip_from_camera() * camera_from_local * scale
    }
}
