// Lines and points. Only one-pixel ones are portable, so a wide one is drawn several times, a pixel apart.

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) srgb: vec4f,
    @location(1) above_section: f32,
}

// The instance index holds the width in its upper half, and which of the width * width copies this is in its lower.
@vertex
fn place(@location(0) local: vec3f, @location(1) srgb: vec4f, @builtin(instance_index) instance: u32) -> Fragment {
    let width = instance >> 16u;
    let copy = instance & 0xffffu;
    let pixels = vec2f(vec2u(copy % width, copy / width)) - f32(width - 1u) / 2.0;
    let clip = frame.clip_from_local * vec4f(local, 1.0);
    return Fragment(clip + vec4f(2.0 * pixels / frame.viewport_pixels * clip.w, 0.0, 0.0), srgb, dot(frame.section, vec4f(local, 1.0)));
}

// The ground grid arrives in NDC, because it reaches beyond the near and far planes that fit the model.
@vertex
fn place_backdrop(@location(0) ndc: vec3f, @location(1) srgb: vec4f) -> Fragment {
    return Fragment(vec4f(ndc, 1.0), srgb, 1.0);
}

@fragment
fn shade(in: Fragment) -> Output {
    if in.above_section < 0.0 { discard; }
    var out: Output;
    out.color = vec4f(in.srgb.rgb * in.srgb.a, in.srgb.a);
    return out;
}
