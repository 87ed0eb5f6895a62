// Cavity shading and outlines between labels, over a finished picture. Twin: src/raster/effects.rs, which has the
// reasons.

@group(1) @binding(0) var plain: texture_2d<f32>;
@group(1) @binding(1) var guide: texture_2d<f32>;

fn guide_at(pixel: vec2i, steps: vec2i) -> vec4f {
    let moved = pixel + steps * i32(frame.line_pixels);
    return textureLoad(guide, clamp(moved, vec2i(0), vec2i(textureDimensions(guide)) - 1), 0);
}

fn normal_in(texel: vec4f, own: vec2f) -> vec2f {
    return 2.0 * texel.xy - texel.w + (1.0 - texel.w) * own;
}

fn bend(pixel: vec2i, own: vec2f, reach: i32) -> f32 {
    let across = normal_in(guide_at(pixel, vec2i(reach, 0)), own) - normal_in(guide_at(pixel, vec2i(-reach, 0)), own);
    let upward = normal_in(guide_at(pixel, vec2i(0, -reach)), own) - normal_in(guide_at(pixel, vec2i(0, reach)), own);
    let sum = across.x + upward.y;
    return sum / (0.6 + abs(sum));
}

fn cavity_factor(pixel: vec2i, here: vec4f) -> f32 {
    let own = 2.0 * here.xy / here.w - 1.0;
    let near = bend(pixel, own, 1);
    let hollow = min(near, 0.0) * 0.3 + min(bend(pixel, own, 3), 0.0) * 0.3 + min(bend(pixel, own, 6), 0.0) * 0.22;
    return 1.0 + here.w * (0.25 * max(near, 0.0) + hollow);
}

fn codes_along(pixel: vec2i, own: f32, along: vec2i) -> vec3f {
    let before = guide_at(pixel, -along);
    let next = guide_at(pixel, along);
    let after = guide_at(pixel, 2 * along);
    return select(vec3f(own), vec3f(before.z, next.z, after.z), vec3f(before.w, next.w, after.w) == vec3f(1.0));
}

fn border(pixel: vec2i, own: f32) -> f32 {
    let across = codes_along(pixel, own, vec2i(1, 0));
    let down = codes_along(pixel, own, vec2i(0, 1));
    let highest = max(max(across, down), vec3f(own));
    let lowest = min(min(across, down), vec3f(own));
    let span = max(highest.x, max(highest.y, highest.z)) - min(lowest.x, min(lowest.y, lowest.z));
    return min(length(vec2f(across.y, down.y) - own) / max(span, 0.5 / 255.0), 1.0);
}

@fragment
fn apply(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let color = textureLoad(plain, pixel, 0);
    let here = textureLoad(guide, pixel, 0);
    var factor = 1.0;
    if here.w > 0.0 { factor = cavity_factor(pixel, here); } //? cavity
    if here.w == 1.0 { factor *= 1.0 - 0.65 * border(pixel, here.z); } //? outlines
    return vec4f(min(color.rgb * factor, vec3f(color.a)), color.a);
}
