// Triangles. Twin: src/raster/shade.rs.
//
// A line that ends in `//? names` is compiled only when those features are on (src/gpu/source.rs), so that a plain
// scan pays for nothing else. A vertex's number gives ids, paint and edges without `primitive_index` or a line polygon
// mode: vertex `i` provokes triangle `i` (src/gpu/sharing.rs) or, where corners are separate, is part of `i / 3`.

// Twin: `SurfaceUniform` in src/gpu/model/surfaces.rs.
struct Surface {
    srgb: vec4f,
    solid_from: f32,
    visible_from: f32,
}

@group(1) @binding(0) var<uniform> surface: Surface;
@group(1) @binding(1) var image: texture_2d<f32>; //? texture
@group(1) @binding(2) var image_sampler: sampler; //? texture
@group(2) @binding(0) var trees: texture_2d<u32>; //? pieces

const UNPAINTED = vec3f(1.0, 0.1, 0.8);
const BACK_FACE = vec3f(0.9, 0.2, 0.25);
const PREVIEW_COVER = 0.55;

struct Corner {
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) first_triangle: u32, //? ids
    @location(0) local: vec3f,
    @location(1) srgb: vec4f, //? colors
    @location(2) uv: vec2f, //? uvs
    @location(3) normal: vec4f, //? normal_input
    // Alpha is a code in 255ths: 0 for no paint, 1 for a preview, and above that a label's. Red with 0 means hidden.
    @location(4) paint: vec4f, //? paint
}

struct Fragment {
    // Invariant, so that a repainted triangle lands exactly on the depth that it left before.
    @builtin(position) @invariant position: vec4f,
    @location(0) focus: vec3f,
    @location(1) tint: vec4f, //? colors
    @location(2) uv: vec2f, //? uvs
    @location(3) normal: vec3f, //? normals
    @location(4) @interpolate(flat, either) paint: vec4f, //? paint
    @location(5) weights: vec3f, //? weights
    @location(6) above_section: f32, //? section
    @location(7) @interpolate(flat, either) triangle: i32, //? ids
    @location(8) world: vec3f, //? user_fragment
    @location(9) @interpolate(flat, either) tree: u32, //? pieces
}

fn decode_srgb(color: vec4f) -> vec4f {
    return vec4f(select(pow((color.rgb + 0.055) / 1.055, vec3f(2.4)), color.rgb / 12.92, color.rgb <= vec3f(0.04045)), color.a);
}

fn encode_srgb(color: vec4f) -> vec4f {
    return vec4f(select(1.055 * pow(color.rgb, vec3f(1.0 / 2.4)) - 0.055, color.rgb * 12.92, color.rgb <= vec3f(0.0031308)), color.a);
}

fn light(normal: vec3f) -> f32 {
    const KEY = vec3f(-0.38, 0.52, 0.765);
    const FILL = vec3f(0.8, -0.2, 0.566);
    return 0.42 + 0.52 * max(dot(normal, KEY), 0.0) + 0.22 * max(dot(normal, FILL), 0.0) + 0.05 * normal.y;
}

fn turned_like(normal: vec3f, facet: vec3f) -> vec3f {
    return select(facet, normalize(normal) * sign(dot(normal, facet)), abs(dot(normal, facet)) > 0.0);
}

fn with_edges(color: vec3f, weights: vec3f, across: vec3f, down: vec3f) -> vec3f {
    let per_pixel = max(sqrt(across * across + down * down) * frame.edge_pixels, vec3f(1e-9));
    let each = saturate(1.0 - abs(weights) / per_pixel) * saturate((1.0 / per_pixel - 2.0) / 9.0);
    let strength = 0.8 * max(each.x, max(each.y, each.z));
    return mix(color, select(color * 0.2, vec3f(0.45), color.r + color.g + color.b < 0.35), strength);
}

fn divided(point: vec4f) -> vec3f {
    return point.xyz / point.w;
}

fn load_uniforms() { uniforms = FacepaintUniforms(frame.world_from_object, frame.camera_from_world, frame.clip_from_camera, frame.seconds); } //? user

@vertex
fn place(corner: Corner) -> Fragment {
    let local = vec4f(corner.local, 1.0);
    var out: Fragment;
    out.position = frame.clip_from_local * local;
    out.focus = (frame.focus_from_local * local).xyz;
    let object = frame.object_from_local * local; //? user
    out.world = (frame.world_from_object * object).xyz; //? user_fragment
    load_uniforms(); //? user_vertex
    let clip = vertex(VertexIn(object.xyz, corner.normal.xyz)); //? user_vertex
    out.position = vec4f(clip.xy, clip.w - clip.z, clip.w); //? user_vertex
    out.focus = divided(frame.focus_from_clip * clip); //? user_vertex
    out.world = divided(frame.world_from_clip * clip); //? user_vertex user_fragment
    out.tint = decode_srgb(corner.srgb); //? colors
    out.uv = corner.uv; //? uvs
    out.normal = (frame.camera_from_object_normals * corner.normal).xyz; //? normals
    out.paint = corner.paint; //? paint
    out.weights = vec3f(vec3u(corner.index % 3u) == vec3u(0u, 1u, 2u)); //? weights
    out.tree = corner.index / 3u; //? pieces
    out.above_section = dot(frame.section, local); //? section
    out.triangle = i32(corner.first_triangle + corner.index / 3u); //? ids
    out.triangle = i32(corner.first_triangle + corner.index); //? ids shared
    return out;
}

const TREES_WIDTH = 4096u;
const REWOUND = 7u;

fn tree_texel(place: u32) -> u32 {
    var texel = 0u;
    texel = textureLoad(trees, vec2u(place % TREES_WIDTH, place / TREES_WIDTH), 0).r; //? pieces
    return texel;
}

// Walks a triangle's tree (src/gpu/paint_texels.rs). Twin: `Cut::child_at` in src/mesh/pieces.rs.
fn paint_of_piece(root: u32, at: vec3f, whole: vec4f) -> vec4f {
    var node = tree_texel(root);
    var w = at;
    if node == 0u { return whole; }
    if node % 16u == REWOUND {
        w = w.xzy;
        node = tree_texel(node / 16u);
    }
    while node % 16u != 0u {
        let sides = node % 4u;
        let first = node / 4u % 4u;
        w = select(select(w, w.yzx, first == 1u), w.zxy, first == 2u);
        let a = w.x;
        let b = w.y;
        let c = w.z;
        var child = 0u;
        if sides == 1u {
            child = select(1u, 0u, c > b);
            w = select(vec3f(a, b - c, 2.0 * c), vec3f(2.0 * b, c - b, a), c > b);
        } else if a > b + c {
            child = sides;
            w = vec3f(a - b - c, 2.0 * b, 2.0 * c);
        } else if sides == 2u {
            child = select(1u, 0u, c > a);
            w = select(vec3f(2.0 * (a - c), b - a + c, 2.0 * c), vec3f(b, c - a, 2.0 * a), c > a);
        } else if b > a + c {
            child = 2u;
            w = vec3f(2.0 * a, b - a - c, 2.0 * c);
        } else {
            child = select(0u, 1u, c > a + b);
            w = select(vec3f(a + b - c, b + c - a, c + a - b), vec3f(2.0 * b, c - a - b, 2.0 * a), c > a + b);
        }
        node = tree_texel(node / 16u + child);
    }
    return vec4f((vec4u(tree_texel(node / 16u)) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u)) / 255.0;
}

fn paint_at(in: Fragment) -> vec4f {
    var paint = vec4f();
    paint = in.paint; //? paint
    paint = paint_of_piece(in.tree, in.weights, paint); //? pieces
    return paint;
}

fn is_hidden(paint: vec4f) -> bool {
    return paint.r > 0.5 && paint.a == 0.0;
}

// sRGB before lighting, with the alpha that decides what is solid.
fn unlit_color(in: Fragment, paint: vec4f) -> vec4f {
    var color = surface.srgb;
    var linear = saturate(in.tint); //? colors
    linear *= textureSample(image, image_sampler, in.uv); //? texture
    color = encode_srgb(linear); //? colors
    color = vec4f(UNPAINTED, color.a); //? unpainted
    let is_painted = paint.a > 1.5 / 255.0; //? paint
    let cover = select(select(0.0, PREVIEW_COVER, paint.a > 0.0), frame.paint_opacity, is_painted); //? paint
    color = mix(color, vec4f(paint.rgb, 1.0), cover); //? paint
    color.a = select(color.a, 2.0, is_painted); //? paint
    return color;
}

@fragment
fn shade(in: Fragment, @builtin(front_facing) is_front: bool) -> Output {
    let toward_eye = normalize(cross(dpdy(in.focus), dpdx(in.focus)) + vec3f(0.0, 0.0, 1e-18));
    let paint = paint_at(in);
    let unlit = unlit_color(in, paint);
    var color = unlit.rgb;
    var normal = toward_eye;
    var alpha = 1.0;
    color = select(BACK_FACE, color, is_front); //? back_faces
    normal = turned_like(in.normal, toward_eye); //? normals
    color *= light(normal); //? lit
    color = vec3f(in.position.z); //? depth
    color = (frame.world_from_camera * vec4f(select(-toward_eye, toward_eye, is_front), 0.0)).xyz * 0.5 + 0.5; //? face_normals
    load_uniforms(); //? user_fragment
    var given = FragmentIn(min(unlit, vec4f(1.0)), light(normal), in.world, vec3f(), vec2f(), in.weights, in.position.xy / frame.supersampling, u32(in.triangle), is_front); //? user_fragment
    given.normal = (frame.world_from_camera * vec4f(select(-normal, normal, is_front), 0.0)).xyz; //? user_fragment
    given.uv = in.uv; //? user_fragment uvs
    color = fragment(given).rgb; //? user_fragment
    color = with_edges(color, in.weights, dpdx(in.weights), dpdy(in.weights)); //? edges
    if is_hidden(paint) { discard; } //? pieces
    alpha = unlit.a; //? blend
    if alpha >= surface.solid_from { discard; } //? blend
    if unlit.a < surface.solid_from { discard; } //? cutout
    if in.above_section < 0.0 { discard; } //? section
    var out: Output;
    out.color = vec4f(saturate(color) * alpha, alpha);
    var code = 0.0; //? guides
    code = paint.a; //? guides paint
    out.guide = vec4f(normal.xy * 0.5 + 0.5, code, 1.0); //? guides
    return out;
}

@fragment
fn identify(in: Fragment) -> @location(0) i32 {
    var triangle = -1;
    triangle = in.triangle; //? ids
    if unlit_color(in, paint_at(in)).a < surface.visible_from { discard; } //? cutout
    if is_hidden(paint_at(in)) { discard; } //? pieces
    if in.above_section < 0.0 { discard; } //? section
    return triangle;
}
