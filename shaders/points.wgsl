// Points, each a square of whole pixels. This is compiled after primitives.wgsl. Twin: src/pick/points.rs.
//
// There is no vertex buffer. Each corner looks its point up in a texture, so a point is stored once.

// 6 for two triangles, or 1 where no point is larger than a pixel.
override CORNERS: u32;
// The loose points of a mesh are not lit.
override IS_CLOUD: bool;
override SHOWS_DEPTH: bool;

// The bits of x, y and z, and then the colour. Its alpha is 0 for a hidden point, and 1 of 255 for a preview.
@group(1) @binding(0) var points: texture_2d<u32>;

struct Square {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) srgb: vec4f,
    @location(1) @interpolate(flat, either) depth_pixels: f32,
    @location(2) @interpolate(flat, either) id: u32,
}

// The instance's number is the id of the texture's first point.
@vertex
fn place_point(@builtin(vertex_index) vertex: u32, @builtin(instance_index) first_id: u32) -> Square {
    let place = vertex / CORNERS;
    let row_length = textureDimensions(points).x;
    let point = textureLoad(points, vec2u(place % row_length, place / row_length), 0);
    let local = vec4f(bitcast<vec3f>(point.xyz), 1.0);
    let clip = view.clip_from_local * local;

    var out: Square;
    out.srgb = vec4f((vec4u(point.w) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u)) / 255.0;
    out.id = first_id + place;
    if out.srgb.a == 0.0 || clip.w <= 0.0 || dot(view.section, local) < 0.0 {
        // This is outside the clip volume.
        out.position = vec4f(2.0, 2.0, 2.0, 1.0);
        return out;
    }

    let depth = dot(view.depth_from_local, local);
    var side = view.side_pixels;
    out.depth_pixels = depth;
    if view.focal_pixels > 0.0 {
        side /= depth;
        out.depth_pixels = view.focal_pixels * log(depth);
    }
    side = floor(clamp(side, view.side_limits.x, view.side_limits.y) + 0.5);

    const FLIP_Y = vec2f(1.0, -1.0);
    let center = (clip.xy / clip.w * FLIP_Y + 1.0) / 2.0 * view.viewport_pixels;
    let corner = floor(center - (side - 1.0) / 2.0) + side * corner_of(vertex % CORNERS);
    out.position = vec4f((2.0 * corner / view.viewport_pixels - 1.0) * FLIP_Y, clip.z / clip.w, 1.0);
    return out;
}

// From 0 to 1 across the square.
fn corner_of(number: u32) -> vec2f {
    if CORNERS == 1u {
        return vec2f(0.5);
    }
    let is_right = number == 1u || number == 3u || number == 4u;
    let is_bottom = number == 2u || number == 4u || number == 5u;
    return vec2f(vec2<bool>(is_right, is_bottom));
}

@fragment
fn shade_point(in: Square) -> Output {
    var color = in.srgb.rgb;
    let is_preview = in.srgb.a < 0.5;
    if is_preview && u32(in.position.x + in.position.y) % 12u >= 6u {
        color = mix(color, vec3f(0.8), 0.65);
    }
    if SHOWS_DEPTH {
        color = vec3f(in.position.z);
    }

    // What eye_dome.wgsl reads: sixteenths of a pixel of depth, in three bytes.
    var guide = vec4f(0.0);
    if IS_CLOUD {
        let steps = u32(clamp(16.0 * in.depth_pixels, 0.0, f32(0xffffff)));
        guide = vec4f(vec3f((vec3u(steps) >> vec3u(16u, 8u, 0u)) & vec3u(255u)) / 255.0, 1.0);
    }
    return Output(vec4f(color, 1.0), guide);
}

@fragment
fn identify_point(in: Square) -> @location(0) i32 {
    return i32(in.id);
}
