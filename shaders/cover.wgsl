// One triangle that covers the whole picture, for the shaders that work on every pixel: effects.wgsl and blit.wgsl.

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    // The picture runs from -1 to 1. What lies beyond it is clipped.
    var corners = array(vec2f(-1.0, -1.0), vec2f(3.0, -1.0), vec2f(-1.0, 3.0));
    return vec4f(corners[index], 0.0, 1.0);
}
