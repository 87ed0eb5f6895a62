//! The uniform buffers: the values that are the same for every vertex and pixel of a frame.
//!
//! Matrices are multiplied here, in 64-bit floats, where large offsets cancel without a loss. Only the products are
//! rounded to 32 bits.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Mat4, Vec2, Vec4};

use super::Gpu;
use super::local_space::LocalSpace;
use crate::scene::Scene;
use crate::space::{Convention, Frame};

/// Twin: `Frame` in `shaders/plain.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct FrameUniform {
    clip_from_local: Mat4,
    focus_from_local: Mat4,
}

/// Twin: `Look` in `shaders/mesh.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct LookUniform {
    world_from_local: Mat4,
    camera_from_object_normals: Mat4,
    world_from_camera_normals: Mat4,
    section: Vec4,
    paint_opacity: f32,
    edge_pixels: f32,
    padding: [f32; 2],
}

/// Twin: `View` in `shaders/primitives.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct PrimitivesUniform {
    clip_from_local: Mat4,
    section: Vec4,
    viewport_pixels: Vec2,
    side_limits: Vec2,
    depth_from_local: Vec4,
    side_pixels: f32,
    focal_pixels: f32,
    padding: [f32; 2],
}

/// Twin: `UserView` in `shaders/user/uniforms.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct UserUniform {
    world_from_object: Mat4,
    camera_from_world: Mat4,
    clip_from_camera: Mat4,
    object_from_local: Mat4,
    world_from_clip: Mat4,
    focus_from_clip: Mat4,
    seconds: f32,
    supersampling: f32,
    padding: [f32; 2],
}

const _: () = assert!(size_of::<FrameUniform>() == 128);
const _: () = assert!(size_of::<LookUniform>() == 224);
const _: () = assert!(size_of::<PrimitivesUniform>() == 128);
const _: () = assert!(size_of::<UserUniform>() == 400);

/// All of `@group(0)`.
pub struct Uniforms {
    frame: wgpu::Buffer,
    look: wgpu::Buffer,
    primitives: wgpu::Buffer,
    user: wgpu::Buffer,
    pub group: wgpu::BindGroup,
}

impl Uniforms {
    pub fn new(gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let zeroed = |label, size| gpu.buffer_of(label, usage, size, |_| 0u8);
        let frame = zeroed("frame uniform", size_of::<FrameUniform>());
        let look = zeroed("look uniform", size_of::<LookUniform>());
        let primitives = zeroed("primitives uniform", size_of::<PrimitivesUniform>());
        let user = zeroed("user uniform", size_of::<UserUniform>());

        let bindings = [&frame, &look, &primitives, &user].map(wgpu::Buffer::as_entire_binding);
        let group = gpu.bind_group("uniforms", layout, bindings);
        Self {
            frame,
            look,
            primitives,
            user,
            group,
        }
    }

    pub fn write(&self, gpu: &Gpu, scene: &Scene) {
        let view = &scene.frame;
        let local = LocalSpace::of(scene.mesh);
        let object_from_local = local.object_from_local();
        let clip_from_local = local.clip_from_local(view).as_mat4();
        let camera_from_local = view.camera_from_object * object_from_local;
        let section = section_in_local_space(view, object_from_local);

        let focus_from_local = (focus_from_camera(view) * camera_from_local).as_mat4();
        let frame = FrameUniform {
            clip_from_local,
            focus_from_local,
        };
        gpu.queue.write_buffer(&self.frame, 0, bytemuck::bytes_of(&frame));

        // Normals take the inverse transpose of the matrix that positions take.
        let normals = DMat3::from_mat4(view.object_from_camera).transpose();
        let look = LookUniform {
            world_from_local: (view.world_from_object * object_from_local).as_mat4(),
            camera_from_object_normals: DMat4::from_mat3(normals / normals.x_axis.length()).as_mat4(),
            world_from_camera_normals: DMat4::from_mat3(DMat3::from_mat4(view.camera_from_world).transpose()).as_mat4(),
            section,
            paint_opacity: scene.style.paint_cover(),
            edge_pixels: scene.edge_pixels(),
            padding: [0.0; 2],
        };
        gpu.queue.write_buffer(&self.look, 0, bytemuck::bytes_of(&look));

        let viewport_pixels = view.viewport.extent().as_vec2();
        let splatter = scene.splatter();
        let depth = -camera_from_local.row(2);
        let near = view.volume.near;
        let (depth_from_local, focal_pixels) = if view.volume.perspective {
            (depth / near, view.pixels_per_unit())
        } else {
            ((depth - DVec4::W * near) * view.pixels_per_unit(), 0.0)
        };
        let primitives = PrimitivesUniform {
            side_limits: DVec2::new(splatter.size.least_pixels, splatter.size.most_pixels).as_vec2(),
            depth_from_local: depth_from_local.as_vec4(),
            side_pixels: (splatter.size.side * splatter.pixels_per_unit * splatter.shrinking_at(near)) as f32,
            focal_pixels: focal_pixels as f32,
            clip_from_local,
            section,
            viewport_pixels,
            padding: [0.0; 2],
        };
        gpu.queue
            .write_buffer(&self.primitives, 0, bytemuck::bytes_of(&primitives));

        if scene.shader.is_some() {
            gpu.queue.write_buffer(
                &self.user,
                0,
                bytemuck::bytes_of(&user_uniform(scene, object_from_local)),
            );
        }
    }
}

fn user_uniform(scene: &Scene, object_from_local: DMat4) -> UserUniform {
    let view = &scene.frame;
    let clip_from_camera = view.volume.clip_from_camera(Convention::WebGpu);
    UserUniform {
        world_from_object: view.world_from_object.as_mat4(),
        camera_from_world: view.camera_from_world.as_mat4(),
        clip_from_camera: clip_from_camera.as_mat4(),
        object_from_local: object_from_local.as_mat4(),
        world_from_clip: (clip_from_camera * view.camera_from_world).inverse().as_mat4(),
        focus_from_clip: (focus_from_camera(view) * clip_from_camera.inverse()).as_mat4(),
        seconds: scene.seconds,
        supersampling: scene.supersampling as f32,
        padding: [0.0; 2],
    }
}

/// Moves the origin to the point that the camera looks at, and scales the view's height there to 1. A facet's normal
/// comes from tiny differences of position, which 32 bits hold only near the origin.
fn focus_from_camera(view: &Frame) -> DMat4 {
    let top = view.volume.unproject(DVec2::Y, view.focus_distance);
    let bottom = view.volume.unproject(-DVec2::Y, view.focus_distance);
    let scale = DMat4::from_scale(DVec3::splat(top.distance(bottom).recip()));
    scale * DMat4::from_translation(DVec3::Z * view.focus_distance)
}

/// Without a section, a plane that is positive everywhere.
fn section_in_local_space(view: &Frame, object_from_local: DMat4) -> Vec4 {
    match view.section {
        Some(plane) => (object_from_local.transpose() * plane).normalize().as_vec4(),
        None => DVec4::W.as_vec4(),
    }
}
