// Eye-dome lighting, which gives shape to a cloud that has no normals. Twin: src/raster/cloud.rs.
//
// A pixel is darkened by each neighbour that is nearer than it. So slopes get shade, and outlines a shadow.

// The pixels in one step to a neighbour: more than 1 on a dense screen, or with supersampling.
override STEP_PIXELS: i32;

@group(0) @binding(0) var picture: texture_2d<f32>;
// Written beside the picture by points.wgsl. Its alpha is 1 where there is a point.
@group(0) @binding(1) var guide: texture_2d<f32>;

// A neighbour that is this many steps nearer gives half of its whole shadow.
const HALF_SHADOW_DEPTH = 6.0;
const STRENGTH = 2.0;

@fragment
fn apply(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let color = textureLoad(picture, pixel, 0);
    let here = textureLoad(guide, pixel, 0);
    if here.a < 1.0 {
        return color;
    }
    let depth = depth_in(here);
    let shadow = shadow_from(pixel, vec2i(2, 1), depth) + shadow_from(pixel, vec2i(-1, 2), depth)
        + shadow_from(pixel, vec2i(-2, -1), depth) + shadow_from(pixel, vec2i(1, -2), depth);
    return vec4f(color.rgb * exp(-STRENGTH * shadow / 4.0), color.a);
}

// In pixels.
fn depth_in(texel: vec4f) -> f32 {
    return dot(round(255.0 * texel.rgb), vec3f(65536.0, 256.0, 1.0)) / 16.0;
}

// From 0 to 1. The background casts none.
fn shadow_from(pixel: vec2i, steps: vec2i, own_depth: f32) -> f32 {
    let last_pixel = vec2i(textureDimensions(guide)) - 1;
    let there = textureLoad(guide, clamp(pixel + steps * STEP_PIXELS, vec2i(0), last_pixel), 0);
    let nearer_by = max(own_depth - depth_in(there), 0.0) / f32(STEP_PIXELS);
    return floor(there.a) * nearer_by / (nearer_by + HALF_SHADOW_DEPTH);
}
