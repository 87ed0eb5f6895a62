// Shared by every scene shader. Twin: `FrameUniform` in src/gpu/uniforms.rs.
//
// "Local" space is object space moved to the model's centre and scaled to about one unit, so that single precision
// is enough for a model far from the origin. Depth is reversed: 1 at the near plane and 0 at the far one.
struct Frame {
    clip_from_local: mat4x4f,
    // Camera space, moved to the target and scaled to the view: only its differences are used.
    focus_from_local: mat4x4f,
    camera_from_object_normals: mat4x4f,
    world_from_camera: mat4x4f,
    // In local space, positive on the side that stays.
    section: vec4f,
    viewport_pixels: vec2f,
    supersampling: f32,
    paint_opacity: f32,
    edge_pixels: f32,
    line_pixels: f32,
    // The rest is for a user's shader, which sees the matrices as `trace` prints them.
    seconds: f32,
    world_from_object: mat4x4f,
    camera_from_world: mat4x4f,
    clip_from_camera: mat4x4f,
    object_from_local: mat4x4f,
    world_from_clip: mat4x4f,
    focus_from_clip: mat4x4f,
}

@group(0) @binding(0) var<uniform> frame: Frame;

struct Output {
    @location(0) color: vec4f,
    // For effects.wgsl: the normal's x and y from 0 to 1, the label's code, and 1. All 0 where there is no surface.
    @location(1) guide: vec4f, //? guide
}
