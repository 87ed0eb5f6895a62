// The shaders of minimal_cube.rs. The GPU runs `place` once for each vertex, and `shade` once for each pixel that a
// triangle covers.

// The same for every vertex and pixel of one frame. Twin: `Uniforms` in minimal_cube.rs.
struct Uniforms {
    clip_from_object: mat4x4f,
    world_from_object: mat4x4f,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;

// Twin: `Vertex` in minimal_cube.rs.
struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec3f,
}

// The GPU interpolates these between a triangle's three vertices.
struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec3f,
}

@vertex
fn place(vertex: Vertex) -> Fragment {
    var out: Fragment;
    out.position = uniforms.clip_from_object * vec4f(vertex.position, 1.0);
    // A direction has w = 0, so it is rotated but not moved.
    out.normal = (uniforms.world_from_object * vec4f(vertex.normal, 0.0)).xyz;
    out.color = vertex.color;
    return out;
}

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
    // Lambert's law: a surface gets light in proportion to the cosine of its angle to the light.
    let toward_light = normalize(vec3f(0.4, 0.8, 0.6));
    let diffuse = max(dot(normalize(in.normal), toward_light), 0.0);
    let ambient = 0.25;
    return vec4f(in.color * (ambient + 0.75 * diffuse), 1.0);
}
