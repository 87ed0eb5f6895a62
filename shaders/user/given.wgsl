// What a user's shader is given. docs/pipeline.md describes it.

struct VertexIn {
    position: vec3f,
    normal: vec3f,
}

struct FragmentIn {
    color: vec4f,
    light: f32,
    world_position: vec3f,
    normal: vec3f,
    uv: vec2f,
    barycentric: vec3f,
    pixel: vec2f,
    triangle: u32,
    front: bool,
}

struct FacepaintUniforms {
    model: mat4x4f,
    view: mat4x4f,
    projection: mat4x4f,
    seconds: f32,
}

var<private> uniforms: FacepaintUniforms;
