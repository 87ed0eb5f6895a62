// A triangle's edges, drawn by its own pixels: a barycentric coordinate is 0 along the edge opposite its corner.
// Twin: `edge_strength` in src/raster/shade.rs.

fn with_edges(color: vec3f, barycentric: vec3f, edge_pixels: f32) -> vec3f {
    // How much each coordinate changes over the width of a line.
    let across = dpdx(barycentric);
    let down = dpdy(barycentric);
    let per_line_width = max(sqrt(across * across + down * down) * edge_pixels, vec3f(1e-9));

    let nearness = saturate(1.0 - abs(barycentric) / per_line_width);
    // The edges of a triangle that is only a few lines high would cover it, so they fade.
    let height_in_lines = 1.0 / per_line_width;
    let fade = saturate((height_in_lines - 2.0) / 9.0);
    let strengths = nearness * fade;
    let strength = 0.8 * max(strengths.x, max(strengths.y, strengths.z));

    let is_dark = color.r + color.g + color.b < 0.35;
    let ink = select(color * 0.2, vec3f(0.45), is_dark);
    return mix(color, ink, strength);
}
