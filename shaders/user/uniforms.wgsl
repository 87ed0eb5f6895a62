// Fills in `uniforms` of given.wgsl. This is compiled after mesh.wgsl, given.wgsl and the user's own functions.

// Twin: `UserUniform` in src/gpu/uniforms.rs.
struct UserView {
    // These three are as `trace` prints them.
    world_from_object: mat4x4f,
    camera_from_world: mat4x4f,
    clip_from_camera: mat4x4f,
    object_from_local: mat4x4f,
    world_from_clip: mat4x4f,
    focus_from_clip: mat4x4f,
    seconds: f32,
    supersampling: f32,
}

@group(0) @binding(3) var<uniform> view: UserView;

fn load_uniforms() {
    uniforms = FacepaintUniforms(view.world_from_object, view.camera_from_world, view.clip_from_camera, view.seconds);
}
