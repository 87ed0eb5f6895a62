// Cavity shading and outlines between labels, added to a finished picture. Twin: src/raster/effects.rs.

override HAS_CAVITY: bool;
override HAS_OUTLINES: bool;
// The pixels in one step to a neighbour: more than 1 on a dense screen, or with supersampling.
override STEP_PIXELS: i32;

@group(0) @binding(0) var picture: texture_2d<f32>;
// Written beside the picture by mesh.wgsl, and averaged over each pixel's samples.
@group(0) @binding(1) var guide: texture_2d<f32>;

const RIGHT = vec2i(1, 0);
const DOWN = vec2i(0, 1);

struct Guide {
    // The normal's x and y in camera space, from 0 to 1, times the coverage.
    normal: vec2f,
    label_code: f32,
    // The share of the pixel that shows a surface.
    coverage: f32,
}

fn guide_at(pixel: vec2i, steps: vec2i) -> Guide {
    let last_pixel = vec2i(textureDimensions(guide)) - 1;
    let texel = textureLoad(guide, clamp(pixel + steps * STEP_PIXELS, vec2i(0), last_pixel), 0);
    return Guide(texel.xy, texel.z, texel.w);
}

@fragment
fn apply(@builtin(position) position: vec4f) -> @location(0) vec4f {
    const OUTLINE_DARKNESS = 0.65;
    let pixel = vec2i(position.xy);
    let here = guide_at(pixel, vec2i(0));

    var brightness = 1.0;
    if HAS_CAVITY {
        if here.coverage > 0.0 {
            brightness = cavity_brightness(pixel, here);
        }
    }
    if HAS_OUTLINES {
        if here.coverage == 1.0 {
            brightness *= 1.0 - OUTLINE_DARKNESS * border_share(pixel, here.label_code);
        }
    }
    // The colour is premultiplied, so it may not exceed its alpha.
    let color = textureLoad(picture, pixel, 0);
    return vec4f(min(color.rgb * brightness, vec3f(color.a)), color.a);
}

// A ridge gets a thin light line. A hollow is darkened at three widths, which reads as a soft shadow.
fn cavity_brightness(pixel: vec2i, here: Guide) -> f32 {
    let own_normal = 2.0 * here.normal / here.coverage - 1.0;
    let near = curvature(pixel, own_normal, 1);
    let middle = curvature(pixel, own_normal, 3);
    let far = curvature(pixel, own_normal, 6);
    let ridge = 0.25 * max(near, 0.0);
    let hollow = 0.3 * min(near, 0.0) + 0.3 * min(middle, 0.0) + 0.22 * min(far, 0.0);
    return 1.0 + here.coverage * (ridge + hollow);
}

// How much the normals spread apart over `reach` steps: towards 1 on a ridge, and towards -1 in a hollow.
fn curvature(pixel: vec2i, own_normal: vec2f, reach: i32) -> f32 {
    let right = normal_at(pixel, reach * RIGHT, own_normal);
    let left = normal_at(pixel, -reach * RIGHT, own_normal);
    let above = normal_at(pixel, -reach * DOWN, own_normal);
    let below = normal_at(pixel, reach * DOWN, own_normal);
    let divergence = (right.x - left.x) + (above.y - below.y);
    return divergence / (0.6 + abs(divergence));
}

// The background takes the pixel's own normal, so that a silhouette does not count as a ridge.
fn normal_at(pixel: vec2i, steps: vec2i, own_normal: vec2f) -> vec2f {
    let there = guide_at(pixel, steps);
    return 2.0 * there.normal - there.coverage + (1.0 - there.coverage) * own_normal;
}

// The share of a change of label that lies between this pixel and the next. The shares add up to 1 across a border,
// which anti-aliases its line.
fn border_share(pixel: vec2i, own_code: f32) -> f32 {
    let across = codes_along(pixel, RIGHT, own_code);
    let down = codes_along(pixel, DOWN, own_code);
    let highest = max(max(across, down), vec3f(own_code));
    let lowest = min(min(across, down), vec3f(own_code));
    let whole_change = max(highest.x, max(highest.y, highest.z)) - min(lowest.x, min(lowest.y, lowest.z));
    let change_to_next = length(vec2f(across.y, down.y) - own_code);
    return min(change_to_next / max(whole_change, 0.5 / 255.0), 1.0);
}

// The label codes one step back, one step on and two steps on.
fn codes_along(pixel: vec2i, direction: vec2i, own_code: f32) -> vec3f {
    return vec3f(
        code_at(pixel, -direction, own_code),
        code_at(pixel, direction, own_code),
        code_at(pixel, 2 * direction, own_code),
    );
}

// A silhouette is no border between labels.
fn code_at(pixel: vec2i, steps: vec2i, own_code: f32) -> f32 {
    let there = guide_at(pixel, steps);
    return select(own_code, there.label_code, there.coverage == 1.0);
}
