// Triangles with all that plain.wgsl leaves out. Twin: src/raster/shade.rs.
//
// WGSL has no imports, so this file is compiled after plain.wgsl, colors.wgsl, paint.wgsl, pieces.wgsl and edges.wgsl,
// whose functions it calls.

// A pipeline sets each of these when it is built (src/gpu/pipelines/variant.rs), and the driver then drops the
// branches that cannot be taken. So a draw pays only for what it uses.
override HAS_COLORS: bool;
override HAS_TEXTURE: bool;
override HAS_UVS: bool;
override HAS_NORMALS: bool;
override HAS_PAINT: bool;
override HAS_PIECES: bool;
override HAS_EDGES: bool;
override HAS_SECTION: bool;
override SHARES_VERTICES: bool;
override IS_LIT: bool;
// A material with transparency is drawn twice: first its opaque parts cut out, and then the rest blended.
override IS_CUT_OUT: bool;
override IS_BLENDED: bool;
// The overlays, of which at most one is on.
override SHOWS_DEPTH: bool;
override SHOWS_NORMALS: bool;
override SHOWS_BACK_FACES: bool;
override SHOWS_UNPAINTED: bool;

// Twin: `LookUniform` in src/gpu/uniforms.rs.
struct Look {
    world_from_local: mat4x4f,
    camera_from_object_normals: mat4x4f,
    world_from_camera_normals: mat4x4f,
    // A plane in local space. It is positive on the side that stays.
    section: vec4f,
    paint_opacity: f32,
    edge_pixels: f32,
}

@group(0) @binding(1) var<uniform> look: Look;
@group(1) @binding(1) var image: texture_2d<f32>;
@group(1) @binding(2) var image_sampler: sampler;

// An attribute holds nothing useful unless its HAS_ constant is true.
struct Corner {
    @builtin(vertex_index) index: u32,
    // A draw call has one instance, whose number is the id of its chunk's first triangle.
    @builtin(instance_index) first_triangle: u32,
    @location(0) local: vec3f,
    @location(1) srgb: vec4f,
    @location(2) uv: vec2f,
    @location(3) normal: vec4f,
    @location(4) paint: vec4f,
}

// What the vertex stage hands on for each corner. A flat value comes from one corner, the provoking one.
struct PlacedCorner {
    @builtin(position) @invariant position: vec4f,
    @location(0) focus: vec3f,
    @location(1) world: vec3f,
    @location(2) linear_color: vec4f,
    @location(3) uv: vec2f,
    @location(4) normal: vec3f,
    @location(5) barycentric: vec3f,
    @location(6) above_section: f32,
    @location(7) @interpolate(flat, either) paint: vec4f,
    @location(8) @interpolate(flat, either) triangle: u32,
}

// The same values, interpolated to one pixel. They are listed again because some drivers refuse @invariant here.
struct Fragment {
    @builtin(position) position: vec4f,
    @builtin(front_facing) is_front: bool,
    @location(0) focus: vec3f,
    @location(1) world: vec3f,
    @location(2) linear_color: vec4f,
    @location(3) uv: vec2f,
    @location(4) normal: vec3f,
    @location(5) barycentric: vec3f,
    @location(6) above_section: f32,
    @location(7) @interpolate(flat, either) paint: vec4f,
    @location(8) @interpolate(flat, either) triangle: u32,
}

struct Output {
    @location(0) color: vec4f,
    // What effects.wgsl reads. Without effects there is no second attachment, and the GPU drops it.
    @location(1) guide: vec4f,
}

@vertex
fn place(corner: Corner) -> PlacedCorner {
    return placed(corner);
}

fn placed(corner: Corner) -> PlacedCorner {
    let local = vec4f(corner.local, 1.0);
    var out: PlacedCorner;
    out.position = frame.clip_from_local * local;
    out.focus = (frame.focus_from_local * local).xyz;
    out.world = (look.world_from_local * local).xyz;
    out.above_section = dot(look.section, local);

    // Not every GPU tells a shader its triangle, so the vertex's number does: see src/gpu/model/sharing.rs.
    if SHARES_VERTICES {
        out.triangle = corner.first_triangle + corner.index;
    } else {
        out.triangle = corner.first_triangle + corner.index / 3u;
        // 1 for this corner and 0 for the other two, which interpolate to barycentric coordinates.
        out.barycentric = vec3f(vec3u(corner.index % 3u) == vec3u(0u, 1u, 2u));
    }

    if HAS_COLORS {
        out.linear_color = linear_from_srgb(corner.srgb);
    }
    if HAS_UVS {
        out.uv = corner.uv;
    }
    if HAS_NORMALS {
        out.normal = (look.camera_from_object_normals * corner.normal).xyz;
    }
    if HAS_PAINT {
        out.paint = corner.paint;
    }
    return out;
}

@fragment
fn shade(in: Fragment) -> Output {
    const BACK_FACE_COLOR = vec3f(0.9, 0.2, 0.25);
    let point = surface_point(in);

    var color = point.srgb.rgb;
    if SHOWS_BACK_FACES {
        color = select(BACK_FACE_COLOR, color, in.is_front);
    }
    if IS_LIT {
        color *= light(point.normal);
    }
    if SHOWS_DEPTH {
        color = vec3f(in.position.z);
    }
    if SHOWS_NORMALS {
        color = front_normal_in_world(facet_normal(in.focus), in.is_front) * 0.5 + 0.5;
    }
    return finished(in, point, color);
}

// Draws each triangle's id instead of a colour.
@fragment
fn identify(in: Fragment) -> @location(0) i32 {
    let point = surface_point(in);
    if is_removed(in, point) {
        discard;
    }
    if IS_CUT_OUT {
        if point.srgb.a < surface.visible_from {
            discard;
        }
    }
    return i32(in.triangle);
}

// What is at one pixel of a triangle, before it is lit.
struct SurfacePoint {
    srgb: vec4f,
    // In camera space, on the side that is seen.
    normal: vec3f,
    paint: vec4f,
}

fn surface_point(in: Fragment) -> SurfacePoint {
    var point: SurfacePoint;
    point.srgb = own_color(in);
    point.normal = facet_normal(in.focus);
    if HAS_NORMALS {
        point.normal = on_side_of(point.normal, in.normal);
    }
    if HAS_PAINT {
        point.paint = in.paint;
    }
    if HAS_PIECES {
        point.paint = paint_of_piece(in.triangle, in.barycentric, point.paint);
    }
    if HAS_PAINT {
        point.srgb = painted(point.srgb, point.paint, look.paint_opacity, in.position.xy);
    }
    return point;
}

// The model's colour without paint, in sRGB.
fn own_color(in: Fragment) -> vec4f {
    const UNPAINTED_COLOR = vec3f(1.0, 0.1, 0.8);
    var srgb = surface.srgb;
    if HAS_COLORS {
        var linear = saturate(in.linear_color);
        if HAS_TEXTURE {
            linear *= textureSample(image, image_sampler, in.uv);
        }
        srgb = srgb_from_linear(linear);
    }
    if SHOWS_UNPAINTED {
        srgb = vec4f(UNPAINTED_COLOR, srgb.a);
    }
    return srgb;
}

// A smooth normal, turned to the side of the facet that is seen. The facet's own stands in for one that is zero.
fn on_side_of(facet: vec3f, smooth_normal: vec3f) -> vec3f {
    let agreement = dot(smooth_normal, facet);
    return select(facet, normalize(smooth_normal) * sign(agreement), abs(agreement) > 0.0);
}

fn front_normal_in_world(seen_normal: vec3f, is_front: bool) -> vec3f {
    let front_normal = select(-seen_normal, seen_normal, is_front);
    return (look.world_from_camera_normals * vec4f(front_normal, 0.0)).xyz;
}

// Whether the point is on a hidden piece, or beyond the section plane.
fn is_removed(in: Fragment, point: SurfacePoint) -> bool {
    var removed = false;
    if HAS_PIECES {
        removed = is_hidden(point.paint);
    }
    if HAS_SECTION {
        removed |= in.above_section < 0.0;
    }
    return removed;
}

// Adds edges and transparency to a lit colour, and drops the pixels that this pass must not draw.
fn finished(in: Fragment, point: SurfacePoint, lit_color: vec3f) -> Output {
    var color = lit_color;
    if HAS_EDGES {
        color = with_edges(color, in.barycentric, look.edge_pixels);
    }
    if is_removed(in, point) {
        discard;
    }

    let alpha = point.srgb.a;
    var out: Output;
    if IS_BLENDED {
        if alpha >= surface.solid_from {
            discard;
        }
        out.color = vec4f(saturate(color) * alpha, alpha);
        return out;
    }
    if IS_CUT_OUT {
        if alpha < surface.solid_from {
            discard;
        }
    }
    out.color = vec4f(saturate(color), 1.0);
    out.guide = vec4f(point.normal.xy * 0.5 + 0.5, label_code(point.paint), 1.0);
    return out;
}
