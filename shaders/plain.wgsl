// Start here. A position goes through the matrices to the screen, and each pixel gets a lit colour.
// A model without colours or paint is drawn by this file alone. mesh.wgsl builds on it for all the rest.

// The same for every vertex and pixel of one frame. Twin: `FrameUniform` in src/gpu/uniforms.rs.
struct Frame {
    // Projection * view * model. "Local" is object space, centred and scaled so that 32-bit floats are enough.
    clip_from_local: mat4x4f,
    // View * model. "Focus" is camera space with its origin at the point that the camera looks at.
    focus_from_local: mat4x4f,
}

// The material of one draw call. Twin: `SurfaceUniform` in src/gpu/model/surfaces.rs.
struct Surface {
    srgb: vec4f,
    // From this alpha on, a point is opaque; and from this one, it can be picked.
    solid_from: f32,
    visible_from: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(1) @binding(0) var<uniform> surface: Surface;

struct PlainCorner {
    // Invariant: a triangle that another shader draws again must land on exactly the same depth.
    @builtin(position) @invariant position: vec4f,
    @location(0) focus: vec3f,
}

@vertex
fn place_plain(@location(0) local: vec3f) -> PlainCorner {
    var out: PlainCorner;
    out.position = frame.clip_from_local * vec4f(local, 1.0);
    out.focus = (frame.focus_from_local * vec4f(local, 1.0)).xyz;
    return out;
}

@fragment
fn shade_plain(@location(0) focus: vec3f) -> @location(0) vec4f {
    let color = surface.srgb.rgb * light(facet_normal(focus));
    return vec4f(saturate(color), 1.0);
}

// The steps to the next pixel down and to the right lie in the triangle, so their cross product is its normal.
fn facet_normal(focus: vec3f) -> vec3f {
    const NEVER_ZERO = vec3f(0.0, 0.0, 1e-18);
    return normalize(cross(dpdy(focus), dpdx(focus)) + NEVER_ZERO);
}

// Ambient light, two lamps that travel with the camera, and a little sky. Twin: `light` in src/raster/shade.rs.
fn light(normal: vec3f) -> f32 {
    const TOWARD_KEY_LIGHT = vec3f(-0.38, 0.52, 0.765);
    const TOWARD_FILL_LIGHT = vec3f(0.8, -0.2, 0.566);
    let key = max(dot(normal, TOWARD_KEY_LIGHT), 0.0);
    let fill = max(dot(normal, TOWARD_FILL_LIGHT), 0.0);
    return 0.42 + 0.52 * key + 0.22 * fill + 0.05 * normal.y;
}
