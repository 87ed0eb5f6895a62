use glam::{DMat3, DMat4, DVec3, DVec4, Mat4, Vec2, Vec3, Vec4};

use crate::mesh::Mesh;
use crate::scene::Scene;
use crate::space::{Convention, Frame};

/// Object space moved to the model's centre and scaled by a power of two, which is exact.
#[derive(Clone, Copy)]
pub struct LocalSpace {
    origin: DVec3,
    local_per_object: f64,
}

impl LocalSpace {
    pub fn of(mesh: &Mesh) -> Self {
        Self {
            origin: mesh.bulk_bounds().center(),
            local_per_object: (-mesh.drawn_bounds.radius().log2().round()).exp2(),
        }
    }

    #[inline(always)]
    pub fn point(self, object: DVec3) -> Vec3 {
        ((object - self.origin) * self.local_per_object).as_vec3()
    }

    /// With reversed depth. Clip space may be scaled at will, and this keeps w near 1 whatever the model's unit.
    pub fn clip_from_local(self, frame: &Frame) -> DMat4 {
        let per_w = if frame.volume.perspective { frame.focus_distance.recip() } else { 1.0 };
        frame.volume.reversed_clip_from_camera() * (frame.camera_from_object * self.object_from_local()) * per_w
    }

    fn object_from_local(self) -> DMat4 {
        DMat4::from_translation(self.origin) * DMat4::from_scale(DVec3::splat(self.local_per_object.recip()))
    }
}

/// Twin: `Frame` in `shaders/frame.wgsl`. The products are taken in double precision, where large offsets cancel.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct FrameUniform {
    clip_from_local: Mat4,
    focus_from_local: Mat4,
    camera_from_object_normals: Mat4,
    world_from_camera: Mat4,
    section: Vec4,
    viewport_pixels: Vec2,
    supersampling: f32,
    paint_opacity: f32,
    edge_pixels: f32,
    line_pixels: f32,
    seconds: f32,
    padding: f32,
    world_from_object: Mat4,
    camera_from_world: Mat4,
    clip_from_camera: Mat4,
    object_from_local: Mat4,
    world_from_clip: Mat4,
    focus_from_clip: Mat4,
}

const _: () = assert!(size_of::<FrameUniform>() == 688);

impl FrameUniform {
    pub fn new(scene: &Scene) -> Self {
        let (frame, local) = (&scene.frame, LocalSpace::of(scene.mesh));
        let object_from_local = local.object_from_local();
        let camera_from_local = frame.camera_from_object * object_from_local;
        let [top, bottom] = [1.0, -1.0].map(|y| frame.volume.unproject(glam::DVec2::Y * y, frame.focus_distance));
        let focus_from_camera = DMat4::from_scale(DVec3::splat(top.distance(bottom).recip()))
            * DMat4::from_translation(DVec3::Z * frame.focus_distance);
        let normals = DMat3::from_mat4(frame.object_from_camera).transpose();
        let clip_from_camera = frame.volume.clip_from_camera(Convention::WebGpu);
        let section = frame.section.map_or(DVec4::W, |plane| (object_from_local.transpose() * plane).normalize());
        Self {
            clip_from_local: local.clip_from_local(frame).as_mat4(),
            focus_from_local: (focus_from_camera * camera_from_local).as_mat4(),
            camera_from_object_normals: DMat4::from_mat3(normals / normals.x_axis.length()).as_mat4(),
            world_from_camera: DMat4::from_mat3(DMat3::from_mat4(frame.camera_from_world).transpose()).as_mat4(),
            section: section.as_vec4(),
            viewport_pixels: frame.viewport.extent().as_vec2(),
            supersampling: scene.supersampling as f32,
            paint_opacity: scene.style.paint_cover(),
            edge_pixels: scene.edge_pixels(),
            line_pixels: scene.whole_pixels(1) as f32,
            seconds: scene.seconds,
            padding: 0.0,
            world_from_object: frame.world_from_object.as_mat4(),
            camera_from_world: frame.camera_from_world.as_mat4(),
            clip_from_camera: clip_from_camera.as_mat4(),
            object_from_local: object_from_local.as_mat4(),
            world_from_clip: (clip_from_camera * frame.camera_from_world).inverse().as_mat4(),
            focus_from_clip: (focus_from_camera * clip_from_camera.inverse()).as_mat4(),
        }
    }
}
