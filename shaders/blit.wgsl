// Copies the cached scene to the window, pixel for pixel.

@group(0) @binding(0) var scene: texture_2d<f32>;

@fragment
fn copy(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let last_pixel = textureDimensions(scene) - 1u;
    return textureLoad(scene, min(vec2u(position.xy), last_pixel), 0);
}
