// Draws lines of equal height in the world.
fn fragment(in: FragmentIn) -> vec4f {
    let level = 4.0 * in.world_position.y;
    let gap = abs(fract(level) - 0.5);
    let pixels = gap / max(fwidth(level), 1e-6);
    let off_line = saturate(pixels - 0.5);
    let shade = mix(0.2, in.light, off_line);
    return vec4f(in.color.rgb * shade, 1.0);
}
