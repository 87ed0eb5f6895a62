// Copies the cached scene to the window, pixel for pixel.

@group(0) @binding(0) var scene: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn copy(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return textureLoad(scene, min(vec2u(position.xy), textureDimensions(scene) - 1u), 0);
}
