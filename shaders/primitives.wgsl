// Lines. Only those of one pixel are portable, so a wide one is drawn several times, a pixel apart.

// Twin: `PrimitivesUniform` in src/gpu/uniforms.rs.
struct View {
    clip_from_local: mat4x4f,
    // A plane in local space. It is positive on the side that stays.
    section: vec4f,
    viewport_pixels: vec2f,
    // The rest is for points.wgsl. A point's side is `side_pixels` at a depth of 1, within these limits.
    side_limits: vec2f,
    // Gives the distance in front of the camera, with the near plane at 1. Without perspective, it gives pixels.
    depth_from_local: vec4f,
    side_pixels: f32,
    // 0 without perspective.
    focal_pixels: f32,
}

@group(0) @binding(2) var<uniform> view: View;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) srgb: vec4f,
    @location(1) above_section: f32,
}

struct Output {
    @location(0) color: vec4f,
    // What effects.wgsl reads: here, that there is no surface.
    @location(1) guide: vec4f,
}

// The instance's number holds the width in its upper half, and which of the width * width copies this is in its lower.
@vertex
fn place(@location(0) local: vec3f, @location(1) srgb: vec4f, @builtin(instance_index) instance: u32) -> Fragment {
    let width = instance >> 16u;
    let copy = instance & 0xffffu;
    let shift_in_pixels = vec2f(vec2u(copy % width, copy / width)) - f32(width - 1u) / 2.0;
    let shift_in_ndc = 2.0 * shift_in_pixels / view.viewport_pixels;

    let clip = view.clip_from_local * vec4f(local, 1.0);
    var out: Fragment;
    // The GPU will divide by w.
    out.position = clip + vec4f(shift_in_ndc * clip.w, 0.0, 0.0);
    out.srgb = srgb;
    out.above_section = dot(view.section, vec4f(local, 1.0));
    return out;
}

// The ground grid arrives in NDC, because it reaches beyond the near and far planes that fit the model.
@vertex
fn place_backdrop(@location(0) ndc: vec3f, @location(1) srgb: vec4f) -> Fragment {
    return Fragment(vec4f(ndc, 1.0), srgb, 1.0);
}

@fragment
fn shade(in: Fragment) -> Output {
    if in.above_section < 0.0 {
        discard;
    }
    let premultiplied = vec4f(in.srgb.rgb * in.srgb.a, in.srgb.a);
    return Output(premultiplied, vec4f(0.0));
}
